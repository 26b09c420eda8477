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

// The rules of the findings here. All but the first are also lint's.
const (
	ruleServer         = "server"
	RuleIncludeMissing = "include-missing"
	ruleIncludeCycle   = "include-cycle"
	ruleLimit          = "server-limit"
)

// Extensions returns what a script may require of a server. Few list the two comparators that all have (RFC 5228 §2.7.3).
func Extensions(server managesieve.Capabilities) []string {
	names := append(server.List("SIEVE"), "comparator-i;octet", "comparator-i;ascii-casemap")
	if server.Profile().JoinsFlagExtensions && slices.Contains(names, "imap4flags") {
		names = append(names, "imapflags")
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// Check returns the server's verdict on a script, at the places that the user wrote, and stores nothing.
// That the account has no room for the script is a finding of the severity whenFull.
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
			// The NO may only mean that the server lacks the command. If it has room for a plain name, this one is at fault.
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

// CheckIncludes reports each script that one includes and that the server will not have. That is an
// error if mail goes through the script, since a server then gives up on the whole filter (RFC 6609 §3.2).
// So is a circle of includes that mail goes through (§3.1), which neither Dovecot nor Cyrus always notices in time.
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
