package linter

import (
	"slices"
	"strings"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/lang/sema"
	"github.com/sievexml/sievexml/internal/text/strutil"
	"github.com/sievexml/sievexml/sieve"
)

var yesInBayes = &rule{
	Rule: Rule{
		Name: "yes-in-bayes", Severity: diag.Warning, Fixable: true,
		Summary: "The verdict is sought anywhere in X-Spam-Status, which also lists the tests.",
		Details: "SpamAssassin writes `No, score=-1.9 tests=BAYES_00` on good mail, and BAYES contains YES. Likewise `autolearn=no` " +
			"on spam contains NO. The verdict is the first word.",
		Bad:  "require \"fileinto\";\nif header :contains \"X-Spam-Status\" \"YES\" {\n    fileinto \"Junk\";\n}\n",
		Good: "require \"fileinto\";\nif header :matches \"X-Spam-Status\" \"YES*\" {\n    fileinto \"Junk\";\n}\n",
	},
	fixRisk: anyEffect,
	visitKeys: func(p *pass, t *keyTest) {
		if t.source != "header" {
			return
		}
		for _, k := range t.keys {
			for _, choice := range t.choices(k) {
				checkVerdictKey(p, t, choice)
			}
		}
	},
}

func isSpamStatus(header sieve.Arg) bool {
	return strings.HasSuffix(strutil.LowerASCII(header.Value), "-spam-status")
}

// listsSpamTests reports whether a header lists the names of spam tests without a verdict in front.
func listsSpamTests(header sieve.Arg) bool {
	return containsName(sema.Value{header}, "x-spam-report", "x-spam-tests", "x-spam-hits", "x-spamd-result")
}

func checkVerdictKey(p *pass, t *keyTest, k key) {
	if !k.openStart || !k.openEnd || len(k.text) > len("yes") {
		return
	}
	folds := t.Comparator() != "i;octet"
	seeksYes, seeksNo := k.text == "YES" || folds && strings.EqualFold(k.text, "yes"), k.text == "no" ||
		folds && strings.EqualFold(k.text, "no")
	switch {
	case !seeksYes && !seeksNo:
	case slices.ContainsFunc(t.headers, isSpamStatus):
		other := "No, tests=BAYES_00"
		if seeksNo {
			other = "Yes, autolearn=no"
		}
		found := p.report(k.Span, "this is also true of SpamAssassin's %q; write :matches %q", other, k.text+"*")
		if len(t.headers) == 1 && t.Tag("comparator") == nil {
			found.Fix = p.replaceComparison(t, "matches", k.text+"*")
		}
	case seeksYes && slices.ContainsFunc(t.headers, listsSpamTests):
		p.report(k.Span, "this header lists the tests, so this is also true of good mail with BAYES_00; test X-Spam-Flag instead")
	}
}
