package linter

import (
	"strings"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/lang/sema"
	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/text/strutil"
	"github.com/sievexml/sievexml/internal/text/textpos"
	"github.com/sievexml/sievexml/sieve"
)

var foreignVariable = &rule{
	Rule: Rule{
		Name: "foreign-variable", Severity: diag.Warning, Fixable: true,
		Summary: "A variable is written as in another language.",
		Details: "Sieve expands only `${name}`. The rule finds `%{name}`, `$name`, `$(name)`, `{name}`, `{{name}}`, `#{name}`, " +
			"`%name%` and the like where the script sets that name, and `$1` or `\\1` in a folder, an address, a new subject or a " +
			"`set`. A keyword such as `$label1` is let through, and so are a price and a template's `{{name}}` that is sought in a " +
			"message.",
		Bad:  "require [\"fileinto\", \"variables\"];\nset \"box\" \"ops\";\nfileinto \"Teams/%{box}\";\n",
		Good: "require [\"fileinto\", \"variables\"];\nset \"box\" \"ops\";\nfileinto \"Teams/${box}\";\n",
	},
	fixRisk: anyEffect,
	visit: func(p *pass, n *sema.Node) {
		if !p.Variables && (n.Name != "fileinto" && n.Name != "redirect" || !strings.Contains(n.Params[0].Text(), "%{")) {
			return
		}
		for param, value := range n.Values {
			switch holds := param.Holds; {
			case param.Literal, holds == spec.JSON, holdsFlags(n, param), holds == spec.Key && n.MatchType() == "regex":
				continue
			}
			for i := range value {
				if strings.ContainsAny(value[i].Value, `$%{\`) {
					findForeignVariable(p, n, param, value[i])
				}
			}
		}
	},
}

// foreignForms are what other languages put around a name. Of two with the same start, the longer comes first.
var foreignForms = [...]struct{ open, close string }{
	{"${{", "}}"}, {"${", "}"}, {"%{", "}"}, {"%(", ")s"}, {"$[", "]"}, {"#{", "}"},
	{"{{", "}}"}, {"{$", "}"}, {"$(", ")"}, {"{", "}"}, {"%", "%"}, {"$", ""}, {`\`, ""},
}

func findForeignVariable(p *pass, n *sema.Node, param *spec.Param, arg sieve.Arg) {
	for at := 0; at < len(arg.Value); at++ {
		written, name := foreignReference(arg.Value[at:])
		if written == "" {
			if p.Variables && param.Holds != spec.ProgramArgument && reportBrokenReference(p, arg, at) {
				return
			}
			continue
		}
		meant, isSet := "${"+name+"}", false
		switch {
		case written == meant:
		case param.Holds == spec.ProgramArgument && !strings.HasPrefix(written, "{$"): // the program may have a syntax of its own
		case param.Holds == spec.Key && isPlaceholder(n, written), n.Name == "set" && isKeywordValue(n, written, name):
		case isNumber(name):
			isSet = p.Variables && len(name) == 1 && int(name[0]-'0') < p.known().mostCaptures &&
				!mayBePrice(n, param, arg.Value[:at], written, arg.Value[at+len(written):])
		case p.Variables && written[0] != '\\':
			_, isSet = p.known().setOnce[strutil.LowerASCII(name)]
		}
		if isSet {
			p.report(p.SpanInString(arg, at), "%s stays as it is written; Sieve's form is %s",
				textpos.Truncate(written), textpos.Truncate(meant)).Fix =
				p.replaceString(arg, arg.Value[:at]+meant+arg.Value[at+len(written):])
			return
		}
		if (param.Holds == spec.Mailbox || param.Holds == spec.Address) && strings.HasPrefix(written, "%{") {
			p.report(p.SpanInString(arg, at), "%s stays as it is written; set a variable, and write %s",
				textpos.Truncate(written), textpos.Truncate(meant))
			return
		}
		at += len(written) - 1
	}
}

// isPlaceholder reports whether a key may be looking for an unexpanded template placeholder, as found in sloppy bulk mail.
func isPlaceholder(test *sema.Node, written string) bool {
	return (test.Name == "body" || containsName(headerNames(test), "subject")) && written[0] != '$' && !strings.HasPrefix(written, "%{")
}

// isKeywordValue reports a command such as set "junk" "$Junk".
func isKeywordValue(set *sema.Node, written, name string) bool {
	return written == "$"+name &&
		(isWellKnownKeyword(written) || written == set.Params[1].Text() && strings.EqualFold(name, set.Params[0].Text()))
}

// mayBePrice tells "Under $5" from "Tickets/$1" by where it stands.
func mayBePrice(n *sema.Node, param *spec.Param, before, written, after string) bool {
	switch {
	case written[0] == '%' && written[1] == '{':
		return false
	case param.Holds == spec.Mailbox, param.Holds == spec.Address:
		return strings.HasSuffix(before, " ") || written[0] == '$' && len(after) > 1 && after[0] == '.' && isNumber(after[1:2])
	case n.Name == "addheader", param.Name == "subject":
		return after != "" || before != "" && !strings.HasSuffix(before, ": ") && !strings.HasSuffix(before, "] ")
	}
	return n.Name != "set" || before+after != ""
}

// reportBrokenReference reports a shell's ${name:-default}, and a ${name without its brace, at some place of a string.
func reportBrokenReference(p *pass, arg sieve.Arg, at int) bool {
	rest, opened := strings.CutPrefix(arg.Value[at:], "${")
	if !opened {
		return false
	}
	after := strings.TrimLeft(rest, nameCharacters)
	name := rest[:len(rest)-len(after)]
	if _, isSet := p.known().setOnce[strutil.LowerASCII(name)]; !isSet || after != "" && !strings.ContainsAny(after[:1], ":,^#%/|) ") {
		return false
	}
	p.report(p.SpanInString(arg, at),
		"this stays as it is written, as Sieve takes only a name between the braces; write %s", textpos.Truncate("${"+name+"}"))
	return true
}

const nameCharacters = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_"

// foreignReference reads the reference that a text starts with, in any of the forms, or returns "".
func foreignReference(text string) (written, name string) {
	for _, form := range &foreignForms {
		rest, opened := strings.CutPrefix(text, form.open)
		if !opened {
			continue
		}
		padding := ""
		if strings.HasSuffix(form.close, "}") {
			padding = " "
		}
		rest = strings.TrimPrefix(rest, padding)
		after := strings.TrimLeft(rest, nameCharacters)
		name = rest[:len(rest)-len(after)]
		if after, closed := strings.CutPrefix(strings.TrimPrefix(after, padding), form.close); closed && name != "" {
			return text[:len(text)-len(after)], name
		}
	}
	return "", ""
}
