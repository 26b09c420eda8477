package lint

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"slices"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/fileutil"
	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/linter"
	"github.com/sievexml/sievexml/internal/parse"
	"github.com/sievexml/sievexml/internal/project/config"
	"github.com/sievexml/sievexml/internal/text/strutil"
)

// Options say what a [Linter] checks for. The zero value allows every known extension.
type Options struct {
	// Profile is one of [Profiles], or "".
	Profile string
	// Capabilities, unless nil, is a server's own list, in place of the profile's.
	Capabilities []string
	// Repository says that the names given to the linter are paths. It then reads
	// the .sievexml.yaml above each, which the other options override or add to, follows
	// include commands, and recognises a script that is joined from parts.
	// Otherwise it touches no file but those that the options below name.
	Repository bool

	// Levels gives rules, and the policies below, another severity or [Off].
	// The rules of reading a file, such as syntax, are always errors.
	Levels map[string]diag.Severity
	// PersonalDir and GlobalDir, unless "", are the folders in which include
	// and include :global find their scripts (RFC 6609 §3.2).
	PersonalDir, GlobalDir string
	// Policies are rules of the caller's own.
	Policies []Policy
	// Schemas holds the paths of XML Schema (.xsd), Relax NG (.rng) or Schematron (.sch) files that each file must follow.
	Schemas []string
}

// Off is the level of a rule that is switched off. No finding has it.
const Off diag.Severity = config.Off

// A Policy is a rule that is broken wherever an XPath selects a node in the RFC 5784 form of a filter.
type Policy struct {
	// Name is the Rule field of its findings. It is made of a-z, 0-9 and hyphens.
	Name string
	// XPath is in XPath 1.0. An element's name without a prefix is in the Sieve namespace.
	XPath string
	// Namespaces maps the prefixes in XPath to their URIs.
	Namespaces map[string]string
	// Message is the text of its findings.
	Message string
	// Severity is the severity of its findings, or "" for a warning.
	Severity diag.Severity
}

// Profiles returns the names of the servers that [Options] can name as its Profile.
func Profiles() []string { return slices.Clone(spec.Profiles()) }

// settings checks the options that a .sievexml.yaml could also hold, and returns a copy in that form.
func (o Options) settings() (s config.Settings, err error) {
	var policyNames []string
	for _, p := range o.Policies {
		compiled, err := p.compile(policyNames)
		if err != nil {
			return s, fmt.Errorf("policy %q: %w", p.Name, err)
		}
		s.Policies, policyNames = append(s.Policies, compiled), append(policyNames, p.Name)
	}
	s.Levels, err = checkLevels(o.Levels, policyNames)
	if err != nil {
		return s, err
	}
	for _, path := range o.Schemas {
		absolute, err := filepath.Abs(path)
		if err != nil {
			return s, err
		}
		s.Schemas = append(s.Schemas, absolute)
	}
	s.Personal, err = absoluteFolder(o.PersonalDir)
	if err != nil {
		return s, err
	}
	s.Global, err = absoluteFolder(o.GlobalDir)
	return s, err
}

func (p Policy) compile(otherNames []string) (parse.Policy, error) {
	severity := cmp.Or(p.Severity, diag.Warning)
	nameErr := config.CheckPolicyName(p.Name, linter.RuleNames(), otherNames)
	if err := cmp.Or(nameErr, config.CheckLevel(p.Name, string(severity))); err != nil {
		return parse.Policy{}, err
	}
	if p.XPath == "" || p.Message == "" {
		return parse.Policy{}, errors.New("it needs an XPath and a Message")
	}
	var prefixes []parse.Prefix
	for _, prefix := range slices.Sorted(maps.Keys(p.Namespaces)) {
		prefixes = append(prefixes, parse.Prefix{Name: prefix, URI: p.Namespaces[prefix]})
	}
	path, err := xmlSupport.CompileXPath(p.XPath, prefixes...)
	return parse.Policy{Name: p.Name, Message: p.Message, Severity: severity, Path: path}, err
}

func checkLevels(levels map[string]diag.Severity, policyNames []string) (map[string]string, error) {
	checked, names := map[string]string{}, append(linter.RuleNames(), policyNames...)
	for _, name := range slices.Sorted(maps.Keys(levels)) {
		if !slices.Contains(names, name) {
			return nil, fmt.Errorf("unknown rule %q%s", name, strutil.DidYouMean(name, names))
		}
		if err := config.CheckLevel(name, string(levels[name])); err != nil {
			return nil, err
		}
		checked[name] = string(levels[name])
	}
	return checked, nil
}

func absoluteFolder(path string) (string, error) {
	if path == "" {
		return "", nil
	}
	if !fileutil.IsFolder(path) {
		return "", fmt.Errorf("there is no folder %s", path)
	}
	return filepath.Abs(path)
}
