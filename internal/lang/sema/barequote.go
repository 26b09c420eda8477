package sema

import (
	"strings"
	"unicode"

	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/sieve"
)

// BareQuoteMessage is what to say at the place that [BareQuote] returns.
const BareQuoteMessage = `this quote ends the string, though the text goes on; write \" for each quote inside a string`

// BareQuote finds the quote that ends a string too early in `vacation "I am "away" today";`,
// which the grammar reads as a command with a test. The command must be one that takes none.
func BareQuote(source string, command *sieve.Call) (at sieve.Span, found bool) {
	for _, arg := range command.Args {
		if arg.Kind != sieve.String || arg.Multiline || arg.End+1 >= command.End {
			continue
		}
		next := rune(source[arg.End])
		wordFollows := len(command.Tests) > 0 &&
			(unicode.IsLetter(next) || next == ' ' && command.Tests[0].Pos == arg.End+1 && strings.HasSuffix(arg.Value, " "))
		if (wordFollows || unicode.IsDigit(next)) && strings.Contains(source[arg.End:command.End], `"`) {
			return sieve.Span{Pos: arg.End - 1, End: arg.End}, true
		}
	}
	return at, false
}

func (c *checker) checkBareQuote(n *Node) {
	if n.Spec == nil || n.Spec.Takes != spec.NoTest || c.File.XML || n.Broken {
		return
	}
	if at, found := BareQuote(c.File.Text, n.Call); found {
		n.Broken = true
		c.errorf(at, "syntax", "%s", BareQuoteMessage)
	}
}
