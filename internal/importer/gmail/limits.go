package gmail

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/limits"
	"github.com/sievexml/sievexml/internal/xml/libxml"
	"github.com/sievexml/sievexml/internal/xml/xmldoc"
)

// checkLimits refuses an export at the rule with which it becomes too large to translate.
func checkLimits(export *xmldoc.Doc) diag.List {
	rules, words := 0, 0
	for entry := range export.Root().Elements() {
		if !xmldoc.Is(entry, atomNamespace, "entry") {
			continue
		}
		rules++
		for property := range entry.Elements() {
			words += searchWords(property)
		}
		switch {
		case rules > limits.ExportRules:
			return diag.List{export.Finding(entry, diag.Error, "limit",
				fmt.Sprintf("this export has more than %d rules; import them in several files", limits.ExportRules))}
		case words > limits.SearchWords:
			return diag.List{export.Finding(entry, diag.Error, "limit",
				fmt.Sprintf("the searches up to here have more than %d words; import the rules in several files", limits.SearchWords))}
		}
	}
	return nil
}

// searchWords returns an upper bound on the number of terms in a property, without parsing it.
func searchWords(property libxml.Node) (words int) {
	name, _ := property.Attr("name")
	if !slices.Contains([]string{"from", "to", "subject", "hasTheWord", "doesNotHaveTheWord"}, name) {
		return 0
	}
	value, _ := property.Attr("value")
	separates := func(r rune) bool { return unicode.IsSpace(r) || isQuote(r) || strings.ContainsRune(",|(){}", r) }
	for range strings.FieldsFuncSeq(value+" "+property.Text(), separates) {
		words++
	}
	return words
}
