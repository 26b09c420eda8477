package batch

import (
	"iter"
	"runtime"
	"sync"
)

// aheadPerWorker bounds the results that wait for an earlier one.
const aheadPerWorker = 8

// inParallel calls work on each input, several at a time, and deliver on each result in
// the inputs' order, one at a time. It reads only a few inputs ahead, so memory
// stays flat. The workers do the reading and delivering themselves, since waking
// another thread costs more than a small input does.
func inParallel[In, Out any](inputs iter.Seq[In], work func(In) Out, deliver func(Out)) {
	workers := runtime.GOMAXPROCS(0)
	next, stop := iter.Pull(inputs)
	defer stop()
	var (
		reading sync.Mutex
		read    int
		ahead   = make(chan struct{}, aheadPerWorker*workers)
	)
	take := func() (input In, number int, ok bool) {
		reading.Lock()
		defer reading.Unlock()
		ahead <- struct{}{}
		input, ok = next()
		if !ok {
			<-ahead
		}
		read++
		return input, read - 1, ok
	}
	results := queue[Out]{waiting: map[int]Out{}, deliver: func(result Out) {
		deliver(result)
		<-ahead
	}}
	worker := func() {
		for input, number, ok := take(); ok; input, number, ok = take() {
			results.put(number, work(input))
		}
	}
	var others sync.WaitGroup
	for range workers - 1 {
		others.Go(worker)
	}
	worker()
	others.Wait()
}

// A queue delivers numbered results in order.
type queue[Out any] struct {
	mutex   sync.Mutex
	waiting map[int]Out
	due     int
	deliver func(Out)
}

func (q *queue[Out]) put(number int, result Out) {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	q.waiting[number] = result
	for {
		first, ok := q.waiting[q.due]
		if !ok {
			return
		}
		// Until due moves on, no other worker finds a result to deliver.
		delete(q.waiting, q.due)
		q.mutex.Unlock()
		q.deliver(first)
		q.mutex.Lock()
		q.due++
	}
}
