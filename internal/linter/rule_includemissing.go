package linter

import (
	"cmp"
	"path/filepath"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/lang/include"
	"github.com/sievexml/sievexml/internal/lang/sema"
	"github.com/sievexml/sievexml/internal/text/textpos"
)

var includeMissing = &rule{
	Rule: Rule{
		Name: "include-missing", Severity: diag.Warning,
		Summary: "The repository has no script of the name that include gives.",
		Details: "The script may well be on the server alone, so the rule is quiet unless something says where scripts live: the " +
			"folder that `.sievexml.yaml` sets for personal or global scripts, another include that finds its script under those " +
			"settings, or a script of nearly that name beside the file. An `:optional` script may be missing. The examples are a file " +
			"called main.sieve.",
		Bad:  "require \"include\";\ninclude :once \"mian\";\n",
		Good: "require \"include\";\ninclude :once \"main\";\n",
	},
	run: func(p *pass) {
		keptHere := false // the settings' repository holds a script that this one includes
		p.eachInclude(func(_ *sema.Node, resolver *include.Resolver, name string, global bool) {
			keptHere = keptHere || !global && p.target.settings.Root != "" && len(resolver.Candidates(p.target.name, name, global)) > 0
		})
		p.eachInclude(func(n *sema.Node, resolver *include.Resolver, name string, global bool) {
			folder := resolver.Folder(global)
			if n.Tag("optional") != nil || global && folder == "" || len(resolver.Candidates(p.target.name, name, global)) > 0 {
				return
			}
			hint := resolver.Hint(p.target.name, name, global)
			if folder == "" && !keptHere && hint == "" {
				return
			}
			where := "beside this file"
			if folder != "" {
				where = "in " + filepath.Base(folder) + "/"
			} else if resolver.Root != "" {
				where = "in the repository"
			}
			advice := cmp.Or(hint, "; add it, or write include :optional")
			p.report(n.Params[0][0].Span, "there is no script %q %s%s", textpos.Truncate(name), where, advice)
		})
	},
}
