package helpgen

import (
	"slices"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/lint"
)

// AllRules returns lint's rules, and then those of the findings that only other commands print.
func AllRules() []lint.Rule {
	return slices.Concat(lint.Rules(), otherRules(), appendixDRules())
}

func otherRules() []lint.Rule {
	return []lint.Rule{
		{
			Name: "config", Severity: diag.Error, Summary: "A settings file is wrong.",
			Details: "The finding points at the place in `.sievexml.yaml`. " +
				"The files under it are left out until that is fixed; docs/config.md lists the keys.",
		},
		{
			Name: "not-representable", Severity: diag.Error, Summary: "The other spelling has no way to say this.",
			Details: "It is an error where the filter would change, and then nothing is written. " +
				"It is a warning where only layout, an attribute or an instruction is lost.",
		},
		{
			Name: "structured-comment", Severity: diag.Warning,
			Summary: "A comment looks like one of RFC 5784's structured comments, but cannot be read as one.",
			Details: "Its markup is malformed, unbalanced or refused by a schema, so it stays a plain comment.",
		},
		{
			Name: "xml-comment", Severity: diag.Note, Summary: "An XML comment is left out of the script.",
			Details: "XML's own comments are no part of a sieve. Write a `<comment>` element for one that the script should have.",
		},
		{
			Name: "switched-off", Severity: diag.Warning, Summary: "An imported rule is written switched off.",
			Details: "Part of its condition has no counterpart in Sieve, and without that part it could take more mail. " +
				"A comment above the rule has the original.",
		},
		{
			Name: "changed-rule", Severity: diag.Warning, Summary: "An imported rule does not do quite what the original did.",
			Details: "An action is left out, a folder is another, or the rule sees other mail. docs/import.md has the mapping.",
		},
		{
			Name: "approximated", Severity: diag.Note, Summary: "Sieve only comes close to what imported rules ask for.",
			Details: "Each such difference is named once in a file, at the first rule that has it.",
		},
		{
			Name: "original-mistake", Severity: diag.Warning, Summary: "Lint objects to a rule that was imported faithfully.",
			Details: "The original likely had the same mistake. Fix the rule, and remove the `sievexml: disable` comment above it.",
		},
		{
			Name: "no-rules", Severity: diag.Error, Summary: "An export holds no rules.",
			Details: "Gmail exports only the filters that are selected, and Thunderbird keeps a file for each account.",
		},
		{
			Name: "stylesheet", Severity: diag.Error, Summary: "A stylesheet does not compile, or fails.",
			Details: "It is a warning where the stylesheet runs but is likely wrong, as with a name that lacks its namespace prefix.",
		},
		{
			Name: "xsl-message", Severity: diag.Note, Summary: "The stylesheet printed a message.",
			Details: "It is an error if the `xsl:message` has `terminate=\"yes\"`.",
		},
		{
			Name: "layout-lost", Severity: diag.Warning, Summary: "A stylesheet's changes do not fit into the file's layout.",
			Details: "The whole file is formatted anew. It says what the stylesheet's result says.",
		},
		{
			Name: "message", Severity: diag.Error, Summary: "A file that should be a message is none.",
			Details: "A message starts with its header. `run` takes the filter first, and then the messages.",
		},
		{
			Name: "include", Severity: diag.Error, Summary: "A filter cannot be run, because of a script that it includes.",
			Details: "The message says why. docs/config.md shows how to name the folders of included scripts.",
		},
		{
			Name: "assumed", Severity: diag.Note, Summary: "run assumed something that only the server knows.",
			Details: "The message names the flag that sets it.",
		},
		{
			Name: "test-file", Severity: diag.Error, Summary: "A test file is wrong, or names a file that cannot be used.",
			Details: "docs/test.md describes the format.",
		},
		{
			Name: "test-failed", Severity: diag.Error, Summary: "A filter does not treat a message as its test expects.",
			Details: "If the filter is right, `sievexml test --update` writes the actual result into the case.",
		},
		{
			Name: "uncovered", Severity: diag.Note, Summary: "No test case takes a branch.",
			Details: "`sievexml test --coverage` lists them. Add a case whose message meets the branch's test.",
		},
		{
			Name: "server", Severity: diag.Error, Summary: "The server finds fault with the script.",
			Details: "`sievexml server check` and `push` give its own words. " +
				"It is an error if the server refuses the script, and otherwise a warning.",
		},
		{
			Name: "mail-must-understand", Severity: diag.Error,
			Summary: "Email+XML has an unknown element that is marked as one that must be understood.",
			Details: "The draft forbids a conversion to pass over it. Remove the element, or its `mustUnderstand` attribute.",
		},
		{
			Name: "mail-ignored", Severity: diag.Warning, Summary: "A conversion of Email+XML leaves something out.",
			Details: "The finding names the element, attribute or field for which the result has no place.",
		},
	}
}

// appendixDRules are the warnings of "to-sieve --exact".
func appendixDRules() []lint.Rule {
	fault := func(name string, severity diag.Severity, what string) lint.Rule {
		return lint.Rule{
			Name: name, Severity: severity, Summary: "RFC 5784's stylesheet " + what + ".",
			Details: "Leave out `--exact`, and `to-sieve` corrects this. docs/mapping.md shows the difference.",
		}
	}
	return []lint.Rule{
		fault("not-in-parentheses", diag.Warning, "writes the test of a \"not\" in parentheses"),
		fault("empty-block", diag.Warning, "writes a semicolon for an empty block"),
		fault("block-of-displayblocks", diag.Warning, "writes no braces around a block of displayblocks"),
		fault("leading-displayblock", diag.Warning, "opens a block only after its first displayblock"),
		fault("displayblock-in-action", diag.Warning, "writes a command's displayblock before its semicolon"),
		fault("postamble-moves", diag.Warning, "writes a postamble where it reads back as a preamble"),
		fault("exim-marker", diag.Warning, "does not write Exim's marker as the first line"),
		fault("comment-closes-early", diag.Warning, "lets a \"*/\" end its comment"),
		fault("comment-looks-structured", diag.Warning, "writes a plain comment as a structured one"),
		fault("comment-grows", diag.Warning, "changes the white space in a comment"),
		fault("markup-not-escaped", diag.Warning, "does not escape the text in markup"),
		fault("markup-respaced", diag.Warning, "changes white space in the text of markup"),
		fault("instruction-dropped", diag.Warning, "drops processing instructions"),
		fault("namespace-dropped", diag.Warning, "drops namespace declarations"),
		fault("number-rounded", diag.Warning, "rounds a large number"),
		fault("value-not-trimmed", diag.Warning, "keeps white space or a sign around a value"),
		fault("string-cut-short", diag.Warning, "loses what follows an XML comment in a value"),
		fault("many-quotes", diag.Error, "cannot write a string with thousands of quotes"),
	}
}
