package rule

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/sievexml/sievexml/internal/interp"
	"github.com/sievexml/sievexml/internal/text/strutil"
	"github.com/sievexml/sievexml/sieve"
)

// Call returns a test or action. The head is its name, and then its tags without their colons.
func Call(head string, args ...sieve.Arg) *sieve.Call {
	words := strings.Fields(head)
	call := &sieve.Call{Name: words[0]}
	for _, tag := range words[1:] {
		call.Args = append(call.Args, Tag(tag))
	}
	call.Args = append(call.Args, args...)
	return call
}

// Command is [Call] for a command.
func Command(head string, args ...sieve.Arg) *sieve.Command {
	return &sieve.Command{Call: *Call(head, args...)}
}

// Tag returns a tag.
func Tag(name string) sieve.Arg { return sieve.Arg{Kind: sieve.Tag, Value: name} }

// Number returns a number.
func Number(n uint64) sieve.Arg {
	return sieve.Arg{Kind: sieve.Number, Value: strconv.FormatUint(n, 10)}
}

// Strings returns a string or a list. It leaves out values that the default comparator takes for an earlier one.
func Strings(values ...string) sieve.Arg {
	list, seen := sieve.Arg{Kind: sieve.List}, map[string]bool{}
	for _, value := range values {
		if folded := strutil.LowerASCII(value); !seen[folded] {
			seen[folded] = true
			list.Items = append(list.Items, sieve.Arg{Kind: sieve.String, Value: value})
		}
	}
	if len(list.Items) == 1 {
		return list.Items[0]
	}
	return list
}

// Constant returns the test true or false.
func Constant(value bool) *sieve.Call { return Call(strconv.FormatBool(value)) }

// Not returns the opposite of a test.
func Not(test *sieve.Call) *sieve.Call {
	switch test.Name {
	case "true", "false":
		return Constant(test.Name == "false")
	case "not":
		return test.Tests[0]
	}
	return &sieve.Call{Name: "not", Tests: []*sieve.Call{test}}
}

// AllOf joins tests with "and", as simply as it can.
func AllOf(tests ...*sieve.Call) *sieve.Call { return join("allof", true, tests) }

// AnyOf joins tests with "or". Those that differ only in their keys become one.
func AnyOf(tests ...*sieve.Call) *sieve.Call { return join("anyof", false, tests) }

// join builds a simplified allof or anyof. Neutral is the constant that can be dropped from the list.
func join(name string, neutral bool, tests []*sieve.Call) *sieve.Call {
	var members []*sieve.Call
	for _, test := range tests {
		switch test.Name {
		case strconv.FormatBool(neutral):
		case strconv.FormatBool(!neutral):
			return test
		case name:
			members = append(members, test.Tests...)
		default:
			members = append(members, test)
		}
	}
	if name == "anyof" {
		members = shareExceptions(members)
	}
	switch members = merge(members, name == "anyof"); len(members) {
	case 0:
		return Constant(neutral)
	case 1:
		return members[0]
	}
	return &sieve.Call{Name: name, Tests: members, Parens: true}
}

// shareExceptions turns "a but not x, or b but not x" into "a or b, but not x", so that the keys of a and b can come together.
func shareExceptions(alternatives []*sieve.Call) (shared []*sieve.Call) {
	places, tests := map[string]int{}, map[int][]*sieve.Call{}
	for _, test := range alternatives {
		if test.Name != "allof" || len(test.Tests) != 2 || test.Tests[1].Name != "not" {
			shared = append(shared, test)
			continue
		}
		exception := Text(test.Tests[1])
		at, seen := places[exception]
		if !seen {
			at = len(shared)
			places[exception], shared = at, append(shared, test)
		}
		tests[at] = append(tests[at], test.Tests[0])
	}
	for at, own := range tests {
		shared[at] = AllOf(AnyOf(own...), shared[at].Tests[1])
	}
	return shared
}

// merge drops repeated tests. For alternatives, it also merges tests that differ only in their keys into the first of them.
func merge(tests []*sieve.Call, alternatives bool) (merged []*sieve.Call) {
	places, keys := map[string]int{}, map[int][]string{}
	for _, test := range tests {
		shape, own := *test, []string(nil)
		if alternatives && slices.Contains([]string{"header", "address", "envelope", "body"}, test.Name) {
			last := len(test.Args) - 1
			shape.Args, own = test.Args[:last:last], values(test.Args[last])
		}
		signature := strutil.LowerASCII(Text(&shape))
		at, seen := places[signature]
		if !seen {
			at = len(merged)
			places[signature] = at
			merged = append(merged, &shape)
		}
		if own != nil {
			keys[at] = append(keys[at], own...)
		}
	}
	for at, list := range keys {
		merged[at].Args = append(merged[at].Args, Strings(list...))
	}
	return merged
}

func values(arg sieve.Arg) (all []string) {
	if arg.Kind != sieve.List {
		return []string{arg.Value}
	}
	for _, item := range arg.Items {
		all = append(all, item.Value)
	}
	return all
}

// Text returns a test as Sieve on one line, which [sieve.Print] does only for a short one.
func Text(test *sieve.Call) string {
	words := []string{interp.OneLine(test, sieve.Quote, math.MaxInt)}
	var members []string
	for _, member := range test.Tests {
		members = append(members, Text(member))
	}
	if test.Parens {
		members = []string{"(" + strings.Join(members, ", ") + ")"}
	}
	return strings.Join(append(words, members...), " ")
}
