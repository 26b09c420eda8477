package parse

import (
	"slices"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/lang/sema"
	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/text/strutil"
	"github.com/sievexml/sievexml/internal/text/textpos"
	"github.com/sievexml/sievexml/sieve"
)

// This file finds mistakes that the grammar of RFC 5228 §8.2 happens to allow.

// NeedsBlock reports whether a control has a block even when it holds no command.
func NeedsBlock(name string) bool {
	return name == "if" || name == "elsif" || name == "else" || name == "foreverypart"
}

// TakesNoBlock reports whether servers are known to refuse a block on a command.
// corrected.xsl lists the same names.
func TakesNoBlock(name string) bool {
	specs := spec.Known().Commands[name]
	return len(specs) > 0 && !slices.ContainsFunc(specs, func(spec *spec.Spec) bool { return spec.Block })
}

// Warnings returns the places where the grammar takes a word for a test by mistake, as after a lost semicolon.
func Warnings(file *textpos.File, script *sieve.Script) (findings diag.List) {
	var checkTests func(tests []*sieve.Call)
	checkTests = func(tests []*sieve.Call) {
		for _, test := range tests {
			if len(test.Tests) > 0 && !test.Parens && test.Name != "not" && test.Name != "if" {
				findings = append(findings, CommonMistake(file, test)...)
			}
			checkTests(test.Tests)
		}
	}
	script.Walk(func(command *sieve.Command) {
		if !command.Parens && (command.Block != nil || !NeedsBlock(command.Name)) {
			findings = append(findings, CommandWarnings(file, command)...)
		}
		checkTests(command.Tests)
	})
	findings.Sort()
	return findings
}

// CommandWarnings returns a warning if a command seems to have its test by mistake.
func CommandWarnings(file *textpos.File, command *sieve.Command) diag.List {
	if command.End <= len(file.Text) { // a tree from elsewhere may lack its text
		if at, found := sema.BareQuote(file.Text, &command.Call); found && TakesNoBlock(command.Name) && !textpos.IsXML(file.Text) {
			return diag.List{file.Warningf(at.Pos, at.End, "syntax", "%s", sema.BareQuoteMessage)}
		}
	}
	if len(command.Tests) != 1 || command.Name == "if" || command.Name == "elsif" {
		return nil
	}
	test, findings := command.Tests[0], CommonMistake(file, &command.Call)
	if findings == nil && file.Line(test.Pos) > file.Line(command.Pos) {
		return warning(file, test, `%s is read as a test of %s; is a ";" missing before it?`,
			textpos.Truncate(test.Name), textpos.Truncate(command.Name))
	}
	return findings
}

// CommonMistake returns a warning if a call's first test is the "if" of "else if", or the unit of a number.
func CommonMistake(file *textpos.File, call *sieve.Call) diag.List {
	test := call.Tests[0]
	afterNumber := len(call.Args) > 0 && call.Args[len(call.Args)-1].Kind == sieve.Number
	switch {
	case call.Name == "else" && test.Name == "if":
		return warning(file, test, `Sieve has no "else if", so this if is read as a test of else; write elsif`)
	case afterNumber && slices.Contains([]string{"b", "ib", "k", "kb", "m", "mb", "g", "gb"}, test.Name):
		return warning(file, test, "%s is read as a test, not as a unit; write K, M or G right after the digits, as in 1M",
			strutil.UpperASCII(test.Name))
	}
	return nil
}

func warning(file *textpos.File, at *sieve.Call, format string, args ...any) diag.List {
	return diag.List{file.Warningf(at.Pos, at.Pos+len(at.Name), "syntax", format, args...)}
}
