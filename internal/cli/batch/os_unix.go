//go:build unix

package batch

import (
	"math"
	"syscall"
)

// isMemoryLimited reports a limit that counts untouched memory too.
func isMemoryLimited() bool { return isLimited(syscall.RLIMIT_AS) || isLimited(syscall.RLIMIT_DATA) }

func isLimited(resource int) bool {
	var limit syscall.Rlimit
	return syscall.Getrlimit(resource, &limit) != nil || limit.Cur < math.MaxInt64
}
