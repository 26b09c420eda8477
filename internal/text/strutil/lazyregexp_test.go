package strutil

import (
	"testing"
)

func TestCompilesOnceAndNotBeforeItIsNeeded(t *testing.T) {
	_ = LazyRegexp("(") // would panic if it were compiled
	digits := LazyRegexp(`^\d+$`)
	first := digits()
	if first != digits() || !first.MatchString("12") {
		t.Error("it is compiled again, or wrongly")
	}
}
