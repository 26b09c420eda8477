package posixre

import (
	"strings"
	"testing"
)

func TestCheckPCRE(t *testing.T) {
	const valid = -1
	for pattern, offset := range map[string]int{
		`(?i)^\d{2,}+(?<n>a|b)\1`: valid, `(?<=a|bc)d`: valid, `[\w-.][]a-][é-ü]`: valid,
		`a{,2}{`: valid, `\p{Greek}\pL\Q(*\E`: valid, `(?x) a * # (`: valid,
		`a**`: 2, `a{2,1}`: 1, `a{70000}`: 1, `\b+`: 2, `(?<=a?)b`: 0, `(?<=(a|bc))`: 0, `a(?z)`: 1, `(*a)`: 1, `(a)\2`: 3,
		`[:alpha:]`: 0, `[[:foo:]]`: 1, `[ü-é]`: 3, `\u0041`: 0, `\p{Foo}`: 0, `a\k`: 1, "a\xff": 0,
	} {
		got := valid
		if err := CheckPCRE(pattern); err != nil {
			got = err.Offset
		}
		if got != offset {
			t.Errorf("%s: a mistake at %d, want %d", pattern, got, offset)
		}
	}
}

// Every short pattern ends, with any mistake at a place inside it.
func TestCheckPCREOnAllShortPatterns(t *testing.T) {
	pieces := strings.Fields(`( ) [ ] { } \ ? * - : < 1 , p x Q c`)
	var try func(pattern string, more int)
	try = func(pattern string, more int) {
		if err := CheckPCRE(pattern); err != nil && err.Offset >= len(pattern) {
			t.Fatalf("%s: %v at %d", pattern, err, err.Offset)
		}
		for _, piece := range pieces[:min(more, 1)*len(pieces)] {
			try(pattern+piece, more-1)
		}
	}
	try("", 4)
}
