package linter

import (
	"strings"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/lang/sema"
	"github.com/sievexml/sievexml/internal/text/strutil"
	"github.com/sievexml/sievexml/sieve"
)

// A line that is almost a lone dot, the end of its command, and the start of another text.
var unclosedText = strutil.LazyRegexp(`(?im)^[\t ]*(\.)[\t \x{a0}]*\s*;(?s:.*)\btext:[\t ]*(#.*)?\r?$`)

var textRunsOn = &rule{
	Rule: Rule{
		Name: "text-runs-on", Severity: diag.Warning,
		Summary: "A text: misses its end, and takes in the commands up to the next one.",
		Details: "Only a dot alone on its line ends it. With a space or a `;` beside the dot the script may still load, and then " +
			"sends its own rules as the reply.",
		Bad:  "require \"reject\";\nif size :over 9M {\n    reject text:\nToo large.\n.;\n} else {\n    reject text:\nClosed.\n.\n;\n}\n",
		Good: "require \"reject\";\nif size :over 9M {\n    reject text:\nToo large.\n.\n;\n} else {\n    reject text:\nClosed.\n.\n;\n}\n",
	},
	visit: func(p *pass, n *sema.Node) {
		for _, value := range n.Values {
			for _, arg := range value {
				if !arg.Multiline || p.File.XML || !strings.Contains(arg.Value, ";") {
					continue
				}
				if at := unclosedText().FindStringSubmatchIndex(p.File.Text[arg.Pos:arg.End]); at != nil {
					p.report(sieve.Span{Pos: arg.Pos + at[2], End: arg.Pos + at[3]},
						"this dot does not end the text:, so the commands below are part of the text; "+
							"leave the dot alone on its line, with no space before or after it")
				}
			}
		}
	},
}
