package batch

import (
	"runtime"
	"sync/atomic"
	"testing"
)

func TestResultsComeInOrderAndFewInputsAhead(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(4))
	for _, count := range []int{0, 1, 3, 5000} {
		var delivered atomic.Int64
		inParallel(func(yield func(int) bool) {
			for i := 0; i < count && yield(i); i++ {
				if ahead := i - int(delivered.Load()); ahead > 4*aheadPerWorker {
					t.Errorf("read %d inputs ahead", ahead)
				}
			}
		}, func(i int) int {
			for range i % 97 / 90 * 100 {
				runtime.Gosched()
			}
			return i * i
		}, func(square int) {
			if i := int(delivered.Add(1)) - 1; square != i*i {
				t.Errorf("result %d is %d", i, square)
			}
		})
		if int(delivered.Load()) != count {
			t.Errorf("delivered %d of %d", delivered.Load(), count)
		}
	}
}
