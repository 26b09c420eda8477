package spec

// A Trait is something that a command does. Traits combine with |.
// The interpreter, the solver and lint ask for a trait, and not for a command's name.
type Trait uint32

// The traits of actions, which are the commands that show in the result of a run.
const (
	Stores          Trait = 1 << iota // puts the message into one of the user's mailboxes
	Forwards                          // hands the message to an address or a program
	Refuses                           // gives the message back to its sender
	Discards                          // cancels the implicit keep, and does nothing else
	Sends                             // sends mail: the message itself, or a new one
	Replies                           // answers the sender
	RunsProgram                       // gives the message to a program on the server
	EditsHeader                       // changes the fields that its first argument names
	EditsMessage                      // may change any part of the message
	RemovesParts                      // deletes some of the message
	SetsExpiry                        // changes whether and when the stored message is deleted
	Deletes                           // has the stored message deleted later
	Withdraws                         // takes back earlier actions
	UpdatesCalendar                   // changes the user's calendar
	Logs                              // writes to the server's log

	// The traits of all other commands.

	Declares       // says something about the script, and does nothing when it runs
	Branches       // runs its block or not
	Loops          // runs its block any number of times
	Includes       // runs another script
	Ends           // ends the run, the script or the loop, so that the next command does not run
	SetsVariable   // assigns to a variable
	AddsFlags      // adds to the current flags, or to those in a variable
	RemovesFlags   // takes some of them away
	ReplacesFlags  // puts others in their place
	SetsKeepTarget // chooses the mailbox of the implicit keep
	Opaque         // does what only its server knows
)

// The traits that are often asked for together.
const (
	// Acts is any trait of an action.
	Acts = Declares - 1
	// Delivers stores the message or passes it on.
	Delivers = Stores | Forwards
	// Settles cancels the implicit keep, unless it has :copy (RFC 5228 §2.10.2).
	Settles      = Delivers | Refuses | Discards
	Edits        = EditsHeader | EditsMessage
	ChangesFlags = AddsFlags | RemovesFlags | ReplacesFlags
)

// Has reports whether t has at least one of the given traits.
func (t Trait) Has(some Trait) bool { return t&some != 0 }

// Excludes returns the traits of the actions that make a run fail if it also has this one (RFC 5429 §2.4, RFC 5230 §4.7).
func (t Trait) Excludes() Trait {
	switch {
	case t.Has(Refuses):
		return Refuses | Replies | Delivers
	case t.Has(Replies):
		return Refuses | Replies
	case t.Has(Delivers):
		return Refuses
	}
	return 0
}

// Command returns the standard command of a name. For a name that is not known, it has no traits and no arguments.
func Command(name string) *Spec {
	if specs := Known().Commands[name]; specs != nil {
		return specs[0]
	}
	return &noCommand
}

var noCommand Spec

// Actions lists the names of the commands that are actions, in no order.
func Actions() (names []string) {
	for name, specs := range Known().Commands {
		if specs[0].Does.Has(Acts) {
			names = append(names, name)
		}
	}
	return names
}
