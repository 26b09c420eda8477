package symbolic

import (
	"slices"
	"strconv"
	"strings"

	"github.com/sievexml/sievexml/internal/lang/match"
	"github.com/sievexml/sievexml/internal/lang/sema"
	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/solver/condition"
	"github.com/sievexml/sievexml/internal/solver/sat"
	"github.com/sievexml/sievexml/internal/text/strutil"
)

// A capture is what one test leaves in the match variables (RFC 5229 §3.2).
type capture struct {
	// groups holds the match variables if they are constant. Otherwise count bounds their number, or is -1 if that is unknown.
	groups []string
	count  int
	origin *condition.Capture
}

// An origin says where the text of a symbol comes from, for examples.
type origin struct {
	condition.Origin
	isCapital bool // the first letter is in upper case
}

func (x *run) cellOf(v variable) *cell {
	if v.namespace == "global" || v.namespace == "" && x.declared[v.name] {
		return x.globals.cell(v.name)
	}
	return x.variables.cell(v.name)
}

// read lists the values that a variable can have.
func (x *run) read(v variable) []option {
	if v.isMatch() {
		return x.readMatch(v.name)
	}
	if v.namespace != "" && v.namespace != "global" {
		if !x.script.UsesUnknownExtension && (v.namespace != "env" || !x.script.Enabled("vnd.dovecot.environment")) {
			return []option{{sat.True, ""}}
		}
		return []option{{sat.True, x.symbol("variable", v.namespace, v.name, x.editHistory)}}
	}
	c, first := x.cellOf(v), ""
	if x.isShared(c) {
		first = x.symbol("given", v.name)
	}
	options := slices.Clone(x.options(c.text))
	for i := range options {
		if options[i].text == initial {
			options[i].text, x.usage[c] = first, readsGiven
		}
	}
	x.usage[c] = max(x.usage[c], readsOwn)
	return x.distinct(options)
}

func (x *run) readMatch(name string) []option {
	group, err := strconv.Atoi(name)
	options := slices.Clone(x.options(x.matches.text))
	for i, o := range options {
		switch c := x.captures[o.text]; {
		case o.text == initial || err != nil || c.count >= 0 && group >= c.count:
			options[i].text = ""
		case c.groups != nil:
			options[i].text = x.literal(c.groups[group])
		default:
			options[i].text = x.symbol("group", o.text, strconv.Itoa(group))
			if c.origin != nil {
				x.origins[options[i].text] = origin{Origin: condition.Origin{Capture: *c.origin, Group: group}}
			}
		}
	}
	return x.distinct(options)
}

func (x *run) currentMatches() *choice {
	if x.matches == nil {
		return nil
	}
	return x.matches.text
}

func (x *run) setMatches(to *choice) {
	if x.matches != nil {
		x.setText(x.matches, to)
	}
}

func setsMatches(n *sema.Node) bool {
	if !n.IsKnown() {
		return true
	}
	kind := n.MatchType()
	return n.Name != "body" && (kind == "matches" || kind == "regex" || kind == "list") // RFC 5173 §6
}

func (x *run) newCapture(name string, c capture) *choice {
	x.captures[name] = c
	return plain(name)
}

// unknownCapture returns match variables of unknown value, determined by parts and the message.
func (x *run) unknownCapture(parts ...string) *choice {
	return x.newCapture(x.symbol(append([]string{"capture"}, parts...)...), capture{count: -1})
}

// captureOf returns the match variables after a test of the message has matched.
func (x *run) captureOf(n *sema.Node, of condition.Subject, part, version string) *choice {
	keys, c := x.keys(n), capture{count: -1}
	if n.MatchType() == "matches" && !slices.ContainsFunc(keys, isSymbolic) {
		for _, key := range keys {
			pieces := slices.DeleteFunc(match.Pieces(key), func(p match.Piece) bool { return p.Wildcard == 0 })
			c.count = max(c.count, 1+len(pieces))
		}
	}
	if n.MatchType() != "list" && isConstant(keys[0]) {
		c.origin = &condition.Capture{Subject: of, Part: part, Pattern: keys[0], Matcher: x.matcher(n)}
	}
	return x.newCapture(x.symbol("capture", x.spell(n), version, x.dialect()), c)
}

// dialect returns a key for the server's behaviour, so that a test gets different unknowns on different servers.
func (x *run) dialect() string {
	return x.filter.Server().Name + strconv.FormatBool(x.script.Server.PerlRegex)
}

// setVariable models the set command (RFC 5229 §4).
func (x *run) setVariable(n *sema.Node) {
	name, text := n.Params[0].Text(), x.text(n, n.Params[1])
	switch {
	case n.Tag("length") != nil && !strutil.IsASCII(text) && x.departs(spec.LengthInBytes):
	case x.values.isConstant():
		result := x.evaluate(n, false)
		if !result.Failed {
			x.assign(name, x.literal(result.Assigned))
			return
		}
	case len(n.Tags) == 0:
		x.assign(name, text)
		return
	}
	changed := x.symbol("set", x.spellTags(n), text)
	if from, known := x.origins[text]; known { // near enough for an example
		from.IsLength = from.IsLength || n.Tag("length") != nil
		from.isCapital = n.Tag("upper") != nil || n.Tag("upperfirst") != nil || from.isCapital && n.Tag("lower") == nil
		x.origins[changed] = from
	}
	x.assign(name, changed)
}

func (x *run) assign(name, text string) {
	c := x.cellOf(variableNamed(name))
	isOneSymbol := strings.LastIndex(text, symbolStart) == 0 && strings.IndexByte(text, ';') == len(text)-1 // a lone symbol fits the limit
	mayBeCut := isSymbolic(text) && !isOneSymbol || len(text) > x.filter.LeastLimits().VariableSize
	if len(text) > maxText || mayBeCut && !x.assumes(ShortVariables) {
		text = x.symbol("long", text)
	}
	x.setText(c, plain(text))
	if x.isShared(c) {
		x.opaque("the script around this one may read the variable")
		x.assumes(OwnVariables)
	}
}
