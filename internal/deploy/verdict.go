package deploy

// This file turns a server's messages about a script into findings.

import (
	"slices"
	"strconv"
	"strings"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/managesieve"
	"github.com/sievexml/sievexml/internal/text/strutil"
)

var (
	// Dovecot writes "name: line 2: error: text" and Cyrus "line 2: text". RFC 5804 fixes no form.
	numberedMessage = strutil.LazyRegexp(`^(?:(.*?): )??line (\d+): (?:(error|warning|info): )?(.*)`)
	lineNumber      = strutil.LazyRegexp(`(?i)\bline:? (\d+)`)
	summaryMessage  = strutil.LazyRegexp(`(?:^|: )(?:(?:validation|parse|code generation) failed\.|script errors:)$`)
	// Dovecot adds this for each include that leads to a script with an error.
	includeFailed = strutil.LazyRegexp(`failed to [a-z ]+ included script '`)
)

// verdict is [Script.verdict] without the messages that the plan makes obsolete. Dovecot checks a script together with the stored versions
// of its includes, so a broken include would otherwise block the push that fixes it.
func (p *Plan) verdict(s *Script, text string, severity diag.Severity) diag.List {
	var included, kept []string
	for _, in := range s.includes {
		included = append(included, reachable(in.name, p.Before.includesOf)...)
	}
	stillIncluded := reachable(s.Name, p.includesOf)
	hasOldError, hasOtherError := false, false
	for message := range strings.Lines(text) {
		match := numberedMessage().FindStringSubmatch(message)
		switch {
		case match != nil && slices.Contains(included, match[1]) &&
			(p.IsChanged(p.Script(match[1])) || !slices.Contains(stillIncluded, match[1])):
			hasOldError = hasOldError || match[3] == "error"
			continue
		case match != nil && match[3] == "error" && !includeFailed().MatchString(message):
			hasOtherError = true
		}
		kept = append(kept, message)
	}
	if hasOldError && !hasOtherError { // the server judges it again when it is stored, after the others
		kept, severity = slices.DeleteFunc(kept, includeFailed().MatchString), diag.Warning
	}
	return s.verdict(strings.Join(kept, ""), severity, included)
}

// verdict turns a server's text into findings. The severity is Error if it has refused the script.
// The text may also be about the scripts that it includes, at any depth.
func (s *Script) verdict(text string, severity diag.Severity, included []string) (findings diag.List) {
	var unplaced []string
	for message := range strings.Lines(text) {
		message = strings.TrimSpace(message)
		number, level := "", severity
		if match := numberedMessage().FindStringSubmatch(message); match == nil {
			if match := lineNumber().FindStringSubmatch(message); match != nil {
				number = match[1]
			}
		} else if !slices.Contains(included, match[1]) { // otherwise the line number refers to an included script
			number, message = match[2], match[4]
			if match[3] == "warning" || match[3] == "info" {
				level = diag.Warning
			}
		}
		line, err := strconv.Atoi(number)
		switch {
		case err == nil && level == diag.Warning && s.isAboutInclude(line, message):
		case err == nil:
			findings = append(findings, s.findingAtLine(line, level, ruleServer, "the server says: "+message))
		case message != "" && !summaryMessage().MatchString(message):
			unplaced = append(unplaced, message)
		}
	}
	if unplaced == nil && severity == diag.Error && !findings.HasErrors() {
		unplaced = []string{(&managesieve.Refusal{Text: text}).Error()}
	}
	if unplaced != nil {
		findings = append(findings, s.findingAtStart(severity, ruleServer, "the server says: "+strings.Join(unplaced, " ")))
	}
	return findings
}

// isAboutInclude reports whether a message is Dovecot's warning about a missing include. Dovecot does not know the other scripts of the
// push, so [Plan.CheckIncludes] checks includes instead.
func (s *Script) isAboutInclude(line int, message string) bool {
	return strings.Contains(message, "does not exist") && slices.ContainsFunc(s.includes, func(in inclusion) bool {
		at, _ := s.tree.Position(in.Pos)
		return at >= line && strings.Contains(message, "personal script '"+in.name+"'")
	})
}
