// Package importer turns the filters of Gmail and Thunderbird into Sieve.
//
// An imported rule takes no more mail than the original did. One whose condition
// has no counterpart is written switched off. docs/import.md has the mapping.
package importer

import (
	"strings"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/importer/rule"
	"github.com/sievexml/sievexml/internal/importer/thunderbird"
	"github.com/sievexml/sievexml/internal/limits"
	"github.com/sievexml/sievexml/internal/parse"
	"github.com/sievexml/sievexml/internal/text/source"
)

// A Format is a program whose filters can be read.
type Format string

// The formats.
const (
	Gmail       Format = "gmail"
	Thunderbird Format = "thunderbird"
)

// Options say what to read and what to write.
type Options struct {
	rule.Options
	// From is "" to tell the format by the content.
	From Format
	// Gmail is gmail.Translate, which needs libxslt. If it is nil, Gmail's exports are refused.
	Gmail func(*source.File, rule.Options) (*rule.Set, diag.List)
	// ToXML, unless nil, converts the script, so that the filter is in the XML of RFC 5784.
	ToXML func(*source.File) ([]byte, diag.List)
}

// Counts tell what became of the rules.
type Counts struct {
	Translated, Approximated int
	// SwitchedOff counts the rules that were on, and Disabled those that were off already.
	SwitchedOff, Disabled int
}

// Detect returns the format of a file, of which the start is enough, or "".
func Detect(file *source.File) Format {
	switch _, root := file.RootTag(); {
	case root == "feed":
		return Gmail
	case thunderbird.Is(file):
		return Thunderbird
	}
	return ""
}

// Import translates a file. If the findings have errors, there is no filter.
func Import(file *source.File, options Options) (filter []byte, counts Counts, findings diag.List) {
	set, findings := translate(file, options)
	if set == nil {
		return nil, counts, findings
	}
	if len(set.Rules) == 0 {
		return nil, counts, diag.List{file.Errorf(0, 0, "no-rules", "this file holds no rules")}
	}
	filter, err := write(set, options.Server)
	if err != nil {
		return nil, counts, diag.List{file.Errorf(0, 0, "limit", "cannot write these rules as Sieve: %v", err)}
	}
	findings = report(file, set.Rules)
	if options.ToXML != nil {
		var more diag.List
		filter, more = options.ToXML(source.FromText(file.Name, string(filter)))
		findings = append(findings, more...)
	}
	return filter, count(set.Rules), findings
}

func translate(file *source.File, options Options) (*rule.Set, diag.List) {
	format := Detect(file)
	switch {
	case strings.TrimSpace(file.Text) == "":
		return nil, diag.List{file.Errorf(0, 0, "no-rules", "this file is empty")}
	case len(file.Text) > limits.ExportSize:
		return nil, diag.List{file.Errorf(0, 0, "limit",
			"this export is larger than %d MiB; import its rules in several files", limits.ExportSize>>20)}
	case options.From != "" && format != "" && format != options.From:
		return nil, diag.List{file.Errorf(0, 0, "syntax", "this file is not from %s but from %s; leave out --from", options.From, format)}
	case format == Gmail || options.From == Gmail:
		if options.Gmail == nil {
			return nil, diag.List{file.Errorf(0, 0, "xml-syntax", "cannot read Gmail's filters: %v", parse.ErrNoXML)}
		}
		return options.Gmail(file, options.Options)
	case format == Thunderbird || options.From == Thunderbird:
		return thunderbird.Translate(file, options.Options)
	}
	return nil, diag.List{file.Errorf(0, 0, "syntax", "this is neither Gmail's mailFilters.xml nor Thunderbird's msgFilterRules.dat")}
}

func count(rules []*rule.Rule) (counts Counts) {
	for _, r := range rules {
		switch {
		case r.Disabled:
			counts.Disabled++
		case r.Has(rule.SwitchedOff):
			counts.SwitchedOff++
		case r.Has(rule.Changed) || r.Has(rule.Approximated):
			counts.Approximated++
		default:
			counts.Translated++
		}
	}
	return counts
}

// report returns the remarks as findings. An approximation is named once, and only for a rule that runs.
func report(file *source.File, rules []*rule.Rule) (findings diag.List) {
	said := map[string]bool{}
	for _, r := range rules {
		off := r.Disabled || r.Has(rule.SwitchedOff)
		for _, remark := range r.Remarks {
			if remark.Kind != rule.Approximated {
				findings = append(findings, finding(file, remark, r.Disabled))
			} else if !off && !said[remark.Text] {
				said[remark.Text] = true
				findings = append(findings, file.Finding(remark.Pos, remark.End, diag.Note, "approximated", remark.Text))
			}
		}
	}
	findings.Sort()
	return findings
}

func finding(file *source.File, remark rule.Remark, disabled bool) diag.Finding {
	f := file.Warningf(remark.Pos, remark.End, "changed-rule", "%s", remark.Text)
	switch remark.Kind {
	case rule.SwitchedOff:
		f = file.Warningf(remark.Pos, remark.End, "switched-off", "this rule is switched off: %s", remark.Text)
	case rule.Inherited:
		f = file.Warningf(remark.Pos, remark.End, "original-mistake", "%s", remark.Text)
	}
	if disabled {
		f.Severity, f.Message = diag.Note, "in a disabled rule: "+remark.Text
	}
	return f
}
