package batch

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/sievexml/sievexml/internal/cli/console"
	"github.com/sievexml/sievexml/internal/cli/output"
	"github.com/sievexml/sievexml/internal/fileutil"
)

// A Destination is where results go: standard output, a file, or a folder.
type Destination struct {
	// IsFolder says that each result gets a file of its own below the path.
	IsFolder bool
	Writer   *output.Writer

	console *console.Console
	path    string // "" for standard output
}

// NewDestination returns the destination at a path, which never replaces one of the inputs.
// It is a folder if the path is one, or if the inputs came from one.
func NewDestination(c *console.Console, path string, force bool, inputs []fileutil.Input) *Destination {
	d := &Destination{console: c, Writer: NewWriter(c, force)}
	if !output.IsStdout(path) {
		d.path = path
	}
	info, err := os.Stat(d.path)
	d.IsFolder = strings.HasSuffix(d.path, "/") || err == nil && info.IsDir()
	for _, in := range inputs {
		d.Writer.Protect(in.Path)
		d.IsFolder = d.IsFolder || in.Walked
	}
	return d
}

// NewWriter returns a writer that says where it has saved each filter that it replaces.
func NewWriter(c *console.Console, force bool) *output.Writer {
	return &output.Writer{Force: force, Copied: func(path, saved string) {
		c.PrintMessage("sievexml: %s held another filter, which is saved as %s", path, saved)
	}}
}

// IsStdout reports whether results go to standard output.
func (d *Destination) IsStdout() bool { return d.path == "" }

// Path returns where a result goes that has a name in a folder, or "" for standard output.
func (d *Destination) Path(name string) string {
	if d.IsFolder && !d.IsStdout() {
		return filepath.Join(d.path, name)
	}
	return d.path
}

// An Output is one result on its way to a destination.
type Output struct {
	Source string // what it was made from
	Name   string // its path in a folder
	Kind   output.Kind
	Data   []byte
}

// Write writes one result. The error names the file.
func (d *Destination) Write(o Output) error {
	if d.IsStdout() {
		d.console.PrintResult(o.Data)
		return nil
	}
	path := d.Path(o.Name)
	if d.IsFolder {
		if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
			return WriteError(path, err)
		}
	}
	if err := d.Writer.Write(path, o.Source, o.Kind, o.Data); err != nil {
		return WriteError(path, err)
	}
	return nil
}

// WithExtension returns a path with another extension.
func WithExtension(path, extension string) string {
	return strings.TrimSuffix(path, filepath.Ext(path)) + extension
}

// WriteError says that a file cannot be written, and why.
func WriteError(path string, err error) error {
	return fmt.Errorf("cannot write %s: %w", path, fileutil.Cause(err))
}
