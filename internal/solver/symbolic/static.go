package symbolic

import (
	"github.com/sievexml/sievexml/internal/interp"
	"github.com/sievexml/sievexml/internal/lang/sema"
	"github.com/sievexml/sievexml/internal/solver/sat"
)

// A Translator gives the conditions of single tests on ordinary messages, for a caller that does not want the whole model.
type Translator struct{ x *run }

// Translator returns a Translator for the tests of a script.
func (c *Context) Translator(program *sema.Program, mode Mode, steps *sat.Budget) Translator {
	filter := interp.Alone(program)
	return Translator{&run{
		Context: c, filter: filter, mode: mode, steps: steps, isOrdinary: true,
		frame: &frame{script: filter.Scripts[0]}, Model: &Model{Asks: map[*Question]bool{}},
	}}
}

// Leaf returns the condition of a test of the message or of its spam or virus rating. The test must contain no other test and no variable,
// and must read nothing that the script edits.
func (t Translator) Leaf(n *sema.Node) sat.Formula { return t.x.leaf(n).holds }
