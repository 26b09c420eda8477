package strutil

// This file puts off work that would otherwise slow the start of every command.

import (
	"regexp"
	"sync"
)

// LazyRegexp compiles an expression on first use.
func LazyRegexp(expression string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(expression) })
}
