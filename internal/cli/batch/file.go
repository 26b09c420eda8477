package batch

import (
	"fmt"

	"golang.org/x/text/encoding"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/cli/console"
	"github.com/sievexml/sievexml/internal/fileutil"
	"github.com/sievexml/sievexml/internal/report"
	"github.com/sievexml/sievexml/internal/text/source"
	"github.com/sievexml/sievexml/internal/text/textpos"
	"github.com/sievexml/sievexml/internal/xml/xmldoc"
)

// A File is an input that has been read.
type File struct {
	fileutil.Input
	// Saved holds the bytes as they are in the file.
	Saved []byte

	decoded      *source.File
	decodeErrors diag.List
}

// Read reads an input. With a fallback encoding, which may be nil, the findings say why it cannot be decoded.
func Read(in fileutil.Input, fallback encoding.Encoding) (*File, diag.List, error) {
	saved, err := in.Read()
	if err != nil {
		return nil, nil, fmt.Errorf("cannot read %s: %w", in.Name(), fileutil.Cause(err))
	}
	f := &File{Input: in, Saved: saved}
	if fallback != nil {
		f.decoded, f.decodeErrors = xmldoc.Decode(in.Name(), saved, fallback)
	}
	return f, f.decodeErrors, nil
}

// Decode returns the file's text, which it decodes only once. There is a text even if there are findings.
func (f *File) Decode() (*source.File, diag.List) {
	if f.decoded == nil {
		f.decoded, f.decodeErrors = xmldoc.Decode(f.Name(), f.Saved, nil)
	}
	return f.decoded, f.decodeErrors
}

// DecodeAsUTF8 is [File.Decode], but gives a script in the fallback encoding as if it were saved in UTF-8.
func (f *File) DecodeAsUTF8() (*source.File, diag.List) {
	file, findings := f.Decode()
	if file.Legacy() {
		file = &source.File{File: file.File, Saved: []byte(file.Text)}
	}
	return file, findings
}

// IsEmptyStdin reports whether the file is standard input, and nothing came.
func (f *File) IsEmptyStdin() bool { return f.Path == fileutil.Stdin && len(f.Saved) == 0 }

// WithText returns the file as it is once its text has been replaced.
func (f *File) WithText(text *source.File) *File {
	return &File{Input: f.Input, Saved: text.Saved, decoded: text}
}

// Unit wraps findings for a report, which may ask for the text behind them.
func (f *File) Unit(findings diag.List) report.Unit {
	others := sourcesFromDisk()
	return report.Unit{File: f.Name(), Findings: findings, Failed: findings.HasErrors(), Source: func(name string) *textpos.File {
		if name != f.Name() {
			return others(name)
		}
		file, _ := f.Decode()
		return file.File
	}}
}

// PrintFindings writes findings to standard error, and reports whether they are free of errors.
func (f *File) PrintFindings(c *console.Console, findings diag.List) (ok bool) {
	c.PrintFindings(f.Unit(findings))
	if findings.HasErrors() {
		c.Fail(console.ExitFindings)
		return false
	}
	return true
}

// sourcesFromDisk returns a [report.Unit.Source] that reads each file when it is first asked for.
func sourcesFromDisk() func(name string) *textpos.File {
	texts := map[string]*textpos.File{}
	return func(name string) *textpos.File {
		if texts[name] == nil {
			data, _ := fileutil.Read(name) // without it, the finding has no source line
			file, _ := xmldoc.Decode(name, data, nil)
			texts[name] = file.File
		}
		return texts[name]
	}
}
