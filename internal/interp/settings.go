package interp

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/mail/address"
	"github.com/sievexml/sievexml/internal/mail/message"
	"github.com/sievexml/sievexml/internal/text/strutil"
)

// Settings stand for all that a server knows beyond the message. Fill them through
// [AllSettings], which puts names in the form that the tests look for.
type Settings struct {
	Envelope    map[string]string
	Time        time.Time // its location is the local time zone
	Environment map[string]string
	Mailboxes   map[string]bool
	SpecialUses map[string]string // the mailbox for each use
	MailboxIDs  map[string]string // the mailbox for each id
	Metadata    map[string]string // keyed by the mailbox name, if any, followed by the annotation
	Lists       map[string]string // a member on each line
	Spam, Virus Rating
	Seen        []string
	Aliases     []string
	Protected   map[string]string // for a header field, the edits that are refused: add, delete or both
	Separators  string
	Answers     map[string]string
	Limits      Limits
}

// A Rating says how surely a message is spam or has a virus, from 0 to 1.
type Rating func(message.Header) (share float64, tested bool)

// Clone returns settings that can be changed without changing these.
func (s Settings) Clone() *Settings {
	for _, values := range []*map[string]string{&s.Envelope, &s.Environment,
		&s.SpecialUses, &s.MailboxIDs, &s.Metadata, &s.Lists, &s.Answers, &s.Protected} {
		*values = maps.Clone(*values)
	}
	s.Mailboxes, s.Seen, s.Aliases = maps.Clone(s.Mailboxes), slices.Clip(s.Seen), slices.Clip(s.Aliases)
	return &s
}

// isInIMAP reports whether the run is for an event in IMAP, not for a delivery (RFC 6785 §4).
func (s *Settings) isInIMAP() bool {
	for name := range s.Environment {
		if spec.IsIMAPItem(name) {
			return true
		}
	}
	return false
}

func (s *Settings) separators() string { return cmp.Or(s.Separators, "+") }

// A Shape says how many values a setting takes.
type Shape uint8

// The shapes.
const (
	One       Shape = iota
	Many            // a flag that can be repeated; a list in a test file
	Pairs           // NAME=VALUE, repeated; a mapping in a test file
	NamedSets       // NAME=A,B, repeated; a mapping to lists in a test file
)

// A Setting is both a flag of run and a key of a test file.
type Setting struct {
	Name  string
	Shape Shape
	Usage string
	// Set stores one value. Name is used only for Pairs and NamedSets; the value of a NamedSets has one member per line.
	Set func(s *Settings, name, value string) error
}

// Split splits the value of a flag into the name and value that Set takes.
func (s Setting) Split(text string) (name, value string, ok bool) {
	if s.Shape == One || s.Shape == Many {
		return "", text, true
	}
	name, value, ok = strings.Cut(text, "=")
	if s.Shape == NamedSets && strings.Contains(name, "?") { // a list's URI, with a query of its own
		at := strings.LastIndex(text, "=")
		return text[:max(0, at)], text[at+1:], ok
	}
	return name, value, ok
}

// AllSettings lists the settings.
func AllSettings() []Setting {
	return []Setting{
		{"from", One, "the envelope's sender, `ADDR`, or \"\" for a bounce",
			func(s *Settings, _, v string) error { return s.setEnvelope("from", v) }},
		{"to", One, "the envelope's recipient, `ADDR`", func(s *Settings, _, v string) error { return s.setEnvelope("to", v) }},
		{"alias", Many, "another `ADDR` of the user's, for vacation", (*Settings).addAlias},
		{"envelope", Pairs, "another `PART=VALUE` of the envelope, such as auth", (*Settings).setEnvelope},
		{"time", One, "the `TIME` of delivery with the local zone, such as 2026-03-02T09:30:00+01:00", (*Settings).setTime},
		{"environment", Pairs, "an `ITEM=VALUE` for the environment test", func(s *Settings, item, v string) error {
			put(&s.Environment, strutil.LowerASCII(item), v)
			return nil
		}},
		{"mailbox", Many, "the `NAME` of a mailbox that exists", func(s *Settings, _, name string) error {
			s.addMailbox(name)
			return nil
		}},
		{"special-use", Pairs, "a `USE=MAILBOX`, such as Junk=Spam", func(s *Settings, use, name string) error {
			put(&s.SpecialUses, `\`+strutil.LowerASCII(strings.TrimLeft(use, `\`)), s.addMailbox(name))
			return nil
		}},
		{"mailbox-id", Pairs, "an `ID=MAILBOX`", func(s *Settings, id, name string) error {
			put(&s.MailboxIDs, id, s.addMailbox(name))
			return nil
		}},
		{"metadata", Pairs, "an `ANNOTATION=VALUE`, such as /shared/admin=x or INBOX/private/comment=x", (*Settings).setMetadata},
		{"list", NamedSets, "an external list as `NAME=MEMBER,MEMBER`", func(s *Settings, name, members string) error {
			put(&s.Lists, listName(name), members)
			return nil
		}},
		{"spamtest", One, "the `VALUE` of spamtest: 0 to 10, a percentage, or HEADER/LIMIT to read the score", (*Settings).setSpam},
		{"virustest", One, "the `VALUE` of virustest: 0 to 5", func(s *Settings, _, v string) (err error) {
			s.Virus, err = fixedRating(v, 5)
			return err
		}},
		{"seen", Many, "an `ID`, such as a Message-ID, that the duplicate test has seen before", func(s *Settings, _, id string) error {
			s.Seen = append(s.Seen, id)
			return nil
		}},
		{"separator", One, "the `CHARACTERS` that start an address's :detail, if not +", func(s *Settings, _, v string) error {
			s.Separators = v
			return nil
		}},
		{"answer", Pairs, "a `TEST=ANSWER` for what only the server can decide: true, false or output:TEXT", (*Settings).setAnswer},
		{"protect", Pairs, "a `HEADER=EDIT` that the server ignores: add, delete or both", (*Settings).protect},
		{"limit", Pairs, "a `NAME=NUMBER` for one of the server's limits, such as redirects=10", (*Settings).setLimit},
	}
}

// SetFlag takes a setting as the command line gives it. A second list of one name adds to the first.
func (s *Settings) SetFlag(flag, text string) error {
	all := AllSettings()
	at := slices.IndexFunc(all, func(setting Setting) bool { return setting.Name == flag })
	if at < 0 {
		return fmt.Errorf("there is no setting %q", flag)
	}
	name, value, ok := all[at].Split(text)
	if !ok {
		return fmt.Errorf(`it takes NAME=VALUE, and %q has no "="`, text)
	}
	if all[at].Shape == NamedSets {
		value = s.Lists[listName(name)] + strings.ReplaceAll(value, ",", "\n") + "\n"
	}
	return all[at].Set(s, name, value)
}

// howToSet ends a message that asks for a setting.
func howToSet(setting, example string) string {
	if strings.ContainsAny(example, ` \?*&`) {
		example = "'" + example + "'"
	}
	return fmt.Sprintf(`give --%s %s, or "%[1]s:" in a test file`, setting, example)
}

func (s *Settings) setEnvelope(part, value string) error {
	part = strutil.LowerASCII(part)
	var parts []string
	for _, e := range spec.Known().Extensions {
		parts = append(parts, e.EnvelopeParts...)
	}
	if !slices.Contains(parts, part) {
		return fmt.Errorf("the envelope has no part %q; it has %s", part, strings.Join(parts, ", "))
	}
	if _, ok := parsePath(value); !ok && envelopeFallbacks[part] != nil {
		return fmt.Errorf("%q is no address; write it as name@example.com", value)
	}
	put(&s.Envelope, part, value)
	return nil
}

func (s *Settings) addAlias(_, alias string) error {
	if _, err := address.ParseOutbound(alias); err != nil {
		return fmt.Errorf("%q is no address: %w", alias, err)
	}
	s.Aliases = append(s.Aliases, alias)
	return nil
}

func (s *Settings) protect(name, edit string) error {
	if edit != "add" && edit != "delete" && edit != "both" {
		return fmt.Errorf("%q is no edit; write add, delete or both", edit)
	}
	put(&s.Protected, strutil.LowerASCII(name), edit)
	return nil
}

func (s *Settings) setTime(_, value string) error {
	for _, layout := range []string{time.RFC3339, "2006-01-02T15:04:05Z0700",
		"2006-01-02T15:04Z07:00", "2006-01-02T15:04:05", "2006-01-02T15:04", time.DateOnly} {
		if parsed, err := time.ParseInLocation(layout, strings.Replace(value, " ", "T", 1), time.UTC); err == nil {
			s.Time = parsed
			return nil
		}
	}
	return fmt.Errorf("%q is no time; write it as 2026-03-02T09:30:00+01:00", value)
}

func (s *Settings) addMailbox(name string) string {
	put(&s.Mailboxes, MailboxName(name), true)
	return MailboxName(name)
}

func (s *Settings) setMetadata(name, value string) error {
	for at := range len(name) {
		if annotation := strutil.LowerASCII(name[at:]); strings.HasPrefix(annotation, "/private/") ||
			strings.HasPrefix(annotation, "/shared/") {
			put(&s.Metadata, MailboxName(name[:at])+annotation, value)
			return nil
		}
	}
	return fmt.Errorf("%q names no annotation, which starts with /private/ or /shared/", name)
}

func (s *Settings) setSpam(_, value string) (err error) {
	name, limit, fromHeader := strings.Cut(value, "/")
	percent, isPercent := strings.CutSuffix(value, "%")
	switch {
	case fromHeader:
		most, err := strconv.ParseFloat(limit, 64)
		if err != nil || !(most > 0) {
			return errors.New("write the header with the score that is surely spam, as in X-Spam-Score/10")
		}
		s.Spam = scoreIn(name, most)
	case isPercent:
		n, err := strconv.Atoi(percent)
		if err != nil || n < 0 || n > 100 {
			return fmt.Errorf("%q is not from 0%% to 100%%", value)
		}
		s.Spam = func(message.Header) (float64, bool) { return float64(n) / 100, true }
	default:
		s.Spam, err = fixedRating(value, 10)
	}
	return err
}

// scoreIn rates a message by the first number in a header field.
func scoreIn(name string, most float64) Rating {
	number := regexp.MustCompile(`-?[0-9]*\.?[0-9]+`)
	return func(header message.Header) (float64, bool) {
		score, err := strconv.ParseFloat(number.FindString(header.Value(name)), 64)
		return score / most, err == nil
	}
}

func fixedRating(value string, most int) (Rating, error) {
	n, err := strconv.Atoi(value)
	if err != nil || n < 0 || n > most {
		return nil, fmt.Errorf("%q is not a whole number from 0 to %d", value, most)
	}
	return func(message.Header) (float64, bool) { return float64(n-1) / float64(most-1), n > 0 }, nil
}

// outputPrefix starts an answer that is true and fills a variable.
const outputPrefix = "output:"

func (s *Settings) setAnswer(test, answer string) error {
	if answer != "true" && answer != "false" && !strings.HasPrefix(answer, outputPrefix) {
		return fmt.Errorf("%q is no answer; write true, false or %sTEXT", answer, outputPrefix)
	}
	put(&s.Answers, test, answer)
	return nil
}

func (s *Settings) setLimit(name, value string) error {
	limits := map[string]*int{
		"actions": &s.Limits.Actions, "redirects": &s.Limits.Redirects, "notifications": &s.Limits.Notifications,
		"header-size": &s.Limits.HeaderSize, "variable-size": &s.Limits.VariableSize,
	}
	names := slices.Sorted(maps.Keys(limits))
	n, err := strconv.Atoi(value)
	switch {
	case limits[name] == nil:
		return fmt.Errorf("there is no limit %q (there are %s)%s", name, strings.Join(names, ", "), strutil.DidYouMean(name, names))
	case err != nil || n < 0 || n > maxString || n == 0 && name == "variable-size":
		return fmt.Errorf("%q cannot be the limit on %s; write a whole number up to %d", value, name, maxString)
	}
	*limits[name] = cmp.Or(n, None)
	return nil
}
