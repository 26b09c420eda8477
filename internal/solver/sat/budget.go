package sat

// This file counts the solver's work in steps, so that a verdict is the same on every machine.

// A Budget is a number of steps that may still be taken.
type Budget struct {
	left   int
	parent *Budget
}

// NewBudget returns a budget of the given number of steps.
func NewBudget(steps int) *Budget { return &Budget{left: steps} }

// Part returns a sub-budget of at most the given number of steps. Steps spent from it are also deducted from b.
func (b *Budget) Part(steps int) *Budget { return &Budget{left: min(steps, b.left), parent: b} }

// Spend deducts steps from b and its parents, and reports whether b had enough left.
func (b *Budget) Spend(steps int) bool {
	for from := b; from != nil; from = from.parent {
		from.left -= steps
	}
	return b.left >= 0
}

// Exhausted reports whether more steps were asked for than there were.
func (b *Budget) Exhausted() bool { return b.left < 0 }

// Left returns the number of steps that may still be taken.
func (b *Budget) Left() int { return max(0, b.left) }
