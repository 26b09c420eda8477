package linter

import (
	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/text/textpos"
)

var profileHint = &rule{
	Rule: Rule{
		Name: "profile-hint", Severity: diag.Note,
		Summary: "The script is Fastmail's, and no profile is chosen.",
		Details: "It has `jmapquery`, a header that Fastmail adds, or a heading that Fastmail generates. That profile knows " +
			"Fastmail's extensions, and the `require` that Fastmail puts above your rules. Choose it with `--profile fastmail`, or " +
			"`profile: fastmail` in `.sievexml.yaml`.",
		Bad:  "if header :matches \"X-Spam-Known-Sender\" \"yes*\" {\n    stop;\n}\n",
		Good: "# sievexml: disable-file profile-hint\nif header :matches \"X-Spam-Known-Sender\" \"yes*\" {\n    stop;\n}\n",
	},
	run: func(p *pass) {
		if clue := p.Clue; clue != nil && !p.Server.HasCapabilityList() {
			p.report(clue.Span, "%s tells that this script is %s's; check it with --profile %s, or set that profile in .sievexml.yaml",
				textpos.Truncate(clue.Name), clue.Profile.Title, clue.Profile.Name)
		}
	},
}
