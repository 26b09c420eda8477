package linter

import (
	"iter"
	"strings"

	"github.com/sievexml/sievexml/internal/lang/sema"
	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/sieve"
)

// flagsOf yields each flag that a node names, as its string and its offset there.
func flagsOf(n *sema.Node) iter.Seq2[sieve.Arg, int] {
	return func(yield func(sieve.Arg, int) bool) {
		for param, value := range n.Values {
			if !holdsFlags(n, param) {
				continue
			}
			for _, arg := range value {
				// Look only at the start of a very long string, since locating each offset takes linear time.
				for at := range min(len(arg.Value), 1000) {
					if arg.Value[at] > ' ' && (at == 0 || arg.Value[at-1] <= ' ') && !yield(arg, at) {
						return
					}
				}
			}
		}
	}
}

func holdsFlags(n *sema.Node, param *spec.Param) bool {
	return param.Holds == spec.Flags || n.Name == "hasflag" && param.Holds == spec.Key
}

func wordAt(text string, at int) string {
	if length := strings.IndexAny(text[at:], " \t\n"); length >= 0 {
		return text[at : at+length]
	}
	return text[at:]
}

func isSystemFlag(word string) bool { return spec.SystemFlag(word) != "" }
