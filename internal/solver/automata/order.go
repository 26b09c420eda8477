package automata

import "strings"

// A Relation reports whether the result of a three-way comparison (negative, 0 or positive) satisfies it.
type Relation func(order int) bool

// Ordered returns an automaton that accepts a text if its bytewise comparison with key satisfies holds. With foldCase the text is read in
// upper case, and key must already be in upper case (RFC 4790 §9.2.1).
func Ordered(key string, foldCase bool, holds Relation) Automaton {
	return ordered{key, foldCase, holds}
}

// The state of an ordered is how much of the key it has read.
type ordered struct {
	key      string
	foldCase bool
	holds    Relation
}

func (o ordered) next(s State, symbol rune) State {
	if o.foldCase && 'a' <= symbol && symbol <= 'z' {
		symbol -= 'a' - 'A'
	}
	switch {
	case int(s) == len(o.key):
		return verdict(o.holds(1))
	case symbol != rune(o.key[s]):
		return verdict(o.holds(int(symbol) - int(o.key[s])))
	}
	return s + 1
}

func (o ordered) accepts(s State) bool { return o.holds(int(s) - len(o.key)) }

func (o ordered) ranges(yield func(first, last rune)) {
	yield('a', 'z')
	for _, symbol := range Bytes(o.key) {
		yield(symbol, symbol)
		if 'A' <= symbol && symbol <= 'Z' {
			yield(symbol+'a'-'A', symbol+'a'-'A')
		}
	}
}

// Numeric returns an automaton that accepts a text if comparing its leading digits with those of key, as numbers, satisfies holds. A text
// without leading digits counts as infinity (RFC 4790 §9.1.1).
func Numeric(key string, holds Relation) Automaton {
	digits := key[:len(key)-len(strings.TrimLeft(key, "0123456789"))]
	return numeric{strings.TrimLeft(digits, "0"), digits == "", holds}
}

// After its start, the state of a numeric is 2 + 3×read + order, where read
// counts the digits behind leading zeros, and order compares them with the key's.
type numeric struct {
	digits   string
	infinite bool
	holds    Relation
}

func (n numeric) next(s State, symbol rune) State {
	read, order := int(s-1)/3, int(s-1)%3-1
	if s == 0 {
		read, order = 0, 0
	}
	switch {
	case symbol < '0' || symbol > '9':
		return verdict(n.accepts(s))
	case n.infinite:
		return verdict(n.holds(-1))
	case read == 0 && symbol == '0':
		return 2
	case read == len(n.digits):
		return verdict(n.holds(1))
	case order == 0:
		order = max(-1, min(1, int(symbol)-int(n.digits[read])))
	}
	return State(2 + 3*(read+1) + order)
}

func (n numeric) accepts(s State) bool {
	switch {
	case s == 0 && n.infinite:
		return n.holds(0)
	case s == 0:
		return n.holds(1)
	case int(s-1)/3 < len(n.digits):
		return n.holds(-1)
	}
	return n.holds(int(s-1)%3 - 1)
}

func (n numeric) ranges(yield func(first, last rune)) {
	for digit := '0'; digit <= '9'; digit++ {
		yield(digit, digit)
	}
}
