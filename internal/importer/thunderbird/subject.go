package thunderbird

// Thunderbird compares the first Subject, after normalising reply prefixes such as "RE[2]: Re:" to "Re: ".

import (
	"strings"

	"github.com/sievexml/sievexml/internal/importer/rule"
	"github.com/sievexml/sievexml/internal/text/strutil"
	"github.com/sievexml/sievexml/sieve"
)

const (
	reply       = "re: "
	replyCount  = `(\[[0-9]*]|\([0-9]*\))`
	replyPrefix = `^(re` + replyCount + `?:[[:space:]]*)+`
	// oddReply finds a prefix that Thunderbird changes.
	oddReply = `^(re: )?re` + replyCount + `:|^re:([^ ]|$| [[:space:]]| re:)`
)

var (
	startsAsReply = strutil.LazyRegexp(replyPrefix)
	shortNumber   = strutil.LazyRegexp(`[0-9]{1,2}`)
)

// subject returns the test for a pattern in the Subject. It handles reply prefixes only if they can affect the result, which is rare.
func (r *translator) subject(p rule.Pattern, wide bool) *sieve.Call {
	field := rule.Header("subject")
	test := r.folded(field, p, wide)
	tooMany, tooFew := differenceInReplies(p)
	rest := afterReply(p)
	switch {
	case wide && tooFew && r.Server.Has("regex"):
		return rule.AnyOf(test, field.Match("regex", replyPrefix+strings.ReplaceAll(rest, " ", `[[:space:]]+`)))
	case wide && tooFew:
		return rule.AnyOf(test, mayBeReply())
	case wide:
		return test
	case tooMany && r.Server.Has("regex"):
		test = rule.AllOf(test, rule.Not(field.Match("regex", oddReply)))
	case tooMany:
		test = rule.AllOf(test, rule.Not(mayBeReply()))
	case tooFew && r.shields && r.Server.Has("regex"):
		test = rule.AnyOf(test, field.Match("regex", replyPrefix+rest))
	}
	return r.onlyOne(test, "subject", false)
}

func mayBeReply() *sieve.Call {
	return rule.Header("subject").Match("matches", "re:*", "re[*]:*", "re(*):*")
}

// afterReply returns the regular expression that the rest of a subject must match after its reply prefix.
func afterReply(p rule.Pattern) string {
	text := strings.Join(p, "")
	for at := range len(reply) {
		overlap := min(len(reply)-at, len(text))
		if strutil.LowerASCII(text[:overlap]) == reply[at:at+overlap] {
			text = text[overlap:]
			break
		}
	}
	if p[len(p)-1] != "" {
		return rule.QuoteRegex(text) + "$"
	}
	return rule.QuoteRegex(text)
}

// differenceInReplies tries a pattern on sample reply subjects built from it. TooMany says that some subject matches only as written, and
// tooFew that some subject matches only after Thunderbird has normalised its prefix.
func differenceInReplies(p rule.Pattern) (tooMany, tooFew bool) {
	const longestPrefix = 24
	text := strutil.LowerASCII(strings.Join(p, ""))
	if len(text) > 2 && text[0] != ' ' && !strings.ContainsAny(text, ":[]()") { // no part of it fits into a prefix
		return false, false
	}
	finds := func(subject string) bool {
		switch fromStart, toEnd := p[0] != "", p[len(p)-1] != ""; {
		case fromStart && toEnd:
			return subject == text
		case fromStart:
			return strings.HasPrefix(subject, text)
		case toEnd:
			return strings.HasSuffix(subject, text)
		}
		return strings.Contains(subject, text)
	}
	number := shortNumber().FindString(text)
	for _, first := range []string{"", reply} {
		for _, prefix := range []string{"re:", "re: ", "re:  ", "re[" + number + "]: ", "re(" + number + "): "} {
			for at := range min(len(text), longestPrefix) + 1 {
				written := strings.TrimSpace(first + prefix + text[at:])
				asWritten, asChanged := finds(written), finds(startsAsReply().ReplaceAllString(written, reply))
				tooMany, tooFew = tooMany || asWritten && !asChanged, tooFew || asChanged && !asWritten
			}
		}
	}
	return tooMany, tooFew
}
