package linter

import (
	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/sieve"
)

var byteOrderMark = &rule{
	Rule: Rule{
		Name: "byte-order-mark", Severity: diag.Warning, Fixable: true,
		Summary: "The script starts with a byte-order mark, or is saved as UTF-16.",
		Details: "Some Windows editors add the mark, and it cannot be seen. sievexml reads past it, but a server may not: Dovecot " +
			"refuses the script, so it is an error under that profile. `--fix` saves the file as plain UTF-8.",
	},
	run: func(p *pass) {
		var problem *problem
		switch {
		case p.File.XML:
		case p.File.Wide != "":
			problem = p.report(sieve.Span{},
				"this script is saved as %s, and servers read UTF-8; save it as UTF-8 without a byte-order mark", p.File.Wide)
		case p.File.BOM:
			problem = p.report(sieve.Span{},
				"this script starts with a byte-order mark, which servers do not expect; save it as UTF-8 without one")
		}
		if problem != nil && p.Server.RefusesByteOrderMark {
			problem.Severity = diag.Error
		}
	},
}
