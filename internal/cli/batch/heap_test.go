package batch

import (
	"testing"
)

func TestPrepareHeapPreparesOnceAndOnlyForLargeWork(t *testing.T) {
	if isMemoryLimited() {
		t.Skip("under a limit on memory, PrepareHeap does nothing")
	}
	ballast = nil
	for _, step := range []struct{ size, want int }{{SmallHeap - 1, 0}, {SmallHeap, minBallast}, {2 * minBallast, minBallast}} {
		PrepareHeap(step.size)
		if len(ballast) != step.want {
			t.Errorf("after PrepareHeap(%d) the ballast is %d, want %d", step.size, len(ballast), step.want)
		}
	}
}
