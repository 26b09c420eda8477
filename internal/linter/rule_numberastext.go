package linter

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/lang/sema"
	"github.com/sievexml/sievexml/internal/text/textedit"
	"github.com/sievexml/sievexml/internal/text/textpos"
	"github.com/sievexml/sievexml/sieve"
)

var numberAsText = &rule{
	Rule: Rule{
		Name: "number-as-text", Severity: diag.Warning, Fixable: true,
		Summary: "A number or a count is compared as text.",
		Details: "Without `:comparator \"i;ascii-numeric\"`, `:value` and `:count` compare letter by letter, so 2 is above 10. Values " +
			"of a fixed width, such as the parts of a date or X-Priority, are let through. `--fix` adds the comparator to a count or a " +
			"`spamtest`. It leaves a header to you, whose number may be negative (see negative-number).",
		Bad: "require [\"fileinto\", \"relational\"];\nif address :count \"gt\" \"to\" \"10\" {\n    fileinto \"Bulk\";\n}\n",
		Good: "require [\"fileinto\", \"relational\", \"comparator-i;ascii-numeric\"];\n" +
			"if address :count \"gt\" :comparator \"i;ascii-numeric\" \"to\" \"10\" {\n    fileinto \"Bulk\";\n}\n",
	},
	fixRisk:             anyEffect,
	fixNeedsWholeScript: true,
	combineFixes:        addNumericComparators,
	visitKeys: func(p *pass, t *keyTest) {
		if t.match != "value" && (t.match != "count" || p.Server.CountNeedsNumeric) || t.Comparator() == numericComparator {
			return
		}
		if relation := t.relation(); relation == "eq" || relation == "ne" {
			return
		}
		for _, k := range t.keys {
			whole, _, _ := strings.Cut(k.Value, ".")
			if !isNumber(k.Value) || whole[0] == '0' || k.Value == "1" || !variesInWidth(p, t, len(whole)) {
				continue // a leading zero suggests a fixed width, and against "1" text and numeric order agree
			}
			example := fmt.Sprintf("9 is above %s", textpos.Truncate(k.Value))
			if len(whole) == 1 {
				example = fmt.Sprintf("10 is below %s", textpos.Truncate(k.Value))
			}
			if whole == "1" || whole[0] == '9' && len(whole) > 1 {
				example = "2 is above 10"
			}
			p.report(k.Span, "this compares as text, where %s; add :comparator %q",
				example, numericComparator).Fix = numericComparatorFix(p, t)
			return
		}
	},
}

const numericComparator = "i;ascii-numeric"

func isNumber(text string) bool {
	whole, fraction, _ := strings.Cut(text, ".")
	return whole != "" && strings.Trim(whole, "0123456789") == "" && strings.Trim(fraction, "0123456789") == ""
}

// variesInWidth reports whether the tested value may have a different number of digits than the key.
func variesInWidth(p *pass, t *keyTest, digits int) bool {
	switch {
	case t.match == "count" && digits > 1:
		return true
	case t.match == "count" && t.Name == "header": // against a one-digit key, only a count of ten or more goes wrong
		return !t.onlyHeaders("from", "sender", "reply-to", "to", "cc", "subject", "date", "message-id")
	case t.match == "count":
		return t.Name == "address" && !t.onlyHeaders("from", "sender", "reply-to")
	case t.Name == "string":
		return slices.ContainsFunc(t.Params[0], func(source sieve.Arg) bool {
			v := p.known().valueOf(t.Node, source.Value)
			whole, _, _ := strings.Cut(v.text, ".")
			return v.isLength || v.isConstant && isNumber(v.text) && len(whole) != digits ||
				v.capturedBy != nil && holdsAmount(v.capturedBy, digits)
		})
	}
	return holdsAmount(t.Node, digits)
}

// holdsAmount reports whether a test looks at a number that is not of a fixed width.
func holdsAmount(test *sema.Node, digits int) bool {
	return test.Name == "spamtest" || test.Name == "header" && slices.ContainsFunc(headerNames(test), func(header sieve.Arg) bool {
		name := strings.ToLower(header.Value)
		return !containsAny(name, "date", "time", "year", "code", "version", "received") &&
			(digits > 1 || !containsAny(name, "priority", "-scl", "-bcl", "-pcl"))
	})
}

func numericComparatorFix(p *pass, t *keyTest) []textedit.Edit {
	const capability = "comparator-" + numericComparator
	if p.File.XML || t.Tag("comparator") != nil || t.match != "count" && t.Name != "spamtest" || !p.Server.Has(capability) ||
		slices.ContainsFunc(t.keys, func(k key) bool { return strings.Trim(k.Value, "0123456789") != "" }) {
		return nil
	}
	at := t.TagValue(t.match)[0].End
	edits := []textedit.Edit{{Pos: at, End: at, Text: ` :comparator "` + numericComparator + `"`}}
	if !p.Enabled(capability) {
		edits = append(edits, addCapabilities(p, capability)...)
	}
	return edits
}

// addNumericComparators requires the comparator once for all the tests.
func addNumericComparators(_ *pass, found []problem) (edits []textedit.Edit, fixed []problem) {
	edits = slices.Clone(found[0].Fix)
	for _, problem := range found[1:] {
		edits = append(edits, problem.Fix[0])
	}
	return edits, found
}
