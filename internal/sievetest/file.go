// Package sievetest reads, runs and updates *.sievetest.yaml files, which docs/test.md describes.
package sievetest

import (
	"cmp"
	"fmt"
	"path/filepath"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/interp"
	"github.com/sievexml/sievexml/internal/project/config"
	"github.com/sievexml/sievexml/internal/text/source"
)

// The rules of the findings.
const (
	RuleFile   = "test-file"
	RuleFailed = "test-failed"
)

// version is that of the format.
const version = "1"

// A File is a test file.
type File struct {
	*source.File
	// Filter is the filter's path from the current folder.
	Filter string
	// Shared holds the settings that each case starts from.
	Shared interp.Settings
	Cases  []*Case

	filterAt *yaml.Node
}

// A Case is one message with what should happen to it.
type Case struct {
	Name     string
	settings *interp.Settings
	// The message is the file at path, or else text.
	path, text string
	expected   []*expectation

	node, messageAt *yaml.Node
	// expectKey and expect are as written, and nil if the case has none yet.
	expectKey, expect *yaml.Node
}

// Paths returns the files that the test file names: the filter, and the messages.
func (f *File) Paths() []string {
	paths := []string{f.Filter}
	for _, c := range f.Cases {
		if c.path != "" {
			paths = append(paths, c.path)
		}
	}
	return paths
}

type parser struct {
	*config.Reader
	folder  string
	padding int // the sum of the "size:" values so far
}

// Parse reads a test file, whose relative paths start at folder. It returns either a file or errors.
func Parse(text *source.File, folder string) (*File, diag.List) {
	reader, top := config.NewReader(text.File)
	p, f := &parser{Reader: reader, folder: folder}, &File{File: text}
	switch _, given := mappingEntry(top, "version"); {
	case top == nil && len(p.Findings(RuleFile)) == 0:
		p.Errorf(&yaml.Node{Line: 1, Column: 1}, `this file is empty; it needs "filter:" and "cases:"`)
	case top == nil:
	case given != nil && given.Value != version: // check this first, or a later format's keys would all be errors
		p.Errorf(given, "this sievexml reads only version %s of test files; write that, or install a newer sievexml", version)
	default:
		p.file(f, top)
	}
	if findings := p.Findings(RuleFile); len(findings) > 0 {
		return nil, findings
	}
	return f, nil
}

// mappingEntry returns a key of a mapping and its value, or nils.
func mappingEntry(mapping *yaml.Node, name string) (key, value *yaml.Node) {
	for i := 0; mapping != nil && mapping.Kind == yaml.MappingNode && i < len(mapping.Content); i += 2 {
		if mapping.Content[i].Value == name {
			return mapping.Content[i], mapping.Content[i+1]
		}
	}
	return nil, nil
}

func (p *parser) file(f *File, top *yaml.Node) {
	var cases []*yaml.Node
	keys := p.settingKeys(&f.Shared)
	keys["version"] = func(*yaml.Node) {}
	keys["filter"] = func(n *yaml.Node) { f.Filter, f.filterAt = p.path(n), n }
	keys["cases"] = func(n *yaml.Node) {
		cases = p.List(n)
		if len(cases) == 0 {
			p.Errorf(n, `there is no case; each starts with "- name:"`)
		}
	}
	p.Fields(top, keys, "filter", "cases")
	for i, n := range cases {
		f.Cases = append(f.Cases, p.testCase(n, i+1, f.Shared.Clone()))
	}
}

func (p *parser) path(n *yaml.Node) string {
	path := p.Text(n)
	if !filepath.IsAbs(path) {
		path = filepath.Join(p.folder, path)
	}
	if path == "-" { // a file, and not standard input
		return "./-"
	}
	return path
}

func (p *parser) testCase(n *yaml.Node, number int, settings *interp.Settings) *Case {
	c := &Case{settings: settings, node: n}
	keys := p.settingKeys(settings)
	keys["name"] = func(n *yaml.Node) { c.Name = p.Text(n) }
	keys["message"] = func(n *yaml.Node) {
		c.messageAt = n
		if n.Kind == yaml.MappingNode {
			c.text = p.message(n)
			return
		}
		c.path = p.path(n)
		if strings.Contains(n.Value, "\n") {
			p.Errorf(n, `name a file here, or write the message under "headers:" and "body:"`)
		}
	}
	keys["expect"] = func(n *yaml.Node) {
		for _, item := range p.List(n) {
			c.expected = append(c.expected, p.expectation(item))
		}
	}
	p.Fields(n, keys, "message")
	c.Name = cmp.Or(c.Name, fmt.Sprint("case ", number))
	c.expectKey, c.expect = mappingEntry(n, "expect")
	return c
}

// scalar is like Text, but also accepts a quoted empty string.
func (p *parser) scalar(n *yaml.Node) string {
	if n.Kind == yaml.ScalarNode && n.Tag == "!!str" {
		return n.Value
	}
	return p.Text(n)
}

func (p *parser) scalars(n *yaml.Node) (all []string) {
	for _, item := range p.List(n) {
		all = append(all, p.scalar(item))
	}
	return all
}

func (p *parser) settingKeys(s *interp.Settings) config.Keys {
	keys := config.Keys{}
	for _, setting := range interp.AllSettings() {
		set := func(at *yaml.Node, name, value string) {
			if err := setting.Set(s, name, value); err != nil && at.Kind == yaml.ScalarNode && at.Tag != "!!null" {
				p.Errorf(at, "%v", err)
			}
		}
		keys[setting.Name] = func(n *yaml.Node) {
			switch setting.Shape {
			case interp.One:
				set(n, "", p.scalar(n))
			case interp.Many:
				for _, item := range p.List(n) {
					set(item, "", p.scalar(item))
				}
			case interp.Pairs:
				p.Pairs(n, func(key, value *yaml.Node) { set(value, key.Value, p.scalar(value)) })
			case interp.NamedSets:
				p.Pairs(n, func(key, value *yaml.Node) { set(key, key.Value, strings.Join(p.scalars(value), "\n")) })
			}
		}
	}
	return keys
}

// finding marks the line of a node, from the node on.
func (f *File) finding(n *yaml.Node, rule, format string, args ...any) diag.Finding {
	_, end := f.LineSpan(n.Line)
	return f.Errorf(f.Offset(n.Line, n.Column), end, rule, format, args...)
}

// NoFilter returns the finding for a filter that cannot be run.
func (f *File) NoFilter(reason error) diag.Finding {
	return f.finding(f.filterAt, RuleFile, "%v", reason)
}
