package sat

import "testing"

func TestAPartIsTakenFromTheWhole(t *testing.T) {
	whole := NewBudget(10)
	if part := whole.Part(4); !part.Spend(4) || part.Spend(1) || whole.Exhausted() {
		t.Error("a part must end at its own size, and leave the whole")
	}
	if part := whole.Part(100); part.Spend(6) || !whole.Exhausted() {
		t.Error("a part must not outlast the whole")
	}
}
