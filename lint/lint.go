// Package lint finds what a server would refuse in a Sieve filter, and the
// mistakes that it would accept without a word. It reads both spellings, Sieve
// and the XML of RFC 5784, and checks Email+XML documents too.
//
// Built without cgo, it checks Sieve text, and gives an error for XML, a policy or a schema.
package lint

import (
	"github.com/sievexml/sievexml/internal/linter"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/text/source"
)

// A Linter checks files. It is safe for concurrent use. It reads each settings
// file and included script once, so make a new one when those have changed.
type Linter struct {
	engine *linter.Linter
}

// New returns a linter, or an error that says which of the options is wrong.
func New(options Options) (*Linter, error) {
	overrides, err := options.settings()
	if err != nil {
		return nil, err
	}
	engineOptions := linter.Options{Profile: options.Profile, Capabilities: options.Capabilities, Overrides: overrides, XML: xmlSupport}
	if options.Repository {
		engineOptions.Settings = linter.NewSettingsFinder(xmlSupport)
	}
	engine, err := linter.New(engineOptions)
	if err != nil {
		return nil, err
	}
	return &Linter{engine}, nil
}

// Check returns the findings in a file, in order. The data is the file as saved.
// There is an error only if a .sievexml.yaml, or a schema that it names, cannot be used.
func (l *Linter) Check(name string, data []byte) (diag.List, error) {
	file, findings := source.Decode(name, data, nil, xmlSupport.ToUTF8)
	if findings == nil {
		result, err := l.engine.Check(file)
		return result.Findings, err
	}
	if err := l.engine.SettingsError(name); err != nil {
		return nil, err
	}
	return findings, nil
}

// Fix returns a Sieve file with the safe fixes made, and every other byte as it
// was. It returns data itself if there is nothing to fix, and for XML.
func (l *Linter) Fix(name string, data []byte) ([]byte, error) {
	file, findings := source.Decode(name, data, nil, xmlSupport.ToUTF8)
	if findings != nil {
		return data, l.engine.SettingsError(name)
	}
	result, err := l.engine.Fix(file)
	if err != nil {
		return nil, err
	}
	return result.File.Saved, nil
}
