package batch

import (
	"fmt"
	"slices"

	"golang.org/x/text/encoding"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/cli/console"
	"github.com/sievexml/sievexml/internal/fileutil"
	"github.com/sievexml/sievexml/internal/limits"
)

// A Result is what a command made of one file.
type Result[T any] struct {
	// File is set by [EachFile].
	File     *File
	Value    T
	Findings diag.List
	// Err says that a file could not be read or written.
	Err error
}

// EachFile reads the inputs and works on them in parallel. It delivers, in order, the
// results of those that could be read, and prints the errors and the progress itself.
func EachFile[T any](
	c *console.Console, inputs []fileutil.Input, fallback encoding.Encoding, work func(*File) Result[T], deliver func(Result[T]),
) {
	PrepareHeap(EstimateMemory(inputs))
	done := 0
	inParallel(slices.Values(inputs), func(in fileutil.Input) Result[T] {
		file, findings, err := Read(in, fallback)
		if err != nil || findings != nil {
			return Result[T]{File: file, Findings: findings, Err: err}
		}
		r := work(file)
		r.File = file
		return r
	}, func(r Result[T]) {
		if len(r.Findings) > 0 {
			c.ClearProgress()
		}
		if r.File != nil {
			if r.File.IsEmptyStdin() {
				c.PrintMessage("sievexml: standard input is empty")
			}
			deliver(r)
		}
		if r.Err != nil {
			c.PrintError(r.Err)
		}
		done++
		c.ShowProgress(func() string { return fmt.Sprintf("%d of %d files", done, len(inputs)) })
	})
	c.ClearProgress()
}

// EstimateMemory guesses how much Go memory the work on the inputs takes at a time.
func EstimateMemory(inputs []fileutil.Input) int {
	if len(inputs) > 100 { // too many to look at
		return SmallHeap
	}
	most := 0
	for _, in := range inputs {
		perByte := 20
		if fileutil.HasExtension(in.Path, ".xml") { // wordier, and its nodes are in C
			perByte = 4
		}
		if size := in.Size(); size <= limits.FileSize {
			most = max(most, perByte*int(size))
		}
	}
	return most
}
