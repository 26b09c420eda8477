package lsp

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/formatter"
	"github.com/sievexml/sievexml/internal/lsp/protocol"
	"github.com/sievexml/sievexml/internal/project/bundle"
	"github.com/sievexml/sievexml/internal/text/source"
	"github.com/sievexml/sievexml/internal/xml/xmlsupport"
	"github.com/sievexml/sievexml/sieve"
)

// format gives what fmt prints. The client's options count for nothing, since there is one style.
func (s *server) format(d *document, _ *protocol.DocumentParams) (any, error) {
	p := s.projectOf(d, d.Text())
	if p.kind != filterKind {
		return nil, nil
	}
	formatted, findings := formatter.File(xmlsupport.Libxml, source.FromText(d.name(), d.Text()))
	if err := cmp.Or(p.whyNotAlone(), p.firstError(findings)); err != nil {
		return nil, fmt.Errorf("the file is left as it is: %w", err)
	}
	return d.textEdits(changedLines(d.Text(), string(formatted))), nil
}

// whyNotAlone returns why a part of a bundle cannot be formatted on its own, or nil.
func (p *project) whyNotAlone() error {
	for _, b := range p.Bundles {
		joined, findings, err := bundle.Read(b, p.read)
		if err != nil || findings != nil {
			return cmp.Or(err, p.firstError(findings))
		}
		tree, findings := sieve.Parse(joined.Name, joined.Text)
		if findings != nil {
			return p.firstError(diag.List{joined.RelocateWithLines(findings[0])})
		}
		if reason := bundle.Entangled(joined, tree)[b.Index(p.doc.real)]; reason != "" {
			return errors.New(reason)
		}
	}
	return nil
}

func (p *project) firstError(findings diag.List) error {
	for _, f := range findings {
		switch {
		case f.Severity != diag.Error:
		case f.File == p.doc.name():
			return fmt.Errorf("line %d: %s", f.Line, f.Message)
		default:
			return fmt.Errorf("line %d of %s: %s", f.Line, f.File, f.Message)
		}
	}
	return nil
}
