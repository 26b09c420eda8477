package deploy

import (
	"slices"
	"strings"

	"github.com/sievexml/sievexml/sieve"
)

// An inclusion is an include command for one of the user's own scripts (RFC 6609 §3.2).
type inclusion struct {
	sieve.Span
	name, written  string // name is written after [Spellings.Spell]
	optional, once bool
}

func inclusions(tree *sieve.Script) (all []inclusion) {
	if tree == nil {
		return nil
	}
	tree.Walk(func(c *sieve.Command) {
		hasTag := func(tag string) bool {
			return slices.ContainsFunc(c.Args, func(a sieve.Arg) bool { return a.Kind == sieve.Tag && a.Value == tag })
		}
		if c.Name != "include" || c.Bad || len(c.Args) == 0 || hasTag("global") {
			return
		}
		// Skip a name with "${": an encoded character makes it differ from the written text.
		if last := c.Args[len(c.Args)-1]; last.Kind == sieve.String && !strings.Contains(last.Value, "${") {
			all = append(all, inclusion{last.Span, last.Value, last.Value, hasTag("optional"), hasTag("once")})
		}
	})
	return all
}

// reachable returns name, followed by the names of all scripts that it includes, directly or not.
func reachable(name string, includesOf func(name string) []inclusion) []string {
	if name == "" {
		return nil
	}
	names := []string{name}
	for at := 0; at < len(names); at++ {
		for _, in := range includesOf(names[at]) {
			if !slices.Contains(names, in.name) {
				names = append(names, in.name)
			}
		}
	}
	return names
}

// findCircle returns the first include cycle that is reachable from a script, as a list of names whose last repeats the first, or nil. An
// include with :once closes no cycle, since the server skips it.
func findCircle(name string, includesOf func(name string) []inclusion) []string {
	seen := map[string]bool{}
	var visit func(running []string) []string
	visit = func(running []string) []string {
		current := running[len(running)-1]
		seen[current] = true
		for _, in := range includesOf(current) {
			if at := slices.Index(running, in.name); at >= 0 && !in.once {
				return append(running[at:], in.name)
			}
			if seen[in.name] {
				continue
			}
			if circle := visit(append(running, in.name)); circle != nil {
				return circle
			}
		}
		return nil
	}
	return visit([]string{name})
}

// Roots returns the names of the scripts that none of the others includes.
func Roots(scripts []*Script) (names []string) {
	included := map[string]bool{}
	for _, s := range scripts {
		for _, in := range s.includes {
			included[in.name] = included[in.name] || in.name != s.Name
		}
	}
	for _, s := range scripts {
		if !included[s.Name] {
			names = append(names, s.Name)
		}
	}
	return names
}
