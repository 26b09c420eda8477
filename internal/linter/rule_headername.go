package linter

import (
	"strings"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/lang/sema"
	"github.com/sievexml/sievexml/internal/mail/address"
	"github.com/sievexml/sievexml/internal/text/textpos"
)

var headerName = &rule{
	Rule: Rule{
		Name: "header-name", Severity: diag.Warning,
		Summary: "No header can have this name.",
		Details: "A name is printable ASCII without a colon or a space. A test of any other never matches (RFC 5228 §2.4.2.2).",
		Bad:     "if header :contains \"Subject:\" \"sale\" {\n    discard;\n}\n",
		Good:    "if header :contains \"Subject\" \"sale\" {\n    discard;\n}\n",
	},
	visit: func(p *pass, n *sema.Node) {
		if n.Name == "address" && p.Server.AddressHeaders != nil || n.Name != "exists" && p.Server.ChecksHeaderNames {
			return // package sema reports this as an error
		}
		names := headerNames(n)
		if names == nil {
			names = n.TagValue("header")
		}
		for _, name := range names {
			if address.IsFieldName(name.Value) || !p.isConstant(name.Value) {
				continue
			}
			advice := "a name is printable ASCII without a colon or space"
			if trimmed := strings.Trim(name.Value, ": \t"); address.IsFieldName(trimmed) {
				advice = `write "` + textpos.Truncate(trimmed) + `"`
			} else if strings.Contains(trimmed, ",") {
				advice = `several names go in a list: ["to", "cc"]`
			}
			p.report(name.Span, "no header is called %q, so this never matches; %s", textpos.Truncate(name.Value), advice)
		}
	},
}
