package symbolic

import (
	"slices"

	"github.com/sievexml/sievexml/internal/interp"
	"github.com/sievexml/sievexml/internal/lang/match"
	"github.com/sievexml/sievexml/internal/lang/sema"
	"github.com/sievexml/sievexml/internal/solver/condition"
	"github.com/sievexml/sievexml/internal/solver/sat"
	"github.com/sievexml/sievexml/internal/text/strutil"
)

// A frame is the state that is local to one script, main or included.
type frame struct {
	script    *interp.Script
	variables group
	declared  map[string]bool // the names that stand for global variables
	// matches says which test set the match variables. It is nil if the script never reads one.
	matches  *cell
	captures map[string]capture // by the symbols that matches can hold
	nesting  int                // the depth of nested blocks

	returns *label
	loops   []*label
	jumps   int // how many returns and breaks were met
}

// A label is a place that return or break goes to.
type label struct {
	name  string
	mark  int // the length of the log at the start of the script or loop
	paths []path
}

func (x *run) newFrame(script *interp.Script) *frame {
	f := &frame{script: script, declared: map[string]bool{}, captures: map[string]capture{}}
	if script.Variables && slices.ContainsFunc(readsOf(script.Program, script.Commands), variable.isMatch) {
		f.matches = new(group).cell("")
	}
	return f
}

func readsOf(program *sema.Program, nodes []*sema.Node) (all []variable) {
	seen := map[variable]bool{}
	sema.Walk(nodes, func(n *sema.Node) {
		for _, v := range reads(nil, program, n) {
			if !seen[v] {
				seen[v], all = true, append(all, v)
			}
		}
	})
	return all
}

func (x *run) block(commands []*sema.Node) {
	for len(commands) > 0 && x.here != sat.False && x.GaveUp == nil {
		size := 1
		if commands[0].IsBranch() {
			for size < len(commands) && commands[size].ContinuesChain() {
				size++
			}
			x.chain(commands[:size])
		} else if commands[0].Name != "require" {
			x.enter(commands[0])
			x.command(commands[0])
		}
		commands = commands[size:]
		if x.steps.Exhausted() && len(x.Sites) > 0 {
			x.giveUp("the steps ran out while following the ways through the filter")
		}
	}
}

func (x *run) enter(n *sema.Node) {
	x.steps.Spend(4)
	x.site, x.values = len(x.Sites), binding{}
	site := Site{Place: interp.Place{Script: x.script, Node: n}, Reached: x.here, Test: sat.True, Within: x.within, Spelling: n.Name}
	if !n.IsBranch() && len(n.Args)+len(n.Tests)+len(n.Block) > 0 {
		site.Spelling = x.spellTree(n)
	}
	x.Sites = append(x.Sites, site)
	if n.Faulty {
		x.giveUp("it has an error, which shows on a server where ihave lets it run")
	}
}

func (x *run) chain(branches []*sema.Node) {
	start, within := x.here, x.within
	rest, noneTaken := start, sat.True
	var paths []path
	for i, n := range branches {
		if rest == sat.False {
			break
		}
		x.here, x.within = rest, within
		x.enter(n)
		result := x.constant(true)
		if !n.IsKnown() || n.Faulty {
			x.giveUp("its arguments are not understood")
		} else if n.Name != "else" {
			result = x.test(n.Tests[0])
			result.holds, rest = x.guide.adopt(x.Context, result.holds, rest)
		}
		if i == 0 {
			start = rest
		}
		x.Sites[x.site].Reached, x.Sites[x.site].Test = rest, result.holds
		if entry := x.And(rest, result.holds); entry != sat.False {
			paths = append(paths, x.explore(entry, x.And(noneTaken, result.holds), func() {
				x.setMatches(result.ifTrue)
				x.within = result.holds
				x.nested(n.Block)
			}))
		}
		x.setMatches(result.ifFalse)
		rest, noneTaken = x.And(rest, result.holds.Not()), x.And(noneTaken, result.holds.Not())
	}
	x.within = within
	x.join(start, rest, paths)
}

func (x *run) nested(commands []*sema.Node) {
	x.nesting++
	x.block(commands)
	x.nesting--
}

func (x *run) command(n *sema.Node) {
	if !n.IsKnown() {
		x.unknownCommand(n)
		return
	}
	switch n.Name {
	case "stop":
		x.stop()
	case "return":
		x.leaveScript()
	case "break":
		x.leaveLoop(n)
	case "error":
		x.fail(sat.True)
		x.stops, x.here = x.stops+1, sat.False
	case "include":
		x.include(n)
	case "foreverypart":
		x.loop(n)
	case "global":
		x.declare(n)
	case "set":
		x.forEachBinding(n, x.setVariable)
	case "extracttext":
		x.assign(n.Params[0].Text(), x.symbol(x.spell(n)))
	default:
		x.forEachBinding(n, x.action)
	}
}

func (x *run) stop() {
	if x.isEmbedded {
		x.effect("stop", sat.True)
	}
	x.finish("stop")
}

func (x *run) leaveScript() {
	if x.returns == nil {
		x.handBack()
		x.finish("end")
	} else {
		x.jump(x.returns)
	}
}

func (x *run) leaveLoop(n *sema.Node) {
	for _, loop := range slices.Backward(x.loops) {
		if name := n.TagValue("name"); name == nil || name.Text() == loop.name {
			x.jump(loop)
			return
		}
	}
}

func (x *run) jump(to *label) {
	to.paths = append(to.paths, path{exit: x.here, taken: x.here, changes: x.changesSince(to.mark)})
	x.jumps, x.here = x.jumps+1, sat.False
}

// runTo runs commands that may jump to a label, which stands after them.
func (x *run) runTo(end *label, commands []*sema.Node) {
	start, stops, jumps := x.here, x.stops, x.jumps
	end.mark = len(x.log)
	x.block(commands)
	if len(end.paths) == 0 {
		return
	}
	goesOn := x.stops == stops && x.jumps == jumps+len(end.paths)
	x.jump(end)
	x.undo(end.mark)
	x.merge(end.paths)
	for _, p := range end.paths {
		x.here = x.Or(x.here, p.exit)
	}
	if goesOn {
		x.here = start
	}
}

// include models the include command (RFC 6609 §3.2).
func (x *run) include(n *sema.Node) {
	script := x.filter.Included(n)
	isOpen, once := slices.Contains(x.open, script), n.Tag("once") != nil
	if script == nil {
		x.unknownScript(n)
	}
	if script == nil || once && isOpen {
		return
	}
	included, runs := includedMark+script.Path, sat.True
	if once {
		runs = x.has(included).Not()
	}
	x.when(runs, func() {
		if isOpen || len(x.open) > x.filter.ServerLimits().IncludeDepth {
			x.fail(sat.True)
			return
		}
		outer := x.frame
		x.note(included, sat.True)
		x.frame, x.open = x.newFrame(script), append(x.open, script)
		x.returns = &label{}
		x.checkRequires()
		x.runTo(x.returns, script.Commands)
		x.frame, x.open = outer, x.open[:len(x.open)-1]
	})
}

func (x *run) declare(n *sema.Node) {
	if x.nesting > 0 {
		x.giveUp("this global stands in a block, so the name may mean two variables")
	}
	for _, item := range n.Params[0] {
		x.declared[strutil.LowerASCII(item.Value)] = true
	}
}

func (x *run) loop(n *sema.Node) {
	x.HidesExamples = true
	if x.mode == ForProof {
		x.readParts()
		x.summarise(n)
		return
	}
	hasParts := sat.True
	if len(x.loops) > 0 { // an inner loop visits what lies below the message
		own := condition.Subject{Kind: condition.MIME, Name: "content-type", Variant: condition.MIMEType, Version: x.dialect()}
		hasParts, _ = x.Match(own, "", condition.Matcher{Type: "is", Comparator: match.ASCIICasemap}, []string{"multipart"})
	}
	x.when(hasParts, func() {
		end := &label{name: n.TagValue("name").Text()}
		x.loops, x.nesting = append(x.loops, end), x.nesting+1
		x.runTo(end, n.Block)
		x.loops, x.nesting = x.loops[:len(x.loops)-1], x.nesting-1
	})
}
