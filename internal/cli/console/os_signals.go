package console

import (
	"errors"
	"fmt"
	"os"
	"os/signal"
	"sync"
	"sync/atomic"
	"syscall"

	"github.com/sievexml/sievexml/internal/fileutil"
)

// HandleSignals lets a file that is being replaced be finished first.
func HandleSignals() {
	signal.Ignore(syscall.SIGPIPE) // the write fails instead, and exitOnWriteError ends quietly
	signals := make(chan os.Signal, 1)
	for _, sig := range []os.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP} {
		if !signal.Ignored(sig) { // as under nohup
			signal.Notify(signals, sig)
		}
	}
	go func() {
		first := (<-signals).(syscall.Signal)
		go func() { exitBySignal((<-signals).(syscall.Signal)) }()
		pendingSignal.Store(int32(first))
		if !uninterrupted.TryLock() { // or the silence would invite a second signal
			fmt.Fprintln(os.Stderr, "sievexml: finishing the work on the server first; a second signal stops it halfway")
			uninterrupted.Lock()
		}
		exitBySignal(first)
	}()
}

var (
	uninterrupted sync.Mutex
	pendingSignal atomic.Int32
)

// Uninterrupted calls work, for which a first signal waits. What was printed before is written first.
func (c *Console) Uninterrupted(work func()) {
	c.flushOutput()
	uninterrupted.Lock()
	defer uninterrupted.Unlock()
	work()
	c.flushOutput()
	if sig := pendingSignal.Load(); sig != 0 { // before the command can go on, or end with another code
		exitBySignal(syscall.Signal(sig))
	}
}

// exitBySignal ends the process with the code that shells give to a signal.
func exitBySignal(sig syscall.Signal) {
	fileutil.StopWriting()
	os.Exit(128 + int(sig))
}

// exitOnWriteError ends the process if standard output cannot be written.
func exitOnWriteError(err error) {
	if errors.Is(err, syscall.EPIPE) {
		exitBySignal(syscall.SIGPIPE)
	} else if err != nil {
		fmt.Fprintf(os.Stderr, "sievexml: cannot write the output: %v\n", fileutil.Cause(err))
		fileutil.StopWriting()
		os.Exit(ExitError)
	}
}
