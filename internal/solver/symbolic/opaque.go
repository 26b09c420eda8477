package symbolic

import (
	"cmp"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/sievexml/sievexml/internal/lang/sema"
	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/lang/syntax"
	"github.com/sievexml/sievexml/internal/solver/sat"
	"github.com/sievexml/sievexml/internal/text/strutil"
)

// A reach lists the state that an unmodelled loop or command may change, and whether it may act, stop or return.
type reach struct {
	variables []string
	// constants maps each variable to the texts assigned to it, or to nil if any assignment is not constant.
	constants                                    map[string][]string
	matches, flags, message, acts, stops, leaves bool
}

// inputsOf returns a symbol for all the state, other than the message, that n, its tests and its block can read.
func (x *run) inputsOf(n *sema.Node) string {
	parts := []string{"inputs", x.dialect(), x.editHistory, x.partsHistory, x.collapse(x.options(x.happened.cell(expiry).text))}
	for _, v := range readsOf(x.script.Program, []*sema.Node{n}) {
		parts = append(parts, v.namespace, cmp.Or(x.numbers[v], v.name), strconv.FormatBool(x.declared[v.name]), x.collapse(x.read(v)))
	}
	readsFlags := func(n *sema.Node) bool {
		return !n.IsKnown() || n.Name == "hasflag" || n.Does(spec.ChangesFlags|spec.Stores|spec.Includes)
	}
	if sema.Contains([]*sema.Node{n}, readsFlags) {
		parts = append(parts, x.flagHistory)
	}
	return x.symbol(parts...)
}

// reachOf returns what the commands and tests in a loop may change.
func (x *run) reachOf(loop *sema.Node) (r reach) {
	r.constants = map[string][]string{}
	sema.Walk(loop.Block, func(n *sema.Node) {
		r.matches = r.matches || setsMatches(n)
		isUnknownScript := n.Name == "include" && !n.Dead && x.filter.Included(n) == nil && x.globalNames() == nil
		if !n.IsKnown() || n.Faulty || n.Name == "include" && !isUnknownScript || n.Name == "global" {
			x.giveUp("this loop holds " + n.Name + ", which may change anything")
			return
		}
		for param, value := range n.Values {
			if param.Holds == spec.VariableSet {
				x.addAssignment(&r, n, strutil.LowerASCII(value.Text()))
			}
		}
		switch {
		case n.Does(spec.Includes):
			r.flags, r.message, r.acts, r.stops = true, true, true, true
		case n.Name == "stop":
			r.stops = true
		case n.Name == "return":
			r.leaves = true
		case n.Does(spec.ChangesFlags):
			r.flags = r.flags || n.Param(spec.VariableSet) == nil
		case n.Does(spec.Edits):
			r.message, r.acts = true, true
		case n.Does(spec.SetsKeepTarget):
			x.giveUp("this loop may change where mail is kept")
		case n.Does(spec.Acts), n.Name == "error", n.Name == "duplicate":
			r.acts = true
		}
	})
	return r
}

func (x *run) addAssignment(r *reach, n *sema.Node, name string) {
	texts, known := r.constants[name]
	if !known {
		r.variables = append(r.variables, name)
	}
	r.constants[name] = nil
	if n.Name == "set" && len(n.Tags) == 0 && len(reads(nil, x.script.Program, n)) == 0 && (texts != nil || !known) {
		r.constants[name] = append(texts, x.text(n, n.Params[1]))
	}
}

// summarise models a loop as an unknown function of its source text, the state that it reads, and the message.
func (x *run) summarise(loop *sema.Node) {
	x.opaque("loops are only compared as they are written")
	r := x.reachOf(loop)
	variables := readsOf(x.script.Program, loop.Block)
	for _, name := range r.variables {
		variables = append(variables, variableNamed(name))
	}
	x.numbers = map[variable]string{}
	for _, v := range variables {
		if v.namespace == "" && !v.isMatch() && !x.declared[v.name] && x.numbers[v] == "" {
			x.numbers[v] = x.symbol("local", strconv.Itoa(len(x.numbers)))
		}
	}
	x.apply(x.symbol(x.spellTree(loop), x.inputsOf(loop)), r)
	x.numbers = nil
}

// nameOf returns a variable's number in the loop at hand, or else its name.
func (x *run) nameOf(name string) string { return cmp.Or(x.numbers[variableNamed(name)], name) }

// withNumbers replaces the variable references in text with their numbers from x.numbers.
func (x *run) withNumbers(text string) string {
	var out strings.Builder
	from := 0
	for ref := range syntax.Refs(text) {
		if number := x.numbers[variableOf(ref)]; number != "" {
			out.WriteString(x.literal(text[from:ref.Start]) + number)
			from = ref.End
		}
	}
	return out.String() + x.literal(text[from:])
}

func (x *run) unknownCommand(n *sema.Node) {
	x.opaque(n.Name + " belongs to an extension that sievexml does not know")
	x.Undecided = x.Or(x.Undecided, x.here)
	r := reach{matches: true, flags: true, message: true, acts: true, stops: true}
	parts := []string{x.spellTree(n), x.inputsOf(n), formulaName(x.has(cancelled))}
	for _, v := range readsOf(x.script.Program, x.script.Commands) {
		if !v.isMatch() && (v.namespace == "" || v.namespace == "global") {
			r.variables = append(r.variables, strings.TrimPrefix(v.namespace+"."+v.name, "."))
		}
	}
	for _, c := range slices.Concat(x.variables.live, x.globals.live) { // the command may read any variable by name
		parts = append(parts, c.name, x.collapse(x.options(c.text)))
	}
	if mentions(n.Block, "return", "include", "global", "break") {
		x.giveUp("its block may change anything")
	}
	x.apply(x.symbol(parts...), r)
}

// unknownScript models the include of a script that the interpreter does not run, because only the server has it or ihave disables it.
func (x *run) unknownScript(n *sema.Node) {
	x.HidesExamples = true
	if x.mode == ForExamples {
		return
	}
	if n.Dead {
		x.opaque("a script that is included under ihave is only compared as it is written; " +
			"give the server's extensions with --capabilities")
	} else {
		x.opaque("the server may have this script, which was not found here")
	}
	r := reach{variables: x.globalNames(), flags: true, message: true, acts: true, stops: true}
	parts := append([]string{x.spell(n, "personal"), x.inputsOf(n)}, x.filter.Skipped(n)...)
	for _, c := range x.globals.live {
		parts = append(parts, c.name, x.collapse(x.options(c.text)))
	}
	name := x.symbol(parts...)
	for _, script := range x.filter.Scripts[1:] { // the unknown script may include this script, and so use up an :once
		x.note(includedMark+script.Path, x.Unknown(joinParts(name, "includes", filepath.Base(script.Path))))
	}
	x.apply(name, r)
}

// globalNames lists the variables that some script of the filter reads, and that may be global.
func (x *run) globalNames() (names []string) {
	for _, script := range x.filter.Scripts {
		declares := mentions(script.Commands, "global")
		for _, v := range readsOf(script.Program, script.Commands) {
			if name := "global." + v.name; (v.namespace == "global" || declares && !v.isMatch()) && !slices.Contains(names, name) {
				names = append(names, name)
			}
		}
	}
	return names
}

// apply stands in for a loop or command that is not followed. It gives each variable, flag and outcome that the command
// may change an unknown value. Two filters get the same unknown if the name, which spells the command and its inputs, is the same.
func (x *run) apply(name string, r reach) {
	for _, v := range r.variables {
		if r.constants[v] == nil {
			x.assign(v, x.symbol(name, x.nameOf(v), x.collapse(x.read(variableNamed(v)))))
		}
	}
	for _, v := range r.variables { // these come last, since two names may stand for one variable
		for _, text := range r.constants[v] {
			x.when(x.Unknown(joinParts(name, "set", x.nameOf(v), text)), func() { x.assign(v, text) })
		}
	}
	if r.matches && x.matches != nil {
		x.setMatches(x.unknownCapture(name, x.collapse(x.options(x.currentMatches()))))
	}
	if r.flags {
		x.flagHistory = x.symbol("flags", x.flagHistory, name, formulaName(x.here))
		x.replaceFlags(x.flagHistory)
	}
	if r.message {
		x.edit(name, wideEdit)
	}
	if r.acts {
		x.cancel(x.Unknown(joinParts(name, cancelled)))
		x.note(copied, x.Unknown(joinParts(name, copied)))
		x.setText(x.happened.cell(expiry), plain(x.symbol(name, expiry)))
		x.effect(joinParts(name, "again"), x.delivered.cell(name).truth)
		if x.has(name) != sat.False {
			x.giveUp("this may run too often to follow")
		}
		x.note(name, x.delivered.cell(name).truth)
		x.arrive(name, "") // the command may deliver to any target
	}
	if r.stops {
		x.when(x.Unknown(joinParts(name, "stop")), x.stop)
	}
	if r.leaves {
		x.when(x.Unknown(joinParts(name, "return")), x.leaveScript)
	}
}
