// Command bench times sievexml and the C tools as whole processes, on inputs that
// it generates, and prints Markdown tables. docs/speed.md describes the method.
package main

import (
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"regexp"
	"strings"
)

// A bench holds the settings of one run, and the folder of its inputs.
type bench struct {
	binary  string
	only    *regexp.Regexp
	quick   bool
	busy    bool
	edits   int
	dir     string
	failed  bool // whether a command has failed
	growths []growth
}

func main() {
	log.SetFlags(0)
	log.SetPrefix("bench: ")
	binary := flag.String("binary", "bin/sievexml", "the `program` to time")
	only := flag.String("only", "", "run only the rows whose \"table: job, input\" matches this `regexp`")
	quick := flag.Bool("quick", false, "use a tenth of each input and few runs; the targets are not for these sizes")
	busy := flag.Bool("busy", false, "measure growth in processor time, for a machine that has other work")
	edits := flag.Int("edits", 10000, "the `number` of edits over which the language server's memory is watched")
	keep := flag.String("keep", "", "generate the inputs in this `folder`, and leave them there for a profiler")
	flag.Parse()
	if err := run(&bench{quick: *quick, busy: *busy, edits: *edits}, *binary, *only, *keep); err != nil {
		log.Fatal(err)
	}
}

func run(b *bench, binary, only, keep string) (err error) {
	b.only, err = regexp.Compile(only)
	if err != nil {
		return err
	}
	b.binary, err = filepath.Abs(binary)
	if err != nil {
		return err
	}
	if keep != "" {
		b.dir, err = filepath.Abs(keep)
	} else {
		b.dir, err = os.MkdirTemp("", "sievexml-bench")
	}
	if err != nil {
		return err
	}
	if keep == "" {
		defer func() { err = errors.Join(err, os.RemoveAll(b.dir)) }()
	}
	if err := b.writePeerFiles(); err != nil {
		return err
	}
	b.againstPeers()
	b.memoryOverLongInputs()
	b.solver()
	b.languageServer()
	b.scaling("filter", commands, shapes)
	b.scaling("filter, given as XML", onDocuments(), shapes)
	b.scaling("export", importCommands, exportShapes)
	b.scaling("message", mailCommands, mailShapes)
	b.worstGrowth()
	if b.failed {
		return errors.New("some commands failed, and were not timed")
	}
	return nil
}

// size returns how many units an input of n has in this run.
func (b *bench) size(n int) int {
	if b.quick && n >= 100 {
		return n / 10
	}
	return n
}

func (b *bench) wants(table, job, input string) bool {
	return b.only.MatchString(table + ": " + job + ", " + input)
}

// A table prints its rows as they come, and nothing if it has none.
type table struct {
	title   string
	columns []string
	started bool
}

func (t *table) row(cells ...string) {
	if !t.started {
		t.started = true
		fmt.Printf("\n### %s\n\n| %s |\n|%s\n", t.title, strings.Join(t.columns, " | "), strings.Repeat("---|", len(t.columns)))
	}
	fmt.Printf("| %s |\n", strings.Join(cells, " | "))
}

// fail notes a failure, and returns the cell that stands for it.
func (b *bench) fail(err error) string {
	b.failed = true
	log.Print(err)
	return "**failed**"
}

// formatRatio returns a ratio, in bold if it is above its target.
func formatRatio(ratio, target float64) string {
	text := fmt.Sprintf("%.2f", ratio)
	if ratio >= 3 {
		text = fmt.Sprintf("%.1f", ratio)
	} else if ratio < 0.1 {
		text = fmt.Sprintf("%.2g", ratio)
	}
	if ratio > target {
		return "**" + text + "**"
	}
	return text
}

func withCommas(n int) string {
	if n < 1000 {
		return fmt.Sprint(n)
	}
	return fmt.Sprintf("%s,%03d", withCommas(n/1000), n%1000)
}
