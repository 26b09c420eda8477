package linter

import "github.com/sievexml/sievexml/diag"

// This file describes the findings that other packages make: those of reading a
// file, and those that package sema draws from the table of the language.

func errorRule(name, summary, details, bad, good string) *rule {
	return &rule{Rule: Rule{Name: name, Severity: diag.Error, Summary: summary, Details: details, Bad: bad, Good: good}}
}

func (r *rule) withProfile(profile string) *rule {
	r.Profile = profile
	return r
}

func (r *rule) fixable() *rule {
	r.Fixable = true
	return r
}

const sieveElement = `<sieve xmlns="urn:ietf:params:xml:ns:sieve">` + "\n"

const prefixedSieve = `<s:sieve xmlns:s="urn:ietf:params:xml:ns:sieve">` + "\n"

var readErrors = []*rule{
	errorRule("syntax", "The script does not follow the grammar of RFC 5228.",
		"Lint goes on after a syntax error, and checks the other commands. Neither a setting nor a comment switches this rule off.",
		"if size :over 1M {\n    discard\n}\n", "if size :over 1M {\n    discard;\n}\n"),
	errorRule("template", "The file is a template, not yet a script.",
		"It holds `{{ }}` or `{% %}` where a server would refuse them. Render it and lint the result, "+
			"or list it under `ignore` in `.sievexml.yaml`.",
		"redirect \"{{ deputy }}\";\n", "redirect \"deputy@example.com\";\n"),
	errorRule("encoding", "The file's bytes are not valid in its encoding.",
		"Save the file as UTF-8. For a script in an older encoding, name that with `--encoding`.", "", ""),
	errorRule("limit", "The file is past one of sievexml's own limits.",
		"The limits on size, nesting and digits lie well above those of servers; docs/limits.md states them.",
		"if size :over 1000000000000000000000000000000 {\n    discard;\n}\n", "if size :over 1G {\n    discard;\n}\n"),
	errorRule("xml-syntax", "The XML is not well-formed.", "libxml2 cannot read the document, so nothing else in it is checked.",
		sieveElement+"  <action name=\"keep\">\n</sieve>\n", sieveElement+"  <action name=\"keep\"/>\n</sieve>\n"),
	errorRule("schema", "The document does not follow its schemas.",
		"Lint takes an XML sieve that at least one of the two schemas of RFC 5784 accepts, as `to-sieve` does. `validate` asks for both.",
		sieveElement+"  <action>keep</action>\n</sieve>\n", sieveElement+"  <action name=\"keep\"/>\n</sieve>\n"),
	errorRule("no-namespace", "An element of the filter is in no namespace.",
		"It has one of RFC 5784's names and lacks the root's prefix or namespace. Relax NG takes it for foreign markup, "+
			"so a command would become a comment.",
		prefixedSieve+"  <action name=\"keep\"/>\n</s:sieve>\n", prefixedSieve+"  <s:action name=\"keep\"/>\n</s:sieve>\n"),
}

var serverErrors = []*rule{
	errorRule("unknown-name", "There is no command, test or tag of this name.",
		"If the script requires an extension that sievexml does not know, such names may be that extension's and are let through; "+
			"only a near miss of a name in use is then reported, as a warning.",
		"if header :contians \"subject\" \"sale\" {\n    discard;\n}\n", "if header :contains \"subject\" \"sale\" {\n    discard;\n}\n"),
	errorRule("unsupported", "The server does not have this extension.",
		"This rule needs `--profile` or `--capabilities`. What an `ihave` test guards is let through.",
		"require \"vnd.dovecot.pipe\";\npipe \"archive\";\n", "require \"fileinto\";\nfileinto \"Archive\";\n").withProfile("fastmail"),
	errorRule("misplaced-command", "A command stands where it cannot.",
		"`require` comes first, `elsif` and `else` follow an `if`, and `break` and `extracttext` stand inside `foreverypart`.",
		"keep;\nrequire \"fileinto\";\nfileinto \"Copies\";\n", "require \"fileinto\";\nkeep;\nfileinto \"Copies\";\n"),
	errorRule("test-form", "A test, a list of tests or a block is missing or out of place.",
		"`if`, `elsif` and `not` take one test, without parentheses, which `--fix` removes. "+
			"`allof` and `anyof` take a list in parentheses.",
		"if not (exists \"date\") {\n    discard;\n}\n", "if not exists \"date\" {\n    discard;\n}\n").fixable(),
	errorRule("arguments", "There are too few or too many arguments, or one is of the wrong type.",
		"Tags come before the other arguments. A number has no quotes, and a list of one string does not stand for a string.",
		"if size :over \"1M\" {\n    discard;\n}\n", "if size :over 1M {\n    discard;\n}\n"),
	errorRule("tags", "A tag is repeated, clashes with another, or needs another.",
		"A test takes one match type and one address part, `:last` needs `:index`, and so on.",
		"if header :is :contains \"subject\" \"sale\" {\n    discard;\n}\n",
		"if header :contains \"subject\" \"sale\" {\n    discard;\n}\n"),
	errorRule("comparator", "The comparator is unknown, or cannot do the match type.",
		"`i;ascii-numeric` cannot look for part of a string, so it does not go with `:contains`, `:matches` or `:regex`. "+
			"Cyrus takes no other comparator with `:count`.",
		"if header :comparator \"i;octets\" :is \"subject\" \"OK\" {\n    discard;\n}\n",
		"if header :comparator \"i;octet\" :is \"subject\" \"OK\" {\n    discard;\n}\n"),
	errorRule("keyword-case", "Cyrus takes commands, tests and tags in lower case only.",
		"RFC 5228 §2.1 ignores their case, and so do the other profiles. `--fix` and `fmt` write them in lower case.",
		"if allOf (exists \"list-id\", size :over 1M) {\n    discard;\n}\n",
		"if allof (exists \"list-id\", size :over 1M) {\n    discard;\n}\n").withProfile("cyrus").fixable(),
	errorRule("invalid-value", "A string is not one of those that its place takes.",
		"This covers relations, date parts, zones, envelope parts, the names of new headers, programs and scripts, and the like. "+
			"Where Dovecot loads the script and only fails when it runs, it is a warning under that profile.",
		"require \"date\";\nif currentdate \"weekdays\" \"0\" {\n    discard;\n}\n",
		"require \"date\";\nif currentdate \"weekday\" \"0\" {\n    discard;\n}\n"),
	errorRule("invalid-address", "An address or a notify URI is not valid.",
		"`redirect` and `:from` take one address. `notify` takes a URI, and a `mailto:` one is checked in full.",
		"redirect \"ann@example.com, bob@example.com\";\n", "redirect \"ann@example.com\";\nredirect \"bob@example.com\";\n"),
	errorRule("invalid-regex", "A pattern is no POSIX extended regular expression.",
		"The finding points at the place in the pattern. The profiles cyrus, fastmail and stalwart also take PCRE's syntax.",
		"require \"regex\";\nif address :regex \"from\" \"*@example\\\\.com\" {\n    discard;\n}\n",
		"require \"regex\";\nif address :regex \"from\" \".*@example\\\\.com\" {\n    discard;\n}\n"),
	errorRule("variable-name", "A variable's name is not valid.",
		"A name has letters, digits and `_`, and does not start with a digit. A dot marks a namespace, which an extension must bring.",
		"require \"variables\";\nset \"my-team\" \"ops\";\n", "require \"variables\";\nset \"my_team\" \"ops\";\n"),
	errorRule("encoded-character", "A ${unicode:...} sequence names no character.",
		"Characters lie in 0-D7FF and E000-10FFFF. Write one beyond FFFF as one number, not as a UTF-16 pair.",
		"require [\"encoded-character\", \"fileinto\"];\nfileinto \"${unicode:D83D DCE5}\";\n",
		"require [\"encoded-character\", \"fileinto\"];\nfileinto \"${unicode:1F4E5}\";\n"),
	errorRule("server-limit", "The script is past a limit of the server.",
		"No number may pass 64 bits. Dovecot also limits names to 32 characters, variables to 255 and their names to 64, "+
			"nesting to about 32 levels and loops to 4. "+
			"Cyrus takes no number from 2G up. Stalwart's limits on includes, nesting and strings are settings, and draw a warning.",
		"if size :over 99999999999G {\n    discard;\n}\n", "if size :over 1G {\n    discard;\n}\n"),
}

var unknownCapability = &rule{Rule: Rule{
	Name: "unknown-capability", Severity: diag.Warning,
	Summary: "The script requires an extension that sievexml does not know.",
	Details: "Its commands, tests and tags are not checked. With `--profile` or `--capabilities` it is an error, " +
		"unless the server's list has the name; then there is no finding.",
	Bad:  "require \"imap4flag\";\naddflag \"\\\\Seen\";\n",
	Good: "require \"imap4flags\";\naddflag \"\\\\Seen\";\n",
}}

var doubtfulValue = &rule{Rule: Rule{
	Name: "doubtful-value", Severity: diag.Warning,
	Summary: "A string names something that very likely does not exist.",
	Details: "A test of a misspelt environment item, list or annotation is false, or fails when it runs.",
	Bad:     "require \"environment\";\nif environment \"remote_ip\" \"192.0.2.1\" {\n    discard;\n}\n",
	Good:    "require \"environment\";\nif environment \"remote-ip\" \"192.0.2.1\" {\n    discard;\n}\n",
}}
