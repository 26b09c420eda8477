package symbolic

import (
	"slices"
	"strconv"
	"strings"

	"github.com/sievexml/sievexml/internal/solver/condition"
	"github.com/sievexml/sievexml/internal/solver/sat"
	"github.com/sievexml/sievexml/internal/text/strutil"
)

// symbolStart begins a symbol: a placeholder, written as NUL, a number and ";", for text that depends on the message. Equal strings thus
// stand for equal texts, and strings with symbols can be concatenated like any others.
const symbolStart = "\x00"

func isSymbolic(text string) bool { return strings.Contains(text, symbolStart) }

func isConstant(text string) bool { return !isSymbolic(text) }

// symbol returns the placeholder for an unknown text that is determined by parts and the message. Equal parts give the same symbol.
func (c *Context) symbol(parts ...string) string {
	key := joinParts(parts...)
	s, known := c.symbols[key]
	if !known {
		s = symbolStart + strconv.Itoa(len(c.symbols)) + ";"
		c.symbols[key] = s
	}
	return s
}

// joinParts joins parts into a key that no other list of parts produces.
func joinParts(parts ...string) string {
	size := 0
	for _, part := range parts {
		size += len(part) + 4
	}
	key := make([]byte, 0, size)
	for _, part := range parts {
		key = append(append(strconv.AppendInt(key, int64(len(part)), 10), ':'), part...)
	}
	return string(key)
}

func formulaName(f sat.Formula) string { return strconv.Itoa(int(f)) }

// literal keeps a NUL in a script's own text from being taken for a symbol.
func (c *Context) literal(text string) string {
	if isConstant(text) {
		return text
	}
	return c.symbol("literal", text)
}

// A choice is a text that depends on conditions. Nil is the text that a cell starts with.
type choice struct {
	condition       sat.Formula
	then, otherwise *choice
	options         []option // set for a plain text, and otherwise cached by run.options
}

// An option is one possible text of a choice. Exactly one option's condition holds.
type option struct {
	condition sat.Formula
	text      string
}

// initial stands in an option for the text that a cell starts with.
const initial = symbolStart + "initial"

// maxOptions bounds the texts that are told apart in one choice, and maxCombinations those in one command.
const (
	maxOptions      = 2048
	maxCombinations = 128
)

func plain(text string) *choice { return &choice{options: []option{{sat.True, text}}} }

func choose(condition sat.Formula, then, otherwise *choice) *choice {
	switch {
	case then == otherwise || condition == sat.True || then != nil && otherwise != nil &&
		len(then.options) == 1 && slices.Equal(then.options, otherwise.options):
		return then
	case condition == sat.False:
		return otherwise
	}
	return &choice{condition: condition, then: then, otherwise: otherwise}
}

// options lists the texts of a choice, each once.
func (x *run) options(c *choice) []option {
	if c == nil {
		return []option{{sat.True, initial}}
	}
	if c.options != nil {
		return c.options
	}
	var all []option
	add := func(condition sat.Formula, of *choice) {
		for _, o := range x.options(of) {
			all = append(all, option{x.And(condition, o.condition), o.text})
		}
	}
	rest, link := sat.True, c
	for ; link != nil && link.options == nil; link = link.otherwise {
		add(x.And(rest, link.condition), link.then)
		rest = x.And(rest, link.condition.Not())
	}
	add(rest, link)
	c.options = x.distinct(all)
	return c.options
}

// distinct merges the options that have the same text.
func (x *run) distinct(options []option) (merged []option) {
	if len(options) == 1 {
		return options
	}
	x.steps.Spend(4 * len(options))
	at := make(map[string]int, len(options))
	for _, o := range options {
		if i, known := at[o.text]; known {
			merged[i].condition = x.Or(merged[i].condition, o.condition)
		} else if o.condition != sat.False {
			at[o.text], merged = len(merged), append(merged, o)
		}
	}
	if len(merged) == 1 {
		merged[0].condition = sat.True
	}
	return slices.Clip(merged)
}

// collapse returns a single string that stands for whichever option holds.
func (x *run) collapse(options []option) string {
	if len(options) == 1 {
		return options[0].text
	}
	parts := []string{"choice"}
	for _, o := range options {
		parts = append(parts, formulaName(o.condition), o.text)
	}
	return x.symbol(parts...)
}

// suppose makes text constant by substituting value for each symbol, and returns the condition that the symbols have those values. It
// serves only examples: for a proof, ok is false.
func (x *run) suppose(text, value string) (constant string, when sat.Formula, ok bool) {
	x.HidesExamples = true
	if x.mode == ForProof {
		return "", sat.False, false
	}
	when = sat.True
	pieces := splitSymbols(text)
	for i := 1; i < len(pieces); i += 2 {
		from, supposed := x.origins[pieces[i]], value
		if from.Part == "domain" {
			supposed = "example.net"
		}
		if from.isCapital {
			supposed = strutil.UpperASCII(supposed[:1]) + supposed[1:]
		}
		when, pieces[i] = x.And(when, x.Suppose(x.computed(pieces[i]), supposed)), supposed
	}
	return strings.Join(pieces, ""), when, true
}

// splitSymbols returns a string's constant pieces, which may be empty, with the symbols between them.
func splitSymbols(text string) (pieces []string) {
	for isSymbolic(text) {
		start := strings.Index(text, symbolStart)
		end := start + strings.IndexByte(text[start:], ';') + 1
		pieces, text = append(pieces, text[:start], text[start:end]), text[end:]
	}
	return append(pieces, text)
}

// computed returns the subject for a string that the filter has made.
func (x *run) computed(text string) condition.Subject {
	if from, known := x.origins[text]; known {
		x.SetOrigin(text, from.Origin)
	}
	return condition.Subject{Kind: condition.Computed, Name: text}
}
