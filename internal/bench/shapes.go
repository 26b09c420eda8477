package main

import (
	"fmt"
	"strings"
)

// A spelling is one of a filter's two, by its file extension.
type spelling string

const (
	script   spelling = ".sieve"
	document spelling = ".xml"
)

// A pattern is a text with a part that repeats. In that part, "@@" stands for its number.
type pattern struct{ head, unit, tail string }

// A shape is a filter that grows in one direction. Both spellings say the same, unless it has findings.
type shape struct {
	name     string
	units    int // in the smaller input of the scaling table
	findings bool
	patterns map[spelling]pattern
}

func (p pattern) repetition(i int) string { return strings.ReplaceAll(p.unit, "@@", fmt.Sprint(i)) }

func inBothSpellings(inScript, inXML pattern) map[spelling]pattern {
	inScript.head = `require ["fileinto", "imap4flags"];` + "\n" + inScript.head
	inXML.head = `<?xml version="1.0" encoding="UTF-8"?>
<sieve xmlns="urn:ietf:params:xml:ns:sieve">
  <control name="require">
    <list>
      <str>fileinto</str>
      <str>imap4flags</str>
    </list>
  </control>
` + inXML.head
	inXML.tail += "</sieve>\n"
	return map[spelling]pattern{script: inScript, document: inXML}
}

const (
	ruleScript = `if anyof (header :contains "list-id" "<list@@.example.com>", address :is "from" ["a@@@example.com", "b@@@example.org"]) {
    fileinto :flags "\\Seen" "Lists/@@";
    stop;
}
`
	ruleXML = `  <control name="if">
    <test name="anyof">
      <test name="header">
        <tag>contains</tag>
        <str>list-id</str>
        <str>&lt;list@@.example.com&gt;</str>
      </test>
      <test name="address">
        <tag>is</tag>
        <str>from</str>
        <list>
          <str>a@@@example.com</str>
          <str>b@@@example.org</str>
        </list>
      </test>
    </test>
    <action name="fileinto">
      <tag>flags</tag>
      <str>\Seen</str>
      <str>Lists/@@</str>
    </action>
    <control name="stop"/>
  </control>
`
	subjectScript = `if header :contains "subject" `
	subjectXML    = `<control name="if"><test name="header"><tag>contains</tag><str>subject</str>`
	fileScript    = ` { fileinto :flags "\\Seen" "Found"; }` + "\n"
	fileXML       = `</test><action name="fileinto"><tag>flags</tag><str>\Seen</str><str>Found</str></action></control>` + "\n"
)

var (
	manyRules = shape{name: "many rules", units: 600, patterns: inBothSpellings(
		pattern{unit: "# Mailing list number @@\n" + ruleScript},
		pattern{unit: "  <comment> Mailing list number @@</comment>\n" + ruleXML})}
	// In warnedRules each has a command that is never reached.
	warnedRules = shape{name: "warned rules", patterns: inBothSpellings(
		pattern{unit: "# Mailing list number @@\n" + strings.Replace(ruleScript, "stop;", "stop;\n    keep;", 1)}, pattern{})}
	// In unlikeRules no name or tag repeats, which is the worst case for the schema checks.
	unlikeRules = shape{name: "unlike rules", patterns: inBothSpellings(
		pattern{}, pattern{unit: "  <comment> Mailing list number @@</comment>\n" +
			strings.NewReplacer(`name="`, `name="x@@`, "<tag>", "<tag>x@@").Replace(ruleXML)})}
	longList = shape{name: "one long list", units: 20000, patterns: inBothSpellings(
		pattern{subjectScript + "[\n", "    \"key-@@-\",\n", `    "last"]` + fileScript},
		pattern{subjectXML + "<list>\n", "  <str>key-@@-</str>\n", "  <str>last</str></list>" + fileXML})}

	shapes = []shape{
		manyRules,
		longList,
		{name: "one string of quotes", units: 20000, patterns: inBothSpellings(
			pattern{subjectScript + `"`, `\"a\" \\`, `"` + fileScript},
			pattern{subjectXML + "<str>", `"a" \`, "</str>" + fileXML})},
		{name: "many comments", units: 20000, patterns: inBothSpellings(
			pattern{"", "# Remark number @@\n", subjectScript + `"a"` + fileScript},
			pattern{"", "<comment> Remark number @@</comment>\n", subjectXML + "<str>a</str>" + fileXML})},
		{name: "an elsif chain", units: 600, patterns: inBothSpellings(
			pattern{head: subjectScript + `"a"` + fileScript, unit: "els" + ruleScript},
			pattern{head: subjectXML + "<str>a</str>" + fileXML, unit: strings.Replace(ruleXML, `"if"`, `"elsif"`, 1)})},
		{name: "one long line", units: 600, patterns: inBothSpellings(
			pattern{unit: strings.Join(strings.Fields(ruleScript), " ") + " "},
			pattern{unit: strings.NewReplacer("\n", "", "  ", "").Replace(ruleXML)})},
		{name: "many findings", units: 2000, findings: true, patterns: inBothSpellings(
			pattern{unit: `if size :over 1MB { fileintoo "@@"; }` + "\n"},
			pattern{unit: `<action name="fileinto"><tag>:copy</tag><str>@@</str></action>` + "\n"})},
		{name: "many syntax errors on one line", units: 2000, findings: true, patterns: inBothSpellings(
			pattern{unit: `fileinto ["@@",]; `},
			pattern{unit: `<comment>R&D @@</comment>`})},
	}
)

// message returns mail that one of 30 rules files, but for every fourth, which none does.
func message(i int) string {
	return fmt.Sprintf(`Return-Path: <ann@example.com>
Received: from mail.example.com (mail.example.com [192.0.2.1])
	by mx.example.org with ESMTPS id %[1]d; Mon, 5 Jan 2026 10:00:00 +0000
From: Ann Example <ann@example.com>
To: me@example.org
Subject: =?UTF-8?Q?Caf=C3=A9?= number %[1]d
Date: Mon, 5 Jan 2026 10:00:00 +0000
Message-ID: <%[1]d@example.com>
List-Id: A list <list%[2]d.example.com>
MIME-Version: 1.0
Content-Type: text/plain; charset=UTF-8

%[3]s`, i, i%40, strings.Repeat("A line of the body, of about the length that such lines have.\n", 8))
}
