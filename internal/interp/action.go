package interp

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/mail/message"
	"github.com/sievexml/sievexml/internal/text/strutil"
)

// An Action is one thing that the server would do.
type Action struct {
	Name string
	// Args holds the positional arguments first. Their names appear in the JSON output and in test files.
	Args []Arg
	// Implicit marks the implicit keep, which has no place.
	Implicit bool
	Place
	// Header is the message's header when the action runs, including the edits so far.
	Header message.Header
}

// An Arg is an argument of an action, or a value derived from the arguments. Its value is a string, a []string, a uint64 or a bool.
type Arg struct {
	Name  string
	Value any
}

// Does reports whether the action has at least one of the given traits.
func (a *Action) Does(some spec.Trait) bool { return spec.Command(a.Name).Does.Has(some) }

// Get returns the value of an argument, or nil.
func (a *Action) Get(name string) any {
	for _, arg := range a.Args {
		if arg.Name == name {
			return arg.Value
		}
	}
	return nil
}

// Text returns an argument that is a string, or "".
func (a *Action) Text(name string) string {
	text, _ := a.Get(name).(string)
	return text
}

// Flags returns the flags that the message is stored with.
func (a *Action) Flags() []string {
	flags, _ := a.Get("flags").([]string)
	return flags
}

// Mailbox returns where the action stores the message, or "" if it is no keep or fileinto.
func (a *Action) Mailbox() string {
	switch {
	case a.Name == "keep" && a.Get("mailbox") == nil:
		return inbox
	case a.Name == "keep" || a.Name == "fileinto":
		return MailboxName(a.Text("mailbox"))
	}
	return ""
}

// set adds or changes an argument. An empty list removes it.
func (a *Action) set(name string, value any) {
	at := slices.IndexFunc(a.Args, func(arg Arg) bool { return arg.Name == name })
	switch list, isList := value.([]string); {
	case isList && len(list) == 0:
		if at >= 0 {
			a.Args = slices.Delete(a.Args, at, at+1)
		}
	case at < 0:
		a.Args = append(a.Args, Arg{name, value})
	default:
		a.Args[at].Value = value
	}
}

// String writes the action much as a script would.
func (a *Action) String() string {
	words, last, command := []string{a.Name}, []string(nil), spec.Command(a.Name)
	for _, arg := range a.Args {
		switch {
		case slices.ContainsFunc(command.Params, func(p spec.Param) bool { return p.InResults() == arg.Name }):
			last = append(last, formatValue(arg.Value))
		case arg.Name == "why":
		case arg.Value == true && !slices.Contains(command.Derived, arg.Name):
			words = append(words, ":"+arg.Name)
		case arg.Name == "mailbox" || !slices.Contains(command.Derived, arg.Name):
			words = append(words, ":"+arg.Name, formatValue(arg.Value))
		}
	}
	return strings.Join(append(words, last...), " ") + a.describeSending()
}

// describeSending says whether a reply or notification goes out.
func (a *Action) describeSending() string {
	why := ""
	if a.Get("why") != nil {
		why = ": " + a.Text("why")
	}
	switch {
	case a.Get("reply") == true:
		return strings.TrimSuffix(" → a reply to "+a.Text("to"), " to ")
	case a.Get("reply") == false:
		return " → no reply" + why
	case a.Get("send") == false:
		return " → not sent" + why
	}
	return ""
}

func formatValue(value any) string {
	switch value := value.(type) {
	case string:
		return quoteAll(abbreviate([]string{value}))
	case []string:
		if len(value) == 1 {
			return formatValue(value[0])
		}
		return "[" + quoteAll(abbreviate(value)) + "]"
	}
	return fmt.Sprint(value)
}

// Destination says where the action takes the message, or else just what kind of action it is.
func (a *Action) Destination() string {
	switch {
	case a.Mailbox() == inbox:
		return "keep"
	case a.Mailbox() != "":
		return "fileinto " + Quote(a.Mailbox())
	case a.Does(spec.Forwards) && len(a.Args) > 0:
		return a.Name + " " + formatValue(a.Args[0].Value)
	case a.Get("reply") == false:
		return "vacation (no reply)"
	}
	return a.Name
}

// Effects returns the result in a canonical form: two results that treat a message alike have equal lists, however their filters are
// written.
func (r *Result) Effects() (effects []string) {
	if r.Error != nil {
		effects = append(effects, "error")
	}
	for _, a := range r.Actions {
		if effect := a.Effect(); effect != "" {
			effects = append(effects, effect)
		}
	}
	slices.Sort(effects)
	return effects
}

// Effect returns what the action does in a canonical form, or "" if it has no effect of its own.
func (a *Action) Effect() string {
	if a.Does(spec.Discards|spec.EditsHeader) || a.Get("reply") == false || a.Get("send") == false {
		return "" // what these do shows in the other actions
	}
	words := []string{a.Destination()}
	for _, arg := range a.Args {
		switch {
		case arg.Name == "flags":
			words = append(words, FlagSet(a.Flags()))
		case arg.Name != "copy" && (a.Mailbox() == "" || arg.Name != "mailbox"):
			words = append(words, fmt.Sprintf("%s=%#v", arg.Name, arg.Value))
		}
	}
	slices.Sort(words)
	if a.Does(spec.Delivers) {
		for _, f := range a.Header {
			words = append(words, f.Name, f.Raw)
		}
	}
	return strings.Join(words, "\x00")
}

// FlagSet returns the same text for the same flags in any order and letter case.
func FlagSet(flags []string) string {
	return strings.Join(slices.Compact(slices.Sorted(strings.FieldsSeq(strutil.LowerASCII(strings.Join(flags, " "))))), " ")
}
