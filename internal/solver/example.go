// Package solver answers questions about all messages at once: whether two filters
// differ, and which message takes a branch. It is pure Go, and counts its work in
// steps, so an answer is the same on every machine.
//
// Below it, symbolic turns a filter into conditions, condition finds a message that
// meets one or proves that none can, and sat and automata do the searching. Every
// message that this package returns has been run through package interp.
package solver

import (
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/sievexml/sievexml/internal/interp"
	"github.com/sievexml/sievexml/internal/mail/message"
	"github.com/sievexml/sievexml/internal/solver/condition"
	"github.com/sievexml/sievexml/internal/solver/symbolic"
)

// DefaultSteps is the budget of a question unless the caller gives another.
const DefaultSteps = 200_000_000

// An Example is a message with all that the server must know to deliver it. Its Settings are those that matter.
type Example struct {
	condition.Example
	// Message is its text.
	Message string
}

// newExample adds the settings for the server's answers to a found message. It returns nil if the message has a NUL or is not UTF-8.
func newExample(c *symbolic.Context, found *condition.Example, answer func(*symbolic.Question) bool) *Example {
	e := &Example{*found, found.Text()}
	if !isText(e.Message + e.From + e.To) {
		return nil
	}
	e.Settings = slices.Clone(e.Settings)
	if !slices.ContainsFunc(e.Settings, func(g condition.Given) bool { return g.Setting == "time" }) {
		e.Settings = append(e.Settings, condition.UsualTime())
	}
	have := map[condition.Given]bool{}
	for _, q := range c.Questions {
		for _, given := range q.Settings(found, answer(q)) {
			if !have[given] {
				have[given], e.Settings = true, append(e.Settings, given)
			}
		}
	}
	e.Settings = slices.DeleteFunc(e.Settings, func(g condition.Given) bool { return !isText(g.Item + g.Value) })
	return e
}

func isText(text string) bool { return utf8.ValidString(text) && !strings.Contains(text, "\x00") }

// Run returns what a filter does with the example, or nil if the interpreter cannot tell.
func (e *Example) Run(filter *interp.Filter) *interp.Result {
	return e.runWith(filter, interp.Options{})
}

func (e *Example) runWith(filter *interp.Filter, options interp.Options) *interp.Result {
	settings, all := &interp.Settings{}, interp.AllSettings()
	lists := map[string]string{}
	for _, given := range append([]condition.Given{{Setting: "from", Value: e.From}, {Setting: "to", Value: e.To}}, e.Settings...) {
		setting := all[slices.IndexFunc(all, func(s interp.Setting) bool { return s.Name == given.Setting })]
		if setting.Shape == interp.NamedSets {
			lists[given.Item] += given.Value + "\n"
			given.Value = lists[given.Item]
		}
		if setting.Set(settings, given.Item, given.Value) != nil {
			return nil
		}
	}
	result := filter.Run(message.Parse(e.Message), settings, options)
	if result.Error != nil && result.Error.Undecided {
		return nil
	}
	return result
}

// maxSettingsTried bounds the settings that are left out one by one.
const maxSettingsTried = 64

// trimSettings removes each setting without which serves still returns true.
func (e *Example) trimSettings(serves func() bool) {
	all := e.Settings
	e.Settings = nil
	if serves() {
		return
	}
	e.Settings = all
	for i := min(len(all), maxSettingsTried) - 1; i >= 0; i-- {
		with := e.Settings
		e.Settings = slices.Delete(slices.Clone(with), i, i+1)
		if !serves() {
			e.Settings = with
		}
	}
}

// Flags returns the settings as the flags of the run command, with the value of each after it.
func (e *Example) Flags() (flags []string) {
	for _, given := range e.Settings {
		value := given.Value
		if given.Item != "" {
			value = given.Item + "=" + value
		}
		flags = append(flags, "--"+given.Setting, value)
	}
	return flags
}

func sizeOf(filters ...*interp.Filter) (size int) {
	for _, filter := range filters {
		for _, script := range filter.Scripts {
			size += len(script.File.Text)
		}
	}
	return size
}
