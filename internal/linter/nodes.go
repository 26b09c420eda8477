package linter

import (
	"slices"
	"strings"

	"github.com/sievexml/sievexml/internal/lang/sema"
	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/text/strutil"
)

// This file holds what several rules ask of commands and tests.

// isResolved reports whether a node is a known command or test whose arguments were matched to its parameters.
func isResolved(n *sema.Node) bool { return n.Spec != nil && !n.Broken }

// eachBlock calls visit for the commands of the script, and of each block that can run.
func eachBlock(commands []*sema.Node, visit func([]*sema.Node)) {
	visit(commands)
	for _, n := range commands {
		if len(n.Block) > 0 && !n.Block[0].Dead {
			eachBlock(n.Block, visit)
		}
	}
}

// headerNames returns the names of the headers that a test looks at.
func headerNames(n *sema.Node) sema.Value {
	if names := n.Param(spec.HeaderName); names != nil {
		return names
	}
	return n.Param(spec.AddressHeader)
}

// containsName reports whether a value holds one of some lower-case names.
func containsName(value sema.Value, names ...string) bool {
	for i := range value {
		for _, name := range names {
			if len(name) == len(value[i].Value) && strings.EqualFold(value[i].Value, name) {
				return true
			}
		}
	}
	return false
}

func containsAny(text string, words ...string) bool {
	return slices.ContainsFunc(words, func(word string) bool { return strings.Contains(text, word) })
}

// isAlwaysTrue reports whether a test is true for every message, on every server.
func isAlwaysTrue(n *sema.Node) bool { return n.Truth == sema.Always && !n.HasIhave() }

// foldKey returns a key with its ASCII letters in one case, if the test's comparator ignores case.
func foldKey(test *sema.Node, key string) string {
	if lower := strutil.LowerASCII(key); lower != key && strings.HasSuffix(test.Comparator(), "-casemap") {
		return lower
	}
	return key
}
