package managesieve

import (
	"fmt"
	"strings"

	"github.com/sievexml/sievexml/internal/text/escape"
)

const hidden = "<hidden>"

// redact hides the password, and what was made from it, in text from the server.
func (c *Client) redact(text string) string {
	for _, secret := range c.secrets {
		text = strings.ReplaceAll(text, secret, hidden)
	}
	return text
}

func (c *Client) trace(prefix, text string) {
	if c.options.Trace != nil {
		_, _ = fmt.Fprintln(c.options.Trace, prefix, escape.Line(text)) // a lost trace must not stop a push halfway
	}
}

func (c *Client) traceLine(l line) {
	if c.options.Trace == nil {
		return
	}
	words := []string{l.raw}
	if !l.malformed {
		words = nil
		for _, t := range l.tokens {
			if t.kind == str {
				t.text = `"` + t.text + `"`
			}
			words = append(words, t.text)
		}
	}
	c.trace("S:", strings.NewReplacer("( ", "(", " )", ")").Replace(c.redact(strings.Join(words, " "))))
}
