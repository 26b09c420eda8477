package assist

import (
	"html"
	"slices"
	"strings"

	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/lsp/protocol"
	"github.com/sievexml/sievexml/internal/lsp/tolerant"
	"github.com/sievexml/sievexml/internal/mail/address"
	"github.com/sievexml/sievexml/internal/text/strutil"
	"github.com/sievexml/sievexml/sieve"
)

var (
	commonHeaders = []string{
		"Subject", "From", "To", "Cc", "Sender", "Reply-To", "Date", "Message-ID", "In-Reply-To", "References", "List-Id",
		"List-Post", "List-Unsubscribe", "Return-Path", "Delivered-To", "X-Original-To", "Resent-From", "Resent-To", "Received",
		"Auto-Submitted", "Precedence", "Authentication-Results", "Content-Type", "Content-Disposition", "Importance",
		"X-Priority", "X-Mailer", "User-Agent", "X-Spam-Flag", "X-Spam-Status", "X-Spam-Score", "X-Spam-Level",
	}
	commonKeywords = []string{"$Forwarded", "$MDNSent", "$Junk", "$NotJunk", "$Phishing", "$Important"} // RFC 9051 §2.3.2, RFC 8457
	// those of RFC 6154 §2 that take mail
	specialUses = []string{`\Archive`, `\Drafts`, `\Junk`, `\Sent`, `\Trash`}
)

// values completes a string, or the place where one is due.
func (c completer) values(param *spec.Param, arg tolerant.Arg) Completion {
	holds := param.Holds
	if c.call.Name == "hasflag" && holds == spec.Key {
		holds = spec.Flags
	}
	found := Completion{sieve.Span{Pos: arg.Inner.Pos, End: c.wordEnd(arg.Inner)}, c.candidatesFor(holds, param.OneOf)}
	if holds == spec.Flags { // one string may hold several (RFC 5232 §2)
		found.Pos += strings.LastIndexByte(c.Text[found.Pos:c.cursor], ' ') + 1
	}
	for i, candidate := range found.Candidates {
		text := sieve.Quote(candidate.Label)
		switch {
		case c.XML:
			text = html.EscapeString(candidate.Label)
		case arg.Kind == tolerant.Word:
		case arg.Unclosed && found.End == arg.Inner.End:
			text = text[1:]
		default:
			text = text[1 : len(text)-1]
		}
		found.Candidates[i].Text = text
	}
	return found
}

func (c completer) candidatesFor(holds spec.Content, oneOf []string) []Candidate {
	const value = protocol.CompletionValue
	switch holds {
	case spec.Capability:
		return c.capabilities()
	case spec.Comparator:
		return c.comparators()
	case spec.Relation:
		return labelled(value, spec.Relations)
	case spec.DatePart:
		return labelled(value, spec.DateParts)
	case spec.SpecialUse:
		return labelled(value, specialUses)
	case spec.Flags:
		used := strings.Fields(strings.Join(c.used(spec.Flags), " "))
		return labelled(value, distinct(strutil.LowerASCII, spec.SystemFlags, used, commonKeywords))
	case spec.HeaderName, spec.EditedHeader:
		return labelled(value, distinct(strutil.LowerASCII, commonHeaders, c.used(spec.HeaderName, spec.EditedHeader, spec.AddressHeader)))
	case spec.AddressHeader:
		common := slices.DeleteFunc(slices.Clone(commonHeaders), func(name string) bool {
			return !slices.Contains(address.Fields, strutil.LowerASCII(name))
		})
		return labelled(value, distinct(strutil.LowerASCII, common, c.used(spec.AddressHeader)))
	case spec.Mailbox:
		return labelled(protocol.CompletionFolder, distinct(strings.Clone, c.used(spec.Mailbox), []string{"INBOX"}))
	case spec.VariableSet, spec.VariableRead, spec.VariableDeclared:
		return c.variables()
	case spec.EnvelopePart:
		return c.fromExtensions(func(e spec.Extension) []string { return e.EnvelopeParts })
	case spec.EnvironmentItem:
		return c.fromExtensions(func(e spec.Extension) []string { return e.Items })
	}
	return labelled(value, oneOf)
}

func labelled(kind int, labels []string) (all []Candidate) {
	for _, label := range labels {
		all = append(all, Candidate{Label: label, Kind: kind})
	}
	return all
}

// distinct joins lists, and keeps the first of the names that have the same key.
func distinct(key func(string) string, lists ...[]string) (names []string) {
	seen := map[string]bool{}
	for _, name := range slices.Concat(lists...) {
		if k := key(name); !seen[k] {
			seen[k], names = true, append(names, name)
		}
	}
	return names
}

// used returns the strings of some contents in the whole bundle, but not the one that is being typed.
func (c completer) used(contents ...spec.Content) (values []string) {
	for _, script := range c.scripts() {
		c.eachValue(script, func(arg tolerant.Arg) {
			if (script != c.Script || !tolerant.Covers(arg.Span, c.cursor)) && !strings.ContainsAny(arg.Value, "\r\n") {
				values = append(values, arg.Value)
			}
		}, contents...)
	}
	return values
}

// capabilities returns the server's, without those that are required already.
func (c completer) capabilities() (all []Candidate) {
	given := c.used(spec.Capability)
	for _, name := range c.Server.Offered() {
		isBuiltIn := spec.IsBuiltInComparator(strings.TrimPrefix(name, "comparator-"))
		if !isBuiltIn && (c.call.Name != "require" || !slices.Contains(given, name)) {
			all = append(all, Candidate{Label: name, Kind: protocol.CompletionModule})
		}
	}
	return all
}

func (c completer) comparators() (all []Candidate) {
	for _, capability := range distinct(strings.Clone, c.Server.Capabilities(), c.Server.Offered()) {
		name, isComparator := strings.CutPrefix(capability, "comparator-")
		requires, possible := c.missing(capability)
		if spec.IsBuiltInComparator(name) || name == c.Server.Comparator {
			requires, possible = nil, true
		}
		if isComparator && possible && (name != numericComparator || !hasTag(c.call, substringMatches...)) {
			all = append(all, Candidate{Label: name, Kind: protocol.CompletionValue, Requires: requires})
		}
	}
	return all
}

func (c completer) fromExtensions(namesOf func(spec.Extension) []string) (all []Candidate) {
	for _, e := range c.Server.Extensions {
		for _, name := range namesOf(e) {
			if requires, possible := c.missing(e.Capability); possible {
				all = append(all, Candidate{Label: name, Kind: protocol.CompletionValue, Requires: requires})
			}
		}
	}
	return all
}

func (c completer) variables() []Candidate {
	return labelled(protocol.CompletionVariable, distinct(strutil.LowerASCII, c.used(spec.VariableSet, spec.VariableDeclared)))
}

// referenceAtCursor returns the name of a "${name" that the cursor is in.
func (c completer) referenceAtCursor(arg tolerant.Arg) (name sieve.Span, ok bool) {
	name = sieve.Span{Pos: c.cursor, End: c.cursor}
	inName := func(at int) bool { return tolerant.IsNameByte(c.Text[at]) || c.Text[at] == '.' }
	for name.Pos > arg.Inner.Pos && inName(name.Pos-1) {
		name.Pos--
	}
	for name.End < arg.Inner.End && inName(name.End) {
		name.End++
	}
	return name, arg.Kind == sieve.String && strings.HasSuffix(c.Text[arg.Inner.Pos:name.Pos], "${")
}

func (c completer) references(name sieve.Span) Completion {
	found := Completion{name, c.variables()}
	if !strings.HasPrefix(c.Text[name.End:], "}") {
		for i, candidate := range found.Candidates {
			found.Candidates[i].Text = candidate.Label + "}"
		}
	}
	// A name with a quote or "<" in it is a mistake, and would break the text.
	found.Candidates = slices.DeleteFunc(found.Candidates, func(c Candidate) bool { return strings.ContainsAny(c.Label, `"\<&`) })
	return found
}
