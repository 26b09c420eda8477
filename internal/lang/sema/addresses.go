package sema

import (
	"cmp"
	"slices"
	"strings"
	"unicode"

	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/mail/address"
	"github.com/sievexml/sievexml/internal/text/strutil"
	"github.com/sievexml/sievexml/internal/text/textpos"
	"github.com/sievexml/sievexml/sieve"
)

func (c *checker) checkAddress(arg *sieve.Arg) {
	if _, err := address.ParseOutbound(arg.Value); err != nil {
		c.errorf(arg.Span, "invalid-address", "%q is no valid address: %v", textpos.Truncate(arg.Value), err)
	}
}

// checkAddressHeader checks a header of the address test. Which ones a server takes is
// its own choice (RFC 5228 §5.1), but some surely hold no address.
func (c *checker) checkAddressHeader(arg *sieve.Arg) {
	switch name, taken := strings.ToLower(arg.Value), c.Server.AddressHeaders; {
	case slices.Contains(taken, name):
	case taken != nil:
		unless := ""
		if setting := c.Server.AddressHeadersSetting; setting != "" {
			unless = " unless " + setting + " is off"
		}
		c.errorf(arg.Span, "invalid-value", "%s's address test does not take the header %q%s%s",
			c.Server.Title, textpos.Truncate(arg.Value), unless, cmp.Or(strutil.DidYouMean(name, taken), "; use the header test"))
	case slices.Contains([]string{"subject", "date", "received", "list-id", "content-type"}, name):
		c.warnf(arg.Span, "doubtful-value", "the %s header holds no address, and some servers refuse this; use the header test", arg.Value)
	}
}

func (c *checker) checkEnvelopePart(n *Node, arg *sieve.Arg) {
	name := strings.ToLower(arg.Value)
	var known []string
	for _, e := range c.Server.Extensions {
		if slices.Contains(e.EnvelopeParts, name) {
			c.useCapability(e.Capability, arg.Span, "this envelope part")
			if part := n.TagInGroup(spec.AddressPart, ""); part != "" && name != "from" && name != "to" {
				c.errorUnlessf(c.Server.TakesAnyEnvelopePart, arg.Span, "tags",
					"the envelope part %q is not an address; remove :%s", arg.Value, part)
			}
			return
		} else if c.enabled[e.Capability] {
			known = append(known, e.EnvelopeParts...)
		}
	}
	if !c.UsesUnknownExtension {
		c.errorf(arg.Span, "invalid-value", "the envelope has no part %q (it has %s); for a header, use the address test",
			textpos.Truncate(arg.Value), strings.Join(known, ", "))
	}
}

func (c *checker) checkNotifyValue(n *Node, holds spec.Content, arg *sieve.Arg) {
	uri := n.Params[0].Text()
	if c.HasRefs(uri) {
		return
	}
	rest, isMail := address.CutMailto(uri)
	switch scheme, _, hasScheme := strings.Cut(uri, ":"); {
	case holds == spec.NotifyFrom:
		if isMail {
			c.checkAddress(arg)
		}
	case holds == spec.NotifyOption:
		// RFC 5435 §3.5
		name, value, ok := strings.Cut(arg.Value, "=")
		if !ok || !isWord(name, "._-") || strings.ContainsAny(value, "\r\n") {
			c.errorf(arg.Span, "invalid-value", `%q is no valid option; write "name=value"`, textpos.Truncate(arg.Value))
		}
	case isMail:
		if recipients, err := address.MailtoRecipients(rest); err != nil {
			c.errorf(arg.Span, "invalid-address", "this is no valid mailto: URI: %v", err)
		} else if to, _, _ := strings.Cut(rest, "?"); c.Server.MailtoWithoutCommas && strings.Contains(to, ",") {
			c.refusef(arg.Span, "invalid-address", "takes no plain comma between the addresses of a mailto: URI; write it as %%2C")
		} else if len(recipients) == 0 {
			c.warnf(arg.Span, "doubtful-value", "this mailto: URI names nobody to notify")
		}
	case !hasScheme || !isWord(scheme, "+.-") || scheme[0] <= '9' || strings.ContainsAny(uri, " \t\n"):
		c.errorf(arg.Span, "invalid-address", `%q is no URI; write the method as "mailto:ann@example.com"`, textpos.Truncate(uri))
	case c.Server.HasQuirk(spec.RefusesUnknownMethod):
		c.refusef(arg.Span, "unsupported", "only notifies by mailto:, not by %s:", textpos.Truncate(scheme))
	}
}

// checkDraftNotify checks the draft form of notify on a server that notifies only by mail, where :options lists the recipients.
func (c *checker) checkDraftNotify(n *Node) {
	if n.Spec.Capability != "notify" || !c.Server.HasQuirk(spec.RefusesUnknownMethod) {
		return
	}
	if method := n.TagValue("method"); method != nil && strings.ToLower(method.Text()) != "mailto" {
		c.refusef(method[0].Span, "unsupported", `only has the method "mailto", with the recipients as :options`)
		return
	}
	for _, recipient := range n.TagValue("options") {
		if !c.HasRefs(recipient.Value) {
			c.checkAddress(&recipient)
		}
	}
}

// strictAddressMistake returns why a server with StrictAddresses refuses an address, or "".
func strictAddressMistake(text string) string {
	text = strings.Map(func(r rune) rune {
		if r > unicode.MaxASCII {
			return 'x'
		}
		return r
	}, text)
	if _, err := address.ParseOutbound(text); err != nil {
		return err.Error()
	}
	name, bare, bracketed := strings.Cut(withoutQuotesAndComments(text), "<")
	if !bracketed {
		name, bare = "", name
	}
	local, _, _ := strings.Cut(bare, "@")
	switch local = strings.TrimSpace(local); {
	case bracketed && strings.TrimSpace(name) == "":
		return "angle brackets need a name in front; remove them"
	case strings.Contains(name, "."):
		return "a name with a dot in it goes in quotes"
	case strings.HasPrefix(local, ".") || strings.HasSuffix(local, ".") || strings.Contains(local, ".."):
		return `each dot before the "@" stands between two words`
	}
	return ""
}

// withoutQuotesAndComments drops the comments of an address, and puts a letter for each quoted character.
func withoutQuotesAndComments(text string) string {
	var out strings.Builder
	quoted, depth := false, 0
	for at := 0; at < len(text); at++ {
		switch c := text[at]; {
		case c == '"' && depth == 0:
			quoted = !quoted
		case c == '\\':
			at++
		case quoted:
			out.WriteByte('x')
		case c == '(':
			depth++
		case c == ')':
			depth--
		case depth == 0:
			out.WriteByte(c)
		}
	}
	return out.String()
}

// isWord reports whether text consists of ASCII letters, digits and, except at its start, characters from marks.
func isWord(text, marks string) bool {
	for i, r := range text {
		if (r|0x20 < 'a' || r|0x20 > 'z') && (r < '0' || r > '9') && (i == 0 || !strings.ContainsRune(marks, r)) {
			return false
		}
	}
	return text != ""
}
