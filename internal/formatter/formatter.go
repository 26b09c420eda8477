// Package formatter lays a filter out in the one style, which docs/fmt.md describes.
package formatter

import (
	"bytes"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/lang/sema"
	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/lang/syntax"
	"github.com/sievexml/sievexml/internal/parse"
	"github.com/sievexml/sievexml/internal/text/source"
	"github.com/sievexml/sievexml/sieve"
)

// File returns a filter in Sieve or XML in the style, and in the encoding
// that it was saved in. If the findings have errors, there is no output.
func File(xml parse.XMLSupport, file *source.File) ([]byte, diag.List) {
	saved := file.Saved
	if saved == nil { // it was given as text
		saved = []byte(file.Text)
	}
	format := formatScript
	if file.XML {
		format = xml.Indent
	}
	text, tree, findings := format(file)
	switch {
	case tree == nil:
		return nil, findings
	case text == file.Text:
		return saved, findings
	}
	if at, same := sameFilter(xml, tree, source.FromText(file.Name, text)); !same {
		return nil, diag.List{file.Errorf(at.Pos, at.Pos+1, "not-representable",
			"the file is left as it is, because formatting would change what it says here; please report this as a bug")}
	}
	out, err := file.Encode(text)
	if err != nil {
		return nil, diag.List{file.Errorf(0, 0, "encoding", "%v", err)}
	}
	// Some encodings have two codes for a character, and a server compares bytes.
	if back, _ := file.Encode(file.Text); !file.XML && !bytes.Equal(back, saved) {
		return nil, diag.List{
			file.Errorf(0, 0, "encoding", "writing this encoding would change some of the file's strings; save it as UTF-8"),
		}
	}
	return out, findings
}

// formatScript returns the new text and the tree of the old, which is nil after an error.
func formatScript(file *source.File) (string, *sieve.Script, diag.List) {
	tree, findings := sieve.Parse(file.Name, file.Text)
	if findings != nil {
		return "", nil, findings
	}
	findings = unescapedQuotes(file, tree)
	if findings != nil {
		return "", nil, findings
	}
	return string(sieve.Print(tree)), tree, syntaxWarnings(file, tree)
}

// unescapedQuotes finds the replies whose text would get spaces around its quotes, since a part of it reads as a test.
func unescapedQuotes(file *source.File, tree *sieve.Script) (findings diag.List) {
	tree.Walk(func(c *sieve.Command) {
		if !spec.Command(c.Name).Does.Has(spec.Replies | spec.Refuses) {
			return
		}
		if at, found := sema.BareQuote(file.Text, &c.Call); found {
			findings = append(findings, file.Errorf(at.Pos, at.End, "syntax", "%s", sema.BareQuoteMessage))
		}
	})
	return findings
}

// syntaxWarnings warns where the grammar takes a command for a test of the one before,
// as after a lost semicolon. Once both are on one line, that is harder to see.
func syntaxWarnings(file *source.File, tree *sieve.Script) diag.List {
	suspect := false
	tree.Walk(func(c *sieve.Command) { suspect = suspect || len(c.Tests) > 0 && c.Name != "if" && c.Name != "elsif" })
	if !suspect {
		return nil
	}
	return parse.Warnings(file.File, tree)
}

// sameFilter reads the new text again, and returns where it first departs from the tree.
func sameFilter(xml parse.XMLSupport, want *sieve.Script, file *source.File) (at sieve.Span, same bool) {
	got, findings := parse.Filter(xml, file)
	if findings != nil {
		return want.Span, false
	}
	if first, same := syntax.FirstDifference(&want.Block, &got.Block); first != nil {
		return first.Span, false
	} else if !same {
		return want.Span, false
	}
	wanted, comments := syntax.Comments(&want.Block), syntax.Comments(&got.Block)
	for i, c := range wanted {
		if i >= len(comments) || c.Text != comments[i].Text || c.Bracket != comments[i].Bracket {
			return c.Span, false
		}
	}
	return want.Span, len(wanted) == len(comments)
}
