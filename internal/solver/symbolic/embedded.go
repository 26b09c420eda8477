package symbolic

// This file handles a script that runs as part of an outer script, which is not available.

import (
	"slices"

	"github.com/sievexml/sievexml/internal/interp"
	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/solver/sat"
)

// isEmbedded reports whether a script is pasted into the server's own, or else is plainly meant to be included.
func isEmbedded(filter *interp.Filter) bool {
	main := filter.Scripts[0]
	return main.Server.EmbedsScript || main.Used["include"] && !mentions(main.Commands, "include")
}

// isShared reports whether the script around this one may set a variable first, and read it afterwards.
func (x *run) isShared(c *cell) bool {
	return x.isEmbedded && (c.group == &x.globals || x.script.Server.EmbedsScript)
}

// Pseudo-flags: givenFlags stands for the flags that the outer script has set, and withoutFlag prefixes a flag removed from them.
const (
	givenFlags  = "(given)"
	withoutFlag = "(without)"
)

func (x *run) receive() {
	x.setTruth(x.flags.cell(givenFlags), sat.Constant(x.isEmbedded))
}

// A usage says whether a script reads a variable, and whether it has always set it by then.
type usage uint8

const (
	readsOwn usage = iota + 1
	readsGiven
)

// A leftover is a value that a variable has at the end of the script.
type leftover struct {
	variable *cell
	option
}

// handBack records the flags and variables that the script leaves for the outer script.
func (x *run) handBack() {
	if !x.isEmbedded || x.here == sat.False {
		return
	}
	for _, flag := range x.currentFlags() {
		x.effect(joinParts("leaves flag", flag.text), flag.condition)
	}
	for _, c := range slices.Concat(x.variables.live, x.globals.live) {
		for _, o := range x.options(c.text) {
			if x.steps.Spend(1) && x.isShared(c) && o.text != initial {
				x.leftovers = append(x.leftovers, leftover{c, option{x.And(x.here, o.condition), o.text}})
			}
		}
	}
}

// handBackVariables turns the leftovers into effects. It skips the variables that look private to a pasted script: those that the script
// reads, and always sets first.
func (x *run) handBackVariables() {
	for _, l := range x.leftovers {
		name := l.variable.name
		isOwn := x.usage[l.variable] == readsOwn && x.Doubted != OwnVariables
		if l.variable.group == &x.globals || !isOwn || spec.IsSharedVariable(name) {
			effect := joinParts("leaves variable", name, l.text)
			x.setEffect(effect, x.Or(x.Effects[effect], l.condition))
		}
	}
}
