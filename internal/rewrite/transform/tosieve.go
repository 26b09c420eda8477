package transform

import (
	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/lang/syntax"
	"github.com/sievexml/sievexml/internal/xml/libxml"
	"github.com/sievexml/sievexml/internal/xml/xmldoc"
	"github.com/sievexml/sievexml/internal/xml/xmlform"
	"github.com/sievexml/sievexml/internal/xml/xslt"
	"github.com/sievexml/sievexml/sieve"
)

// exactScript runs Appendix D, and warns of each of its bugs that the document meets.
func exactScript(doc *xmldoc.Doc) ([]byte, diag.List) {
	bugs := findBugs(doc)
	for _, loss := range losses(doc, false) {
		if loss.Severity == diag.Warning {
			bugs.findings = append(bugs.findings, loss)
		}
	}
	out, ok, errors := xslt.AppendixD().Apply(doc.Document, nil, xslt.LoadBuiltin)
	switch {
	case ok:
		return out, bugs.findings
	case bugs.mostQuotes > 0:
		return nil, append(bugs.findings, doc.Finding(bugs.mostQuoted, diag.Error, "many-quotes",
			"Appendix D runs out of recursion on the quotes and backslashes in this string; leave out --exact"))
	}
	return nil, stylesheetError(doc, errors)
}

// correctedScript runs the corrected stylesheet.
func correctedScript(doc *xmldoc.Doc) ([]byte, diag.List) {
	findings := losses(doc, false)
	if findings.HasErrors() {
		return nil, findings
	}
	want := xmlform.Decode(doc) // before the stylesheet strips white space from doc
	out, ok, errors := xslt.Corrected().Apply(doc.Document, nil, xslt.LoadBuiltin)
	if !ok {
		return nil, stylesheetError(doc, errors)
	}
	return out, append(findings, verify(doc, want, out)...)
}

// prettyScript prints the document's tree.
func prettyScript(doc *xmldoc.Doc) ([]byte, diag.List) {
	findings := losses(doc, true)
	if findings.HasErrors() {
		return nil, findings
	}
	want := xmlform.Decode(doc)
	out := sieve.Print(want)
	return out, append(findings, verify(doc, want, out)...)
}

func stylesheetError(doc *xmldoc.Doc, errors libxml.Errors) diag.List {
	return diag.List{doc.Finding(doc.Root(), diag.Error, "stylesheet", "the stylesheet failed: "+errors.Error())}
}

// verify parses a script that was written for a document, and reports where it
// differs from the document's own tree.
func verify(doc *xmldoc.Doc, want *sieve.Script, written []byte) diag.List {
	differs := func(at sieve.Span, how string) diag.List {
		return diag.List{doc.File.Errorf(at.Pos, at.Pos+1, "not-representable",
			"nothing was written, because the script would not say what the document does here: %s", how)}
	}
	got, findings := sieve.Parse("", string(written))
	if findings != nil {
		return differs(want.Span, findings[0].Message)
	}
	if first, same := syntax.FirstDifference(&want.Block, &got.Block); first != nil {
		return differs(first.Span, "this command changes")
	} else if !same {
		return differs(want.Span, "it has more commands")
	}
	wanted, comments := syntax.Comments(&want.Block), syntax.Comments(&got.Block)
	// The stylesheet also writes the empty displayblock that stands for an empty block.
	at := 0
	for _, c := range wanted {
		for at < len(comments) && !sameComment(c, comments[at]) && xmlform.CommentForm(comments[at]) >= xmlform.BlockStart {
			at++
		}
		if at == len(comments) || !sameComment(c, comments[at]) {
			return differs(c.Span, "this comment changes")
		}
		at++
	}
	return nil
}

// sameComment compares plain comments by their text. Markup is laid out in more than one way.
func sameComment(a, b sieve.Comment) bool {
	if form := xmlform.CommentForm(a); form != xmlform.Plain {
		return form == xmlform.CommentForm(b)
	}
	text, plain := xmlform.PlainText(b)
	return plain && a.Text == text
}
