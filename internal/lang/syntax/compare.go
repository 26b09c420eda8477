package syntax

// This file tells whether two syntax trees say the same, whatever their layout.

import (
	"slices"

	"github.com/sievexml/sievexml/sieve"
)

// FirstDifference returns the first command of a that differs from the command at the same position in b. If b only has extra commands at
// its end, first is nil and same is false.
func FirstDifference(a, b *sieve.Block) (first *sieve.Command, same bool) {
	for i, command := range a.Commands {
		if i >= len(b.Commands) {
			return command, false
		}
		other := b.Commands[i]
		if !EqualCalls(&command.Call, &other.Call) || (command.Block == nil) != (other.Block == nil) {
			return command, false
		}
		if command.Block != nil {
			if inner, same := FirstDifference(command.Block, other.Block); inner != nil {
				return inner, false
			} else if !same {
				return command, false
			}
		}
	}
	return nil, len(a.Commands) == len(b.Commands)
}

// EqualCalls reports whether two calls have the same name, arguments and tests.
func EqualCalls(a, b *sieve.Call) bool {
	return a.Name == b.Name && a.Parens == b.Parens && EqualArgs(a.Args, b.Args) && slices.EqualFunc(a.Tests, b.Tests, EqualCalls)
}

// EqualArgs reports whether two lists of arguments have the same kinds and values.
func EqualArgs(a, b []sieve.Arg) bool {
	if len(a) != len(b) {
		return false
	}
	for i := range a {
		if a[i].Kind != b[i].Kind || a[i].Value != b[i].Value || !EqualArgs(a[i].Items, b[i].Items) {
			return false
		}
	}
	return true
}

// Comments returns all comments of a block, in the order in which they are printed.
func Comments(block *sieve.Block) []sieve.Comment { return appendBlock(nil, block) }

// AppendAt appends the comments that stand at one place.
func AppendAt(to, comments []sieve.Comment, place sieve.Place) []sieve.Comment {
	for _, c := range comments {
		if c.Place == place {
			to = append(to, c)
		}
	}
	return to
}

// AppendInner appends the comments between a command's name and its semicolon or brace.
func AppendInner(to []sieve.Comment, call *sieve.Call) []sieve.Comment {
	to = AppendAt(appendArgs(to, call.Args), call.Comments, sieve.Opening)
	for _, test := range call.Tests {
		to = AppendAt(AppendInner(AppendAt(to, test.Comments, sieve.Before), test), test.Comments, sieve.After)
	}
	return AppendAt(to, call.Comments, sieve.Closing)
}

func appendBlock(to []sieve.Comment, block *sieve.Block) []sieve.Comment {
	for _, command := range block.Commands {
		to = AppendInner(AppendAt(to, command.Comments, sieve.Before), &command.Call)
		if command.Block != nil {
			to = appendBlock(to, command.Block)
		}
		to = AppendAt(to, command.Comments, sieve.After)
	}
	return append(to, block.Last...)
}

func appendArgs(to []sieve.Comment, args []sieve.Arg) []sieve.Comment {
	for i := range args {
		arg := &args[i]
		to = AppendAt(AppendAt(to, arg.Comments, sieve.Before), arg.Comments, sieve.Opening)
		to = AppendAt(appendArgs(to, arg.Items), arg.Comments, sieve.After)
	}
	return to
}
