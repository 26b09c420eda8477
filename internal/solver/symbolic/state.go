package symbolic

import "github.com/sievexml/sievexml/internal/solver/sat"

// A cell is one mutable piece of a run's state. Its value is valid only for the messages that reach the current command.
type cell struct {
	cellValue
	name  string
	group *group
	// isLive says that the cell was set on the current path. changesSince uses stamp to list each cell once.
	isLive bool
	stamp  int
}

// A cellValue is a condition or a text.
type cellValue struct {
	truth sat.Formula
	text  *choice
}

// A group is cells of one kind, which start out false and empty.
type group struct {
	byName map[string]*cell
	live   []*cell
}

func (g *group) cell(name string) *cell {
	c := g.byName[name]
	if c == nil {
		if g.byName == nil {
			g.byName = map[string]*cell{}
		}
		c = &cell{name: name, group: g}
		g.byName[name] = c
	}
	return c
}

type change struct {
	cell *cell
	cellValue
	wasLive bool
}

// state is everything that a command can change for later commands.
type state struct {
	globals    group
	flags      group // the internal variable of RFC 5232 §3, by each flag in lower case
	delivered  group // by target
	cancelling group // by target: its last action has no :copy; under "": another action has cancelled the implicit keep
	uncertain  group // those targets that are not constant
	added      group // for examples: the fields that the filter has added and not deleted, as "name:text"
	deletions  group // for examples: each deleteheader that has found something in the message as it came
	happened   group // anything else, by name
	histories

	log   []change // the undo log, with each cell's previous value
	stamp int
}

// histories are symbols that stand for all the changes of a kind so far, each with its condition.
type histories struct{ flagHistory, editHistory, partsHistory string }

func (x *run) set(c *cell, value cellValue) {
	x.log = append(x.log, change{c, c.cellValue, c.isLive})
	if !c.isLive {
		c.isLive, c.group.live = true, append(c.group.live, c)
	}
	c.cellValue = value
}

func (x *run) setTruth(c *cell, truth sat.Formula) {
	if c.truth != truth {
		x.set(c, cellValue{truth: truth})
	}
}

func (x *run) setText(c *cell, text *choice) { x.set(c, cellValue{text: text}) }

func (x *run) has(name string) sat.Formula { return x.happened.cell(name).truth }

// note says that something has happened, if a condition holds.
func (x *run) note(name string, when sat.Formula) {
	x.setTruth(x.happened.cell(name), x.Or(x.has(name), when))
}

// undo reverts the changes that were logged since the log had length mark.
func (x *run) undo(mark int) {
	for i := len(x.log) - 1; i >= mark; i-- {
		old := x.log[i]
		old.cell.cellValue, old.cell.isLive = old.cellValue, old.wasLive
		if g := old.cell.group; !old.wasLive {
			g.live = g.live[:len(g.live)-1]
		}
	}
	x.log = x.log[:mark]
}

// A path is one of several alternative continuations from a point. Each message takes at most one.
type path struct {
	// entry and exit are the path conditions at its start and end. taken distinguishes it from its alternatives.
	entry, exit, taken sat.Formula
	changes            []change // with the values at its end
}

func (x *run) changesSince(mark int) (changes []change) {
	x.stamp++
	x.steps.Spend(len(x.log) - mark)
	for _, old := range x.log[mark:] {
		if c := old.cell; c.stamp != x.stamp {
			c.stamp, changes = x.stamp, append(changes, change{cell: c, cellValue: c.cellValue})
		}
	}
	return changes
}

// explore runs body as one alternative path, restores the state, and returns the path.
func (x *run) explore(entry, taken sat.Formula, body func()) path {
	mark, before, jumps := len(x.log), x.histories, x.jumps
	x.here = entry
	body()
	p := path{entry: entry, exit: x.here, taken: taken}
	if p.exit != sat.False {
		p.changes = x.changesSince(mark)
	} else if x.jumps == jumps { // the path ends the run, so nothing later depends on it
		x.histories = before
	}
	x.undo(mark)
	return p
}

// join merges the paths that fork at start, and continues after them. Rest is the condition that a message takes none of them.
func (x *run) join(start, rest sat.Formula, paths []path) {
	allEnd, ended := true, sat.False
	for _, p := range paths {
		allEnd = allEnd && p.exit == sat.False
	}
	for _, p := range paths {
		if !allEnd {
			ended = x.Or(ended, x.And(p.entry, p.exit.Not()))
		}
	}
	x.here = x.And(start, ended.Not())
	if allEnd {
		x.here = rest
	}
	x.merge(paths)
}

func (x *run) merge(paths []path) {
	for _, p := range paths {
		for _, c := range p.changes {
			x.set(c.cell, cellValue{x.If(p.taken, c.truth, c.cell.truth), choose(p.taken, c.text, c.cell.text)})
		}
	}
}

// when runs body for the messages that meet a condition.
func (x *run) when(condition sat.Formula, body func()) {
	switch start := x.here; {
	case condition == sat.True:
		body()
	case x.And(start, condition) != sat.False:
		x.join(start, x.And(start, condition.Not()), []path{x.explore(x.And(start, condition), condition, body)})
	}
}
