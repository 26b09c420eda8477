package lsp

// This file reads what surrounds a document, and notices when that changes.

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/fileutil"
	"github.com/sievexml/sievexml/internal/linter"
	"github.com/sievexml/sievexml/internal/parse"
	"github.com/sievexml/sievexml/internal/project/bundle"
	"github.com/sievexml/sievexml/internal/project/config"
	"github.com/sievexml/sievexml/internal/text/source"
	"github.com/sievexml/sievexml/internal/xml/xmlsupport"
)

// A project is a document with the files around it, as they are now. A linter
// remembers what it has read, so each check or request gets a new one.
type project struct {
	*linter.Linter
	linter.Surroundings
	server *server
	doc    *document
	file   *source.File
	kind   kind
	// settingsErr says why the settings cannot be used. The surroundings are then those without any.
	settingsErr error
	inputs      inputs
}

// projectOf returns the project of a document, if that had some text.
func (s *server) projectOf(d *document, text string) *project {
	p := &project{server: s, doc: d, inputs: inputs{}}
	options := linter.Options{XML: xmlsupport.Libxml, Read: p.read}
	if d.path != "" {
		options.Settings = linter.NewSettingsFinder(xmlsupport.Libxml)
		p.inputs.addWithFolder(d.real)
		for folder := d.path; folder != filepath.Dir(folder); {
			folder = filepath.Dir(folder)
			p.inputs.add(filepath.Join(folder, config.FileName))
		}
	}
	p.file = d.source(d.name(), text)
	p.Linter, _ = linter.New(options) // which fails only for a profile or schema among the options
	p.Surroundings, p.settingsErr = p.SurroundingsOf(p.file)
	if p.settingsErr != nil {
		plain, _ := linter.New(linter.Options{XML: xmlsupport.Libxml})
		p.Surroundings, _ = plain.SurroundingsOf(p.file)
	}
	p.inputs.add(p.Settings.Schemas...)
	p.inputs.add(p.Settings.Root, p.Settings.Personal, p.Settings.Global)
	p.kind = d.kindOf(p.file, p.Surroundings)
	return p
}

// read is the [bundle.Reader] that prefers the text in the editor to the saved one.
func (p *project) read(path string) (*source.File, diag.List, error) {
	real := fileutil.Resolve(path)
	p.inputs.addWithFolder(real)
	if real == p.doc.real {
		return p.doc.source(path, p.file.Text), nil, nil
	}
	if d := p.server.opened(real); d != nil {
		return d.source(path, d.Text()), nil, nil
	}
	return bundle.Disk(xmlsupport.Libxml, nil)(path)
}

// lint returns the results for the document and for the other parts of its bundles.
func (p *project) lint(fix bool) (own linter.Result, others []*linter.PartResult, err error) {
	switch {
	case p.settingsErr != nil:
		return own, nil, p.settingsErr
	case len(p.Bundles) == 0 && fix:
		own, err = p.Fix(p.file)
		return own, nil, err
	case len(p.Bundles) == 0:
		own, err = p.Check(p.file)
		return own, nil, err
	}
	parts, err := p.CheckBundles(p.Bundles, linter.BundleOptions{Asked: func(real string) bool { return real == p.doc.real }, Fix: fix})
	for _, part := range parts {
		if part.Asked {
			own = part.Result
		} else {
			others = append(others, part)
		}
	}
	return own, others, err
}

// inputs holds the paths that a check depends on, each as it was before it was read.
type inputs map[string]input

type input struct {
	info os.FileInfo // nil if it was not there
	// fresh says that it had only just changed, so that a further change may bear the same time.
	fresh bool
}

// clockTick is more than that by which a file's time advances.
const clockTick = 50 * time.Millisecond

func inputAt(path string, now time.Time) input {
	info, _ := os.Stat(path)
	return input{info, info != nil && now.Sub(info.ModTime()).Abs() < clockTick}
}

func (in inputs) add(paths ...string) {
	for _, path := range paths {
		if _, known := in[path]; !known && path != "" {
			in[path] = inputAt(path, time.Now())
		}
	}
}

// addWithFolder also notices a new file beside one, which an include or a bundle's pattern may name.
func (in inputs) addWithFolder(path string) { in.add(path, filepath.Dir(path)) }

func (in inputs) changed() bool {
	for path, input := range in {
		then := input.info
		now, _ := os.Stat(path)
		if input.fresh || (now == nil) != (then == nil) ||
			now != nil && (!now.ModTime().Equal(then.ModTime()) || now.Size() != then.Size()) {
			return true
		}
	}
	return false
}

// noticeChangedFiles serves the editors that watch no files, and the settings above the folder that one watches.
func (s *server) noticeChangedFiles() {
	for _, d := range s.documents {
		if !s.shutDown && d.current && (d.last.inputs.changed() || d.last.failure != "" && d.last.failure != s.settingsFailure(d)) {
			s.invalidate(d)
		}
	}
}

// settingsFailure reads a document's settings again. What is wrong with them may
// lie in any file or folder that they name, match with a pattern, or reach through a schema.
func (s *server) settingsFailure(d *document) string {
	l, _ := linter.New(linter.Options{XML: xmlsupport.Libxml, Settings: linter.NewSettingsFinder(xmlsupport.Libxml)})
	return describeFailure(s.guard(func() error { return l.SettingsError(d.name()) }))
}

// describeFailure returns all that an error says, or "" for none.
func describeFailure(err error) string {
	if invalid, ok := errors.AsType[*parse.Error](err); ok {
		return fmt.Sprint(invalid.Findings)
	} else if err != nil {
		return err.Error()
	}
	return ""
}

func (s *server) invalidate(d *document) {
	d.current = false
	if !slices.Contains(s.due, d) {
		s.due = append(s.due, d)
	}
}

func (s *server) invalidateAll() {
	for _, d := range s.documents {
		s.invalidate(d)
	}
}

// invalidateDependents marks the documents whose check has read another.
func (s *server) invalidateDependents(changed *document) {
	for _, d := range s.documents {
		if d.last == nil {
			continue
		}
		if _, read := d.last.inputs[changed.real]; read {
			s.invalidate(d)
		}
	}
}
