package deploy

// This file asks what a server makes of a script, and whether its includes will work there.

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/managesieve"
	"github.com/sievexml/sievexml/internal/text/textpos"
)

// The rule names of the findings here. The linter uses all but the first too.
const (
	ruleServer         = "server"
	RuleIncludeMissing = "include-missing"
	ruleIncludeCycle   = "include-cycle"
	ruleLimit          = "server-limit"
)

// Extensions returns the capabilities that a script may require of a server. It adds the two mandatory comparators, which few servers list
// (RFC 5228 §2.7.3).
func Extensions(server managesieve.Capabilities) []string {
	names := append(server.List("SIEVE"), "comparator-i;octet", "comparator-i;ascii-casemap")
	if server.Profile().JoinsFlagExtensions && slices.Contains(names, "imap4flags") {
		names = append(names, "imapflags")
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// Check has the server check a script without storing it, and returns the findings at their places in the user's source. If the account has
// no room for the script, the finding has the severity whenFull.
func (p *Plan) Check(client *managesieve.Client, s *Script, whenFull diag.Severity) (findings diag.List, err error) {
	if p.IsChanged(s) {
		// This comes first, since Cyrus answers the check of too large a script with a syntax error.
		switch err := client.HaveSpace(p.id(s), len(s.Text)); {
		case managesieve.HasCode(err, "QUOTA/MAXSIZE"):
			message := fmt.Sprintf("%q has %d bytes, which is more than the server takes: %v", s.Name, len(s.Text), err)
			return diag.List{s.findingAtStart(diag.Error, ruleLimit, message)}, nil
		case managesieve.HasCode(err, "QUOTA"):
			findings = diag.List{s.findingAtStart(whenFull, ruleLimit,
				fmt.Sprintf("there is no room for %q: %v", s.Name, p.explain(s, err)))}
		case managesieve.IsRefusal(err):
			// The NO may only mean that the server lacks HAVESPACE. If it accepts a plain name, the script's name is at fault.
			if p.Before.Scripts[s.Name] == nil && !managesieve.HasCode(err, "TRYLATER") && client.HaveSpace("name", 1) == nil {
				return diag.List{s.findingAtStart(diag.Error, ruleServer, fmt.Sprintf("the server will not store %q: %v", s.Name, err))},
					nil
			}
		case err != nil:
			return nil, err
		}
	}
	if !client.CanCheck() {
		return findings, nil
	}
	warnings, err := client.Check(s.Text)
	refusal, refused := errors.AsType[*managesieve.Refusal](err)
	switch {
	case refused && !managesieve.HasCode(err, "TRYLATER"):
		return append(findings, p.verdict(s, refusal.Text, diag.Error)...), nil
	case warnings != "":
		return append(findings, p.verdict(s, warnings, diag.Warning)...), nil
	}
	return findings, err
}

// explain adds advice to the refusal of a server that has too many scripts.
func (p *Plan) explain(s *Script, err error) error {
	if !managesieve.HasCode(err, "QUOTA/MAXSCRIPTS") {
		return err
	}
	even := ""
	if p.Before.Scripts[s.Name] != nil {
		even = "at that limit it refuses even to replace a script; "
	}
	return fmt.Errorf(`%w; %sremove one that you do not need with "sievexml server delete"`, err, even)
}

// CheckIncludes reports each script that s includes and that the server will lack after the push. This is an error if s is in use, since
// the server then abandons the whole filter (RFC 6609 §3.2). It also reports an include cycle that is reachable from the active script
// (§3.1), which neither Dovecot nor Cyrus always notices in time.
func (p *Plan) CheckIncludes(s *Script) (findings diag.List) {
	severity := diag.Warning
	if slices.Contains(p.InUse(), s.Name) {
		severity = diag.Error
	}
	for _, in := range s.includes {
		if !in.optional && !p.Has(in.name) {
			findings = append(findings, s.finding(in.Span, severity, RuleIncludeMissing, fmt.Sprintf(
				"there is no script %q on the server or among these files; push it too, or write include :optional",
				textpos.Truncate(in.name))))
		}
	}
	circle := findCircle(p.Active, p.includesOf)
	if at := slices.Index(circle, s.Name); at >= 0 {
		in := s.includes[slices.IndexFunc(s.includes, func(in inclusion) bool { return in.name == circle[at+1] })]
		findings = append(findings, s.finding(in.Span, diag.Error, ruleIncludeCycle, fmt.Sprintf(
			"the active script would fail, since these include each other: %s; remove an include, or give the last :once",
			strings.Join(circle, " → "))))
	}
	return findings
}
