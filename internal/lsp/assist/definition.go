package assist

import (
	"slices"
	"strings"

	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/lang/syntax"
	"github.com/sievexml/sievexml/internal/lsp/tolerant"
	"github.com/sievexml/sievexml/internal/text/strutil"
	"github.com/sievexml/sievexml/sieve"
)

// globalPrefix names a variable that scripts share (RFC 6609 §3.4.2).
const globalPrefix = "global."

// An Include is the script that an include command names.
type Include struct {
	Name   string
	Global bool
}

func includeOf(call *tolerant.Call) (include Include, ok bool) {
	if call == nil || call.Name != "include" || len(call.Args) == 0 {
		return Include{}, false
	}
	last := call.Args[len(call.Args)-1]
	return Include{last.Value, hasTag(call, "global")}, last.Kind == sieve.String
}

// IncludeAt returns the script of the include command at an offset.
func (f *Filter) IncludeAt(offset int) (include Include, ok bool) { return includeOf(f.CallAt(offset)) }

// Includes returns the scripts that a script includes.
func Includes(script *tolerant.Script) (all []Include) {
	script.Walk(func(call *tolerant.Call) {
		if include, ok := includeOf(call); ok {
			all = append(all, include)
		}
	})
	return all
}

// A Variable is one of a script's own, or one that it shares with others.
type Variable struct {
	// Name is in lower case, without "global.".
	Name   string
	Global bool
}

// VariableAt returns the variable that is named or referred to at an offset.
func (f *Filter) VariableAt(offset int) (variable Variable, ok bool) {
	call := f.CallAt(offset)
	if call == nil {
		return Variable{}, false
	}
	index, arg := call.ArgAt(offset)
	if arg.Kind != sieve.String {
		return Variable{}, false
	}
	naming := []spec.Content{spec.VariableSet, spec.VariableRead, spec.VariableDeclared}
	if param := f.rolesOf(call)[index].param; param != nil && slices.Contains(naming, param.Holds) {
		return variableNamed(arg.Value, f.globals(f.scripts()...)), true
	}
	written := f.Text[arg.Inner.Pos:arg.Inner.End]
	for ref := range syntax.Refs(written) {
		if tolerant.Covers(sieve.Span{Pos: ref.Start, End: ref.End}, offset-arg.Inner.Pos) {
			return variableNamed(written[ref.Start+len("${"):ref.End-len("}")], f.globals(f.scripts()...)), true
		}
	}
	return Variable{}, false
}

func variableNamed(written string, globals []string) Variable {
	name, prefixed := strings.CutPrefix(strutil.LowerASCII(written), globalPrefix)
	return Variable{name, prefixed || slices.Contains(globals, name)}
}

// globals returns the names that some scripts declare global.
func (f *Filter) globals(scripts ...*tolerant.Script) (names []string) {
	for _, script := range scripts {
		f.eachValue(script, func(arg tolerant.Arg) { names = append(names, strutil.LowerASCII(arg.Value)) }, spec.VariableDeclared)
	}
	return names
}

// Assignments returns the places where a script gives a variable a value. The script is a
// part of the filter's bundle, the filter's own, or another that may share global variables.
func (f *Filter) Assignments(script *tolerant.Script, variable Variable) []sieve.Span {
	return f.placesOf(script, variable, spec.VariableSet)
}

// Declarations is [Filter.Assignments] for the places where a variable is declared global.
func (f *Filter) Declarations(script *tolerant.Script, variable Variable) []sieve.Span {
	return f.placesOf(script, variable, spec.VariableDeclared)
}

func (f *Filter) placesOf(script *tolerant.Script, variable Variable, holds spec.Content) (places []sieve.Span) {
	scope := f.scripts()
	if !slices.Contains(scope, script) {
		scope = []*tolerant.Script{script}
	}
	globals := f.globals(scope...)
	f.eachValue(script, func(arg tolerant.Arg) {
		if variableNamed(arg.Value, globals) == variable {
			places = append(places, arg.Inner)
		}
	}, holds)
	return places
}
