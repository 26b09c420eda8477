// Package run shows what a filter would do with a message, as "sievexml run" does.
// It sends, stores and executes nothing. Compile a filter once, and run it on any number of messages.
//
// Built without cgo, it takes Sieve text and RFC 5322 messages, and gives an error for XML and for a policy in the settings.
package run

import (
	"errors"
	"fmt"
	"time"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/fileutil"
	"github.com/sievexml/sievexml/internal/interp"
	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/parse"
	"github.com/sievexml/sievexml/internal/project/config"
	"github.com/sievexml/sievexml/internal/project/load"
	"github.com/sievexml/sievexml/internal/text/source"
)

// Options name the server that a filter runs on. The zero value has every known extension.
type Options struct {
	// Profile is one of lint.Profiles, or "".
	Profile string
	// Capabilities, unless nil, is a server's own list, in place of the profile's.
	Capabilities []string
}

// A Filter is ready to run. It is safe for concurrent use. Get one from [Compile] or [Open].
type Filter struct{ filter *interp.Filter }

// Compile prepares the bytes of a file in either spelling. It reads no other file, so a
// filter that includes others needs [Open]. If a server would refuse the filter, it
// is nil and the findings say why. There is an error only if there is no such profile.
func Compile(name string, data []byte, options Options) (*Filter, diag.List, error) {
	server, err := spec.NewServer(options.Profile, options.Capabilities)
	if err != nil {
		return nil, nil, err
	}
	file, findings := source.Decode(name, data, nil, xmlSupport.ToUTF8)
	if findings != nil {
		return nil, findings, nil
	}
	tree, findings := parse.Filter(xmlSupport, file)
	if findings != nil {
		return nil, findings, nil
	}
	return usable(interp.Loader{Server: server}.Compile(name, file, tree))
}

// Open is [Compile] for a file on disk, with the scripts that it includes and the .sievexml.yaml
// above it, which the options override. The error may also be that of a file that cannot be read.
func Open(path string, options Options) (*Filter, diag.List, error) {
	repository := load.Repository{
		Settings: config.NewFinder(xmlSupport, nil, spec.Profiles()), Profile: options.Profile, Capabilities: options.Capabilities,
	}
	return usable(repository.Load(fileutil.Input{Path: path}, interp.Limits{}))
}

func usable(filter *interp.Filter, err error) (*Filter, diag.List, error) {
	if err != nil {
		return nil, nil, err
	}
	if len(filter.Findings) > 0 {
		return nil, filter.Findings, nil
	}
	return &Filter{filter}, nil, nil
}

// Settings stand for what a server knows beyond the message, such as the envelope and the
// time. The zero value gives none of it. Runs may share one, once it is no longer changed.
type Settings struct{ settings interp.Settings }

// Set takes what the flag of that name takes in "sievexml run", as in Set("from", "ann@example.com")
// or Set("answer", "jmapquery=false"). Call it again for a flag that can be repeated.
func (s *Settings) Set(name, value string) error {
	if err := s.settings.SetFlag(name, value); err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	return nil
}

// Run runs the filter on one message, which is RFC 5322 text or Email+XML. The settings may be
// nil, and without a time it is now. No run remembers an earlier one. There is an error only
// if the data is no message: for the filter's own, see [Result.Error].
func (f *Filter) Run(message []byte, settings *Settings) (*Result, error) {
	return f.run(message, settings, interp.Options{})
}

// Trace is [Filter.Run], and also fills [Result.Trace].
func (f *Filter) Trace(message []byte, settings *Settings) (*Result, error) {
	return f.run(message, settings, interp.Options{Trace: true})
}

func (f *Filter) run(data []byte, settings *Settings, options interp.Options) (*Result, error) {
	if file, _ := source.Decode("", data, nil, nil); !file.XML && (file.BOM || file.Wide != "") { // as an editor saved it
		data = []byte(file.Text)
	}
	msg, findings := load.Message(xmlSupport, "message", data)
	if msg == nil {
		return nil, errors.New(findings[0].String())
	}
	var given interp.Settings
	if settings != nil {
		given = settings.settings
	}
	if given.Time.IsZero() {
		given.Time = time.Now()
	}
	return newResult(f.filter.Run(msg, &given, options)), nil
}
