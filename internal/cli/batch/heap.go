package batch

import (
	"runtime"
	"runtime/debug"
	"sync"
)

const (
	// SmallHeap is the smallest size that is worth preparing for. It suits a long run of small inputs.
	SmallHeap = 8 << 20
	// With half of minBallast, collections make lint on a folder a tenth slower.
	minBallast = 16 << 20
	maxBallast = 256 << 20
)

var (
	ballastMutex sync.Mutex
	ballast      []byte
)

// PrepareHeap prepares for work that will allocate about so many bytes. It changes only speed.
// It tunes the whole process, so no library may call it.
//
// A large syntax tree spends two thirds of its time in page faults, and half the
// rest in collections that find it all alive. So this grows the heap by two blocks
// that it never touches. One stays, which puts off the next collection. The other
// is marked for huge pages, which the runtime never asks for, and freed for the work.
func PrepareHeap(size int) {
	size = min(size, maxBallast)
	if size < SmallHeap {
		return
	}
	ballastMutex.Lock()
	defer ballastMutex.Unlock()
	if ballast != nil || isMemoryLimited() {
		return
	}
	defer debug.SetGCPercent(debug.SetGCPercent(-1)) // or each block would start a collection
	size = max(size, minBallast)
	ballast = make([]byte, size)
	askForHugePages(make([]byte, 3*size))
	runtime.GC()
}
