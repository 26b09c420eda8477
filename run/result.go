package run

import (
	"fmt"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/interp"
)

// A Result is what a filter does with one message.
type Result struct {
	// Actions are in the order of the script, with the implicit keep last.
	Actions []Action
	// Error is what ended the run, or nil.
	Error *Error
	// Notes say what was assumed for want of a setting.
	Notes diag.List
	// Trace holds each command and test that ran, if it was asked for.
	Trace []Step
}

// An Action is one thing that the server would do.
type Action struct {
	// Name is the command's, such as "fileinto".
	Name string
	// Args has the names that the JSON of "sievexml run" has, such as "mailbox" and
	// "flags". A value is a string, a []string, a uint64 or a bool.
	Args map[string]any
	// Implicit marks the implicit keep, which has no File and Line.
	Implicit bool
	File     string
	Line     int

	text string
}

// String writes the action much as a script would.
func (a Action) String() string { return a.text }

// An Error ends a run. After one of the filter's own, the only action is the implicit keep.
type Error struct {
	File    string
	Line    int
	Message string
	// Undecided says that a server would go on, but only it can tell how. There are no actions then.
	Undecided bool
}

func (e *Error) Error() string { return fmt.Sprintf("%s:%d: %s", e.File, e.Line, e.Message) }

// A Step is one command or test of a trace.
type Step struct {
	Name string
	File string
	Line int
	// Depth counts the commands and tests that it lies in.
	Depth int
	// Result is the outcome of a test or branch. It is nil for another command, and after an error.
	Result *bool
	// Why says in a few words what it compared or did, or is "". The wording may change.
	Why string
}

func newResult(from *interp.Result) *Result {
	result := &Result{}
	for _, a := range from.Actions {
		action := Action{Name: a.Name, Args: make(map[string]any, len(a.Args)), Implicit: a.Implicit, text: a.String()}
		for _, arg := range a.Args {
			action.Args[arg.Name] = arg.Value
		}
		if !a.Implicit {
			action.File, action.Line = a.File().Name, a.Line()
		}
		result.Actions = append(result.Actions, action)
	}
	if e := from.Error; e != nil {
		result.Error = &Error{File: e.File().Name, Line: e.Line(), Message: e.Message, Undecided: e.Undecided}
	}
	for _, note := range from.Notes {
		result.Notes = append(result.Notes, note.Finding(diag.Note, "assumed", note.Message))
	}
	for _, s := range from.Steps {
		result.Trace = append(result.Trace, Step{
			Name: s.Node.Name, File: s.File().Name, Line: s.Line(), Depth: s.Depth, Result: s.Result, Why: s.Explain(),
		})
	}
	return result
}
