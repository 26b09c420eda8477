package thunderbird

// This file turns a condition into a test. nsMsgSearchTerm.cpp defines each term, and importtest/thunderbird.json records what Thunderbird
// matches.
//
// Few terms have an exact counterpart, so each has a narrow test, which matches a subset of what Thunderbird matches, and a wide test,
// which matches a superset. A negation swaps the two.

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/sievexml/sievexml/internal/importer/rule"
	"github.com/sievexml/sievexml/internal/mail/address"
	"github.com/sievexml/sievexml/internal/text/strutil"
	"github.com/sievexml/sievexml/internal/text/textpos"
	"github.com/sievexml/sievexml/sieve"
)

// maxChanges is how often a condition may change between AND and OR, within the nesting that Dovecot allows.
const maxChanges = 20

var errOperator = errors.New("this field and operator have no counterpart in Sieve")

// join combines the tests for the terms from left to right: AND does not bind tighter than OR.
func join(terms []term, tests []*sieve.Call) (*sieve.Call, error) {
	joined, changes := tests[0], 0
	for start := 1; start < len(terms); changes++ {
		end := start
		for end < len(terms) && terms[end].or == terms[start].or {
			end++
		}
		if changes > maxChanges {
			return nil, fmt.Errorf("the condition changes between AND and OR more than %d times", maxChanges)
		}
		members := append([]*sieve.Call{joined}, tests[start:end]...)
		if terms[start].or {
			joined = rule.AnyOf(members...)
		} else {
			joined = rule.AllOf(gatherExclusions(members)...)
		}
		start = end
	}
	return joined, nil
}

// gatherExclusions makes one test of all that say "none of these", so that their keys come together.
func gatherExclusions(tests []*sieve.Call) (gathered []*sieve.Call) {
	var excluded []*sieve.Call
	for _, test := range tests {
		if test.Name == "not" && test.Tests[0].Name == "anyof" {
			excluded = append(excluded, test.Tests[0])
		} else {
			gathered = append(gathered, test)
		}
	}
	return append(gathered, rule.Not(rule.AnyOf(excluded...)))
}

// condition returns the test for a rule, or nil if some term cannot be translated. Bound is a test that matches at least all the arriving
// mail that the rule matches.
func (r *translator) condition(line attribute) (test, bound *sieve.Call) {
	terms, err := parseCondition(line.value)
	if err != nil {
		r.remark(rule.SwitchedOff, line, err.Error())
		return nil, rule.Constant(true)
	}
	tests, bounds, complete := make([]*sieve.Call, len(terms)), make([]*sieve.Call, len(terms)), true
	for i, t := range terms {
		var note string
		tests[i], note, err = r.term(t, false)
		if err != nil {
			r.remark(rule.SwitchedOff, line, fmt.Sprintf("%q: %v", textpos.Truncate(strings.TrimSpace(t.field+" "+t.operator)), err))
			bounds[i], complete = rule.Constant(r.mayMatchNewMail(t) && !errors.Is(err, errBrackets)), false
			continue
		} else if note != "" {
			r.remark(rule.Approximated, line, note)
		}
		if bounds[i], _, err = r.term(t, true); err != nil {
			bounds[i] = tests[i]
		}
	}
	if bound, err = join(terms, bounds); err != nil {
		r.remark(rule.SwitchedOff, line, err.Error())
		return nil, rule.Constant(true)
	} else if complete {
		test, _ = join(terms, tests) // cannot fail, since joining the bounds did not
	}
	return test, bound
}

// mayMatchNewMail reports whether a term can hold at delivery, when a message is not yet
// a day old, and has no marks but those of earlier rules and the junk check.
func (r *translator) mayMatchNewMail(t term) bool {
	value := strings.TrimSpace(t.value)
	switch {
	case t.custom:
	case t.field == "age in days":
		days, _ := strconv.Atoi(value)
		return t.operator == "is less than" || days < 1
	case t.field == "status" && t.operator == "is" && value != "new",
		t.field == "tag" && (t.operator == "contains" || t.operator == "is"),
		t.field == "junk status" && t.operator == "is" && value == "2":
		return r.marked
	}
	return true
}

// term returns the test for a term, and a note if the test is an approximation.
func (r *translator) term(t term, wide bool) (*sieve.Call, string, error) {
	negated := true
	switch t.operator {
	case "doesn't contain":
		t.operator = "contains"
	case "isn't":
		t.operator = "is"
	case "is empty":
		t.operator = "isn't empty"
	default:
		negated = false
	}
	test, note, err := r.comparison(t, wide != negated)
	if err == nil {
		err = rule.CheckExtensions(test, r.Server)
	}
	if err != nil {
		return nil, "", err
	}
	test = rule.IgnoreCase(test, r.Server)
	if negated {
		test = rule.Not(test)
	}
	return test, note, nil
}

// comparison is [translator.term] without the negation.
func (r *translator) comparison(t term, wide bool) (test *sieve.Call, note string, err error) {
	switch {
	case t.operator == "is in ab" || t.operator == "isn't in ab":
		return nil, "", errors.New("the server does not have Thunderbird's address book")
	case rule.HasControl(t.value):
		return nil, "", errors.New("the text holds a control character")
	case t.custom && !address.IsFieldName(t.field):
		return nil, "", errors.New("no header can have this name")
	case t.custom:
		test, err = text(t, func(p rule.Pattern) *sieve.Call { return r.folded(rule.Header(t.field), p, wide) })
		return test, "", err
	}
	switch t.field {
	case "all":
		if t.operator == "" {
			return rule.Constant(true), "", nil
		}
	case "subject":
		test, err = text(t, func(p rule.Pattern) *sieve.Call { return r.subject(p, wide) })
		return test, "", err
	case "from", "to", "cc":
		return r.people([]string{t.field}, t, wide)
	case "to or cc":
		return r.people([]string{"to", "cc"}, t, wide)
	case "all addresses":
		return r.people([]string{"from", "to", "cc", "bcc"}, t, wide)
	case "body":
		test, err = r.body(t, wide)
		return test, "the server decides which parts of a message are its text, and how to read HTML", err
	case "date":
		test, err = r.date(t, wide)
		return test, "a date is compared in the server's time zone", err
	case "size":
		test, err = size(t)
		return test, "", err
	case "priority":
		test, err = r.priority(t, wide)
		return test, "the priority is read from the fields X-Priority and Priority, if they agree and have a usual value", err
	case "has attachment status":
		if t.operator != "is" {
			return nil, "", errOperator
		}
		// That is all that Thunderbird knows of a message which it has not shown yet.
		return rule.Header("content-type").Contains("multipart/mixed"), "", nil
	case "age in days":
		return nil, "", errors.New("a server filters a message once, on arrival, and cannot ask for its age")
	case "status", "tag", "junk status", "junk percent", "junk score origin":
		return nil, "", errors.New("only Thunderbird knows this about a message")
	}
	return nil, "", errors.New("this field is not known; it may be an add-on's")
}

// pattern returns what an operator for text looks for.
func pattern(t term) (rule.Pattern, error) {
	if t.value == "" {
		return nil, errors.New("there is no text to look for")
	}
	switch t.operator {
	case "contains":
		return rule.Pattern{"", t.value, ""}, nil
	case "is":
		return rule.Pattern{t.value}, nil
	case "begins with":
		return rule.Pattern{t.value, ""}, nil
	case "ends with":
		return rule.Pattern{"", t.value}, nil
	}
	return nil, errOperator
}

// text compares a field that holds a text. like returns the test for a pattern in it.
func text(t term, like func(rule.Pattern) *sieve.Call) (*sieve.Call, error) {
	if t.operator == "isn't empty" {
		return isFilled(t.field), nil
	} else if t.operator == "is" && t.value == "" && !t.custom {
		return rule.Not(isFilled(t.field)), nil
	}
	p, err := pattern(t)
	if err != nil {
		return nil, err
	}
	return like(p), nil
}

func (r *translator) body(t term, wide bool) (*sieve.Call, error) {
	if t.operator != "contains" { // Thunderbird applies the others to single lines
		return nil, errOperator
	}
	place, err := rule.Body(r.Server)
	if err != nil {
		return nil, err
	}
	return text(t, func(p rule.Pattern) *sieve.Call {
		if wide && r.Server.Has("regex") {
			return rule.AnyOf(r.folded(place, p, wide), acrossTags(t.value))
		}
		return r.folded(place, p, wide)
	})
}

// acrossTags finds a text in HTML such as un<b>sub</b>scribe. Thunderbird drops the tags, where Dovecot puts spaces.
func acrossTags(text string) *sieve.Call {
	const tag = `<[^>]*>`
	words := strings.Fields(text)
	for i, word := range words {
		var letters []string
		for _, letter := range word {
			letters = append(letters, rule.QuoteRegex(string(letter)))
		}
		words[i] = strings.Join(letters, "("+tag+")*")
	}
	if len(words) == 0 {
		return rule.Constant(false)
	}
	return rule.Call("body content", rule.Strings("text/html"), rule.Tag("regex"),
		rule.Strings(strings.Join(words, "([[:space:]]|"+tag+")+")))
}

func (r *translator) date(t term, wide bool) (*sieve.Call, error) {
	day, err := time.Parse("2-Jan-2006", strings.TrimSpace(t.value))
	if err != nil {
		return nil, fmt.Errorf("%q is not a date such as 09-Jan-2031", textpos.Truncate(t.value))
	}
	compared := []sieve.Arg{rule.Strings("date"), rule.Strings("date"), rule.Strings(day.Format(time.DateOnly))}
	relations, known := map[string][2]string{"is": {"eq", "ne"}, "is before": {"lt", "ge"}, "is after": {"gt", "le"}}[t.operator]
	switch {
	case !known:
		return nil, errOperator
	case wide && r.Server.Has("relational"): // Thunderbird finds a date even where the server finds none
		return rule.Not(rule.Call("date value", slices.Insert(compared, 0, rule.Strings(relations[1]))...)), nil
	case wide && t.operator == "is":
		return rule.AnyOf(rule.Call("date is", compared...),
			rule.Not(rule.Call("date matches", compared[0], compared[1], rule.Strings("*")))), nil
	case t.operator == "is":
		return rule.Call("date is", compared...), nil
	}
	return rule.Call("date value", slices.Insert(compared, 0, rule.Strings(relations[0]))...), nil
}

// size compares whole kilobytes, rounded down and at least 1.
func size(t term) (*sieve.Call, error) {
	kilobytes, err := strconv.ParseUint(strings.TrimSpace(t.value), 10, 32)
	if err != nil {
		return nil, fmt.Errorf("%q is not a number of kilobytes", textpos.Truncate(t.value))
	}
	atLeast := func(n uint64) *sieve.Call {
		if n <= 1 {
			return rule.Constant(true)
		}
		return rule.Call("size over", rule.Number(n*1024-1))
	}
	below := func(n uint64) *sieve.Call {
		if n <= 1 {
			return rule.Constant(false)
		}
		return rule.Call("size under", rule.Number(n*1024))
	}
	switch t.operator {
	case "is greater than":
		return atLeast(kilobytes + 1), nil
	case "is less than":
		return below(kilobytes), nil
	case "is":
		return rule.AllOf(atLeast(kilobytes), below(kilobytes+1)), nil
	}
	return nil, errOperator
}

// usualPriorities holds the unambiguous values of each priority level, highest first. Thunderbird looks for a digit or a word anywhere in
// the field, and so takes "non-urgent" for high; the translation does not copy that.
var usualPriorities = [][]string{
	{"1*", "highest"}, {"2", "2 *", "high", "urgent"}, {"3", "3 *", "normal"}, {"4", "4 *", "low"}, {"5", "5 *", "lowest"},
}

// priority returns the test for a priority term. A message without X-Priority and Priority is normal. If it has both, Thunderbird uses the
// later field, and since Sieve cannot tell which that is, both must match.
func (r *translator) priority(t term, wide bool) (*sieve.Call, error) {
	const normal = 2
	wanted := slices.Index([]string{"highest", "high", "normal", "low", "lowest"}, strutil.LowerASCII(strings.TrimSpace(t.value)))
	if wanted < 0 || !slices.Contains([]string{"is", "is higher than", "is lower than"}, t.operator) {
		return nil, errOperator
	}
	// The wide test is the opposite of the narrow one for the other levels.
	holds := func(level int) bool {
		return wide != (t.operator == "is" && level == wanted || t.operator == "is higher than" && level < wanted ||
			t.operator == "is lower than" && level > wanted)
	}
	var keys []string
	for level, usual := range usualPriorities {
		if holds(level) {
			keys = append(keys, usual...)
		}
	}
	if keys == nil {
		return rule.Constant(wide), nil
	}
	has := func(name string) *sieve.Call {
		return r.onlyOne(rule.Header(name).Match("matches", keys...), name, true)
	}
	lacks := func(name string) *sieve.Call { return rule.Not(rule.Call("exists", rule.Strings(name))) }
	test := rule.AnyOf(
		rule.AllOf(has("x-priority"), lacks("priority")),
		rule.AllOf(has("priority"), has("x-priority")),
		rule.AllOf(has("priority"), lacks("x-priority")),
		rule.AllOf(rule.Constant(holds(normal)), lacks("x-priority"), lacks("priority")),
	)
	if wide {
		return rule.Not(test), nil
	}
	return test, nil
}
