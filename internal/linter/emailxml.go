package linter

import (
	"slices"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/project/config"
	"github.com/sievexml/sievexml/internal/text/source"
)

func (l *Linter) isMail(file *source.File) bool {
	return l.options.XML.IsMail(selfDescribingBytes(file))
}

// checkMail checks an Email+XML document. An error in one keeps it from being
// used, so the settings only move the levels of the other findings.
func (t *target) checkMail(file *source.File) Result {
	findings := t.schemas.CheckMail(t.name, selfDescribingBytes(file))
	for i, f := range findings {
		if level := t.settings.Levels[f.Rule]; level != "" && f.Severity != diag.Error {
			findings[i].Severity = diag.Severity(level)
		}
	}
	findings = slices.DeleteFunc(findings, func(f diag.Finding) bool { return f.Severity == config.Off })
	findings = append(findings, t.schemaFindings(file)...)
	findings.Sort()
	return Result{File: file, Findings: findings, SkippedPolicies: len(t.settings.Policies) > 0}
}

func exampleMessage(members string) string {
	return `<Message xmlns="urn:ietf:params:email-xml:" xmlns:h="urn:ietf:params:rfc822:">` + "\n" + members + "</Message>\n"
}

const (
	mailSubject = "  <h:subject>Hello</h:subject>\n"
	mailContent = "  <content type=\"text/plain\">See you.</content>\n"
)

var mailErrors = []*rule{
	errorRule("mail-structure", "An Email+XML document has an element or attribute that is unknown or out of place.",
		"Header elements are in lower case, and a field outside RFC 822 and MIME needs a namespace of its own.",
		exampleMessage("  <h:subjet>Hello</h:subjet>\n"+mailContent), exampleMessage(mailSubject+mailContent)),
	errorRule("mail-address", "An address in an Email+XML document is missing or not valid.",
		"An element holds one address, as a URI, and a field for a single address holds no group.",
		exampleMessage("  <h:to><Address><adrs>ann@example.com</adrs></Address></h:to>\n"+mailContent),
		exampleMessage("  <h:to><Address><adrs>mailto:ann@example.com</adrs></Address></h:to>\n"+mailContent)),
	errorRule("mail-content", "The content of an Email+XML document is missing, doubled or not last.",
		"A message has a `content` attribute or a last `content` element, and a `cid:` names a part of the same file.",
		exampleMessage(mailContent+mailSubject), exampleMessage(mailSubject+mailContent)),
	errorRule("mail-syntax", "The MIME structure around an Email+XML document is broken.",
		"This concerns the `multipart/related` form. A missing last boundary is a warning.", "", ""),
}

var mailGuess = &rule{Rule: Rule{
	Name: "mail-guess", Severity: diag.Warning,
	Summary: "Something in a message had to be guessed.",
	Details: "In the `multipart/related` form of Email+XML, `start=` names no part, and the first was taken.",
}}

var mailOldDraft = &rule{Rule: Rule{
	Name: "mail-old-draft", Severity: diag.Note,
	Summary: "An Email+XML document is in the vocabulary of draft -00.",
	Details: "All commands read it. `sievexml mail to-xml` upgrades it.",
}}
