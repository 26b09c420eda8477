package include

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sievexml/sievexml/internal/text/textpos"
)

// A Guess is an included script outside the including file's folder that was chosen only because no other script has its name. It may
// belong to another account.
type Guess struct {
	From, Name, Path string
	Global           bool
}

func (g Guess) String() string {
	key := "personal"
	if g.Global {
		key = "global"
	}
	return fmt.Sprintf(`%s includes %q, which is not beside it, so %s was taken on a guess; name the right folder as "include: {%s: FOLDER}" in .sievexml.yaml`,
		g.From, textpos.Truncate(g.Name), g.Path, key)
}

// Guesses returns the guesses that the resolver has made so far, in a stable order.
func (r *Resolver) Guesses() (guesses []Guess) {
	for guess := range r.guesses.Range {
		guesses = append(guesses, guess.(Guess))
	}
	slices.SortFunc(guesses, func(a, b Guess) int { return strings.Compare(a.String(), b.String()) })
	return guesses
}
