package symbolic

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/sievexml/sievexml/internal/interp"
	"github.com/sievexml/sievexml/internal/lang/sema"
	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/lang/syntax"
	"github.com/sievexml/sievexml/internal/solver/sat"
	"github.com/sievexml/sievexml/internal/text/strutil"
	"github.com/sievexml/sievexml/sieve"
)

// A variable is a [syntax.Ref] without its position.
type variable struct{ namespace, name string }

func variableOf(ref syntax.Ref) variable { return variable{ref.Namespace, ref.Name} }

func variableNamed(name string) variable {
	ref, _ := syntax.ParseName(name)
	return variableOf(ref)
}

func (v variable) isMatch() bool { return syntax.Ref{Namespace: v.namespace, Name: v.name}.IsMatch() }

// A binding gives one value to each variable that a command or test reads.
type binding struct {
	condition sat.Formula
	values    map[variable]string
}

func (b binding) isConstant() bool {
	for _, text := range b.values {
		if !isConstant(text) {
			return false
		}
	}
	return true
}

// rawStrings yields the strings among a node's arguments, as they are written.
func rawStrings(n *sema.Node) (all sema.Value) {
	for _, arg := range n.Args {
		if arg.Kind == sieve.String {
			all = append(all, arg)
		}
		all = append(all, arg.Items...)
	}
	return all
}

// reads appends to all the variables that n's own arguments read. It does not descend into n's tests or block.
func reads(all []variable, program *sema.Program, n *sema.Node) []variable {
	add := func(v variable) {
		if !slices.Contains(all, v) {
			all = append(all, v)
		}
	}
	scan := func(value sema.Value) {
		for i := range value {
			if text := value[i].Value; program.Variables && strings.Contains(text, "${") {
				for ref := range syntax.Refs(text) {
					add(variableOf(ref))
				}
			}
		}
	}
	if !n.IsKnown() {
		scan(rawStrings(n))
		return all
	}
	for param, value := range n.Values {
		if param.Holds == spec.VariableRead || param.Holds == spec.VariableSet && n.Does(spec.AddsFlags|spec.RemovesFlags) {
			for _, name := range value {
				add(variableNamed(name.Value))
			}
		} else if !param.Literal {
			scan(value)
		}
	}
	return all
}

// bindings lists the possible combinations of values of the variables that n reads.
func (x *run) bindings(n *sema.Node) []binding {
	variables := reads(nil, x.script.Program, n)
	all := []binding{{condition: sat.True}}
	limit := maxCombinations
	if len(variables) == 1 && n.Name != "set" && n.Name != "addflag" {
		limit = maxOptions
	}
	for _, v := range variables {
		options := x.read(v)
		if len(all)*len(options) > limit {
			x.opaque("its variables can have too many values")
			options = []option{{sat.True, x.collapse(options)}}
		}
		var more []binding
		for _, b := range all {
			for _, o := range options {
				if condition := x.And(b.condition, o.condition); condition != sat.False {
					values := map[variable]string{v: o.text}
					maps.Copy(values, b.values)
					more = append(more, binding{condition, values})
				}
			}
		}
		all = more
		x.steps.Spend(8 * len(all))
	}
	return all
}

// forEachBinding runs command once for each of n's bindings, and merges the resulting states.
func (x *run) forEachBinding(n *sema.Node, command func(*sema.Node)) {
	all, start := x.bindings(n), x.here
	if len(all) == 1 {
		x.values = all[0]
		command(n)
		return
	}
	var paths []path
	for _, b := range all {
		if entry := x.And(start, b.condition); entry != sat.False && x.steps.Spend(1) {
			x.values = b
			paths = append(paths, x.explore(entry, b.condition, func() { command(n) }))
		}
	}
	x.join(start, sat.False, paths)
}

// text returns what a string argument stands for, or "" if it is left out.
func (x *run) text(n *sema.Node, value sema.Value) string {
	if len(value) == 0 {
		return ""
	}
	return x.expanded(n, &value[0])
}

func (x *run) texts(n *sema.Node, value sema.Value) []string {
	texts := make([]string, len(value))
	for i := range value {
		texts[i] = x.expanded(n, &value[i])
	}
	x.steps.Spend(len(texts))
	return texts
}

// maxText bounds the length of a string after variable expansion. A longer string is replaced by a symbol.
const maxText = 64 << 10

func (x *run) expanded(n *sema.Node, arg *sieve.Arg) string {
	text := interp.Place{Script: x.script, Node: n}.Literal(arg)
	if x.numbers != nil && x.script.Variables {
		return x.withNumbers(text)
	}
	if x.values.values == nil || !x.script.Variables || !strings.Contains(text, "${") {
		return x.literal(text)
	}
	var pieces []string
	from, size := 0, 0
	for ref := range syntax.Refs(text) {
		value := x.values.values[variableOf(ref)]
		pieces, from, size = append(pieces, x.literal(text[from:ref.Start]), value), ref.End, size+len(value)
	}
	pieces = append(pieces, x.literal(text[from:]))
	if !x.steps.Spend(size / 16) {
		return x.symbol("unfinished")
	} else if size > maxText {
		return x.symbol(append([]string{"join"}, pieces...)...)
	}
	return strings.Join(pieces, "")
}

// evaluate runs a command or test in the interpreter. All its variables must have constant values.
func (x *run) evaluate(n *sema.Node, isTest bool) interp.Evaluation {
	read := func(ref syntax.Ref) string { return x.values.values[variableOf(ref)] }
	return x.filter.Evaluate(interp.Place{Script: x.script, Node: n}, isTest, interp.State{Variable: read})
}

// spell returns n's name and arguments in a canonical form, omitting the tags in without. Variables are expanded with the current binding,
// if there is one.
func (x *run) spell(n *sema.Node, without ...string) string {
	parts := []string{n.Name}
	if !n.IsKnown() {
		for _, arg := range n.Args {
			parts = append(parts, x.spellRaw(n, arg))
		}
		return joinParts(parts...)
	}
	parts = append(parts, x.spellTags(n, without...))
	for i, value := range n.Params {
		parts = append(parts, x.spellValue(n, &n.Spec.Params[i], value))
	}
	return joinParts(parts...)
}

func (x *run) spellTags(n *sema.Node, without ...string) string {
	var tags []string
	for _, tag := range n.Tags {
		if !slices.Contains(without, tag.Name) {
			tags = append(tags, joinParts(tag.Name, x.spellValue(n, &tag.Tag.Value, tag.Value)))
		}
	}
	isRepeated := func(tag sema.Tagged) bool { return n.Tag(tag.Name).Arg != tag.Arg }
	if n.Tag("index") == nil && !slices.ContainsFunc(n.Tags, isRepeated) { // with :index or a repeated tag, the order may matter
		slices.Sort(tags)
	}
	return strings.Join(tags, "")
}

func (x *run) spellValue(n *sema.Node, param *spec.Param, value sema.Value) string {
	switch {
	case value == nil:
		return ""
	case param.Type == spec.Number:
		return strconv.FormatUint(value.Number(), 10)
	case !param.Literal:
		return joinParts(x.texts(n, value)...)
	}
	var parts []string
	for _, arg := range value {
		if param.Holds == spec.VariableRead || param.Holds == spec.VariableSet {
			parts = append(parts, x.nameOf(arg.Value), x.values.values[variableNamed(arg.Value)])
		} else {
			parts = append(parts, arg.Value)
		}
	}
	return joinParts(parts...)
}

func (x *run) spellRaw(n *sema.Node, arg sieve.Arg) string {
	switch arg.Kind {
	case sieve.Tag:
		return ":" + strutil.LowerASCII(arg.Value)
	case sieve.Number:
		return "#" + strconv.FormatUint(sema.Value{arg}.Number(), 10)
	}
	items := arg.Items
	if arg.Kind == sieve.String {
		items = []sieve.Arg{arg}
	}
	// These strings are not decoded, so what they mean depends on whether the server would.
	return joinParts(append(x.texts(n, items), strconv.FormatBool(x.script.Enabled("encoded-character")))...)
}

// spellTree is spell for a node with its tests and its block, and with no variables filled in.
func (x *run) spellTree(n *sema.Node) string {
	outer := x.values
	x.values = binding{}
	parts := []string{x.spell(n), strconv.FormatBool(x.script.Variables), strconv.Itoa(int(n.Truth)), strconv.Itoa(len(n.Tests))}
	for _, child := range slices.Concat(n.Tests, n.Block) {
		parts = append(parts, x.spellTree(child))
	}
	x.values = outer
	return x.symbol(parts...)
}

// mentions reports whether nodes contain a command or test with one of the names, at any depth.
func mentions(nodes []*sema.Node, names ...string) bool {
	return sema.Contains(nodes, func(n *sema.Node) bool { return slices.Contains(names, n.Name) })
}
