package linter

import (
	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/solver/inspect"
)

var discardUndone = &rule{
	Rule: Rule{
		Name: "discard-undone", Severity: diag.Warning,
		Summary: "A later rule stores a message that was discarded.",
		Details: "`discard` only cancels the implicit keep (RFC 5228 §4.4), and the script goes on. The finding is a note if only " +
			"some of the discarded mail is stored, since that can be meant." + ordinaryMessages,
		Bad:  "require \"fileinto\";\nif header \"x-spam-flag\" \"YES\" {\n    discard;\n}\nfileinto \"Archive\";\n",
		Good: "require \"fileinto\";\nif header \"x-spam-flag\" \"YES\" {\n    discard;\n    stop;\n}\nfileinto \"Archive\";\n",
	},
	describe: func(p *pass, found inspect.Finding) {
		which := "all"
		if found.Mild {
			which = "some"
		}
		p.reportInspected(p.NameSpan(found.Node), found,
			"the script goes on after discard, and the %s on line %d still stores %s of these messages; add stop",
			found.Other.Name, p.line(found.Other), which)
	},
}
