package spec

import (
	"fmt"
	"slices"
	"strings"
)

// A Profile describes one kind of server. The zero Profile follows the RFCs.
// Other code asks for a difference by its name, and never which server it is.
type Profile struct {
	Name string
	// Title is what messages call the server.
	Title string
	// Version is what the profile describes. Measured says that it is tested against that
	// server, and not just read from documents and source.
	Version  string
	Measured bool

	Language
	Compiler
	Limits
	ManageSieve
	// Clues tell that a script is for this server, where no profile was chosen.
	Clues Clues

	quirks         []Quirk
	capabilities   string
	offByDefault   string   // the capabilities that an administrator has to switch on
	vendorPrefixes []string // of the names that only this kind of server knows
}

// Language holds what a server adds to Sieve, leaves out, or gives another meaning.
type Language struct {
	// Lacks lists commands and tags that the server does not have, though it has their extension.
	Lacks []string
	// Comparator names an additional comparator that needs no require.
	Comparator string
	// PerlRegex says that :regex is given to PCRE, or to a library like it.
	PerlRegex bool
	// NoShorthands says that :regex lacks \w, \s and \b.
	NoShorthands bool
	// RegexIgnoresComparator says that :regex heeds letter case unless the pattern says otherwise.
	RegexIgnoresComparator bool
	// BuiltInVariables says that ${name} is expanded without a require, and that the server has variables such as ${header.to}.
	BuiltInVariables bool
	// EmbedsScript says that a script is pasted into one that the server makes, which
	// sets variables and gives a spam score that is never negative.
	EmbedsScript bool
	// Prelude lists the capabilities that the server's script requires. They apply to an embedded script that has no require.
	Prelude []string
	// Lists and Items, unless nil, are the server's own external lists and environment items. It has no others.
	Lists, Items []string
	// ZoneNames says that a zone may be a name such as Europe/Berlin.
	ZoneNames bool
	// MailboxesInUTF7 says that a mailbox may be named in IMAP's UTF-7.
	MailboxesInUTF7 bool
	// JoinsFlagExtensions says that the server treats the draft imapflags and imap4flags as one extension, announced as imap4flags.
	JoinsFlagExtensions bool
	// FailedIhaveEnablesNothing says that the names of a missing extension are errors outside the code that ihave cuts off.
	FailedIhaveEnablesNothing bool

	table func() *Table // unless nil, it has more than [Known]
}

// Compiler describes where a server loads scripts that the RFCs forbid, for which lint then only warns, and where it refuses scripts that
// they allow.
type Compiler struct {
	// SkipsDeadCode says that code which a constant test cuts off is not checked.
	SkipsDeadCode bool
	// LaxCommands lists the commands and tests that may have arguments left over, a tag without its partner, or a wrong value.
	// Each is written as "capability name".
	LaxCommands []string
	// RepeatableTags lists the tags that may be given twice, each as "capability :tag".
	RepeatableTags []string
	// Unchecked lists the kinds of value that may be wrong, and MayBeEmpty those that may be "".
	Unchecked, MayBeEmpty []Content
	// UncheckedChoices lists the commands for which the server does not check an argument against its list of allowed words.
	UncheckedChoices []string
	// ChecksUTF8, unless nil, lists the only values that must be UTF-8, each as "command" or as "command: argument".
	ChecksUTF8 []string
	// LooseUTF8 says that the server checks only the encoding of the ChecksUTF8 values, and overlooks a stray last byte.
	LooseUTF8 bool
	// TakesAnyScriptName says that include takes each name without a slash.
	TakesAnyScriptName bool
	// TakesAnyEnvelopePart says that an address part may go with a part of the envelope that is no address.
	TakesAnyEnvelopePart bool
	// TakesMatchVariables says that hasflag may name a match variable.
	TakesMatchVariables bool
	// IgnoresUnknownNamespaces says that ${name.x} loads without the extension that has the namespace.
	IgnoresUnknownNamespaces bool

	// AddressHeaders, unless nil, lists the only headers that the address test takes.
	AddressHeaders []string
	// AddressHeadersSetting names the setting that is switched off to allow others.
	AddressHeadersSetting string
	// ConstantOnly lists, by their names, the arguments that cannot hold a variable.
	ConstantOnly []string
	// LowerCaseOnly lists the kinds of value that must be in lower case.
	LowerCaseOnly []Content
	// LowerCaseKeywords says that the names of commands, tests and tags must be in lower case.
	LowerCaseKeywords bool
	// ChecksHeaderNames says that it refuses a name that no field can have, and the deletion of a protected field.
	ChecksHeaderNames bool
	// StrictAddresses says that it refuses RFC 5322's obsolete forms of an address, and takes any byte past ASCII for a letter.
	StrictAddresses bool
	// CompilesPCRE says that it refuses each pattern that PCRE refuses.
	CompilesPCRE bool
	// CountNeedsNumeric says that :count needs the comparator i;ascii-numeric.
	CountNeedsNumeric bool
	// ByModeNeedsTime says that :bymode and :bytrace need a time limit.
	ByModeNeedsTime bool
	// NoDottedVariables says that set takes no name with a namespace.
	NoDottedVariables bool
	// GlobalBeforeRead says that a variable cannot be declared global after it has been read.
	GlobalBeforeRead bool
	// RefusesIhaveOfStrings says that ihave cannot name an extension that changes how strings are read.
	RefusesIhaveOfStrings bool
	// RefusesDraftWithSuccessor says that a draft cannot be required together with the extension that has replaced it.
	RefusesDraftWithSuccessor bool
	// ForgetsSpamtestPlus says that :percent is lost if spamtest is required after spamtestplus.
	ForgetsSpamtestPlus bool
	// MailtoWithoutCommas says that the addresses of a mailto: URI are parted by %2C.
	MailtoWithoutCommas bool
	// RefusesByteOrderMark says that a script must not start with a byte-order mark.
	RefusesByteOrderMark bool
	// CapabilitiesSetting, if any, names a setting that can list all capabilities. Even the built-in comparators can then be required only
	// if they are on that list.
	CapabilitiesSetting string
}

// Limits holds a server's defaults. A zero means that no limit is known.
type Limits struct {
	// A script beyond these does not load.
	MaxNameLength, MaxVariableName, MaxNesting, MaxLoops, MaxVariables, MaxMatchVariable int
	// NumbersIn32Bits says that a number must be below 2G.
	NumbersIn32Bits bool

	// These bound a run. The sizes are in bytes.
	MaxActions, MaxRedirects, MaxHeaderSize, MaxVariableSize int
	// SkipsExtraRedirects says that a run goes on after a redirect too many, where others fail.
	SkipsExtraRedirects bool

	// A user's script beyond these does not load. A profile sets all three or none.
	UserNesting, UserIncludes, UserStringLength UserLimit
}

// A UserLimit holds until an administrator raises its setting.
type UserLimit struct {
	Most    int
	Setting string
}

// ManageSieve holds how a server differs in that protocol (RFC 5804).
type ManageSieve struct {
	// IgnoresAuthorizationID says that it works on the scripts of the user who logs in, whoever else the login names.
	IgnoresAuthorizationID bool
	// MasterLogin shows how a master user then logs in for another, as it is written in a URL.
	MasterLogin string
	// CaselessScriptNames says that names which differ in letter case or outer spaces are one name.
	CaselessScriptNames bool
	// VerbatimScriptNames says that it lists a name as it was given, and never as an encoded word.
	VerbatimScriptNames bool
	// UnescapedListing says that it escapes nothing between the quotes of a name that it lists.
	UnescapedListing bool

	implementations []string // words in its IMPLEMENTATION, in lower case
}

// Clues are signs that a script is written for one server. All but Heading are in lower case.
type Clues struct {
	// Names holds capabilities and tests.
	Names []string
	// Headers holds the names of fields. One that ends in "-" stands for all that start so.
	Headers []string
	// Heading follows a number in the comments of a script that the server generates.
	Heading string
}

// Profiles lists the names that NewServer takes.
func Profiles() []string {
	var names []string
	for i := range profiles {
		names = append(names, profiles[i].Name)
	}
	return names
}

// ProfilesWith returns the profiles for which a condition holds. They must not be changed.
func ProfilesWith(holds func(*Profile) bool) (found []*Profile) {
	for i := range profiles {
		if holds(&profiles[i]) {
			found = append(found, &profiles[i])
		}
	}
	return found
}

// ProfileOf returns the profile of a ManageSieve server with this IMPLEMENTATION. It has no name if the server is not known.
func ProfileOf(implementation string) *Profile {
	isNamed := func(word string) bool { return strings.Contains(strings.ToLower(implementation), word) }
	if found := ProfilesWith(func(p *Profile) bool { return slices.ContainsFunc(p.implementations, isNamed) }); found != nil {
		return found[0]
	}
	return &noProfile
}

var noProfile = Profile{Title: "the server"}

// HasByDefault reports whether the server has a capability without being set up for it. Without a profile, every measured one must.
func (p *Profile) HasByDefault(capability string) bool {
	if p.Name == "" {
		return ProfilesWith(func(p *Profile) bool { return p.Measured && !p.HasByDefault(capability) }) == nil
	}
	return IsBuiltInComparator(strings.TrimPrefix(capability, "comparator-")) ||
		slices.Contains(strings.Fields(p.capabilities), capability) && !slices.Contains(strings.Fields(p.offByDefault), capability)
}

// DescribeProfiles says, in a line for each, what the profiles describe and how that is known.
func DescribeProfiles() string {
	var lines []string
	for _, p := range profiles {
		source := "read from documents"
		if p.Measured {
			source = "measured"
		}
		lines = append(lines, fmt.Sprintf("%s: %s (%s)", p.Name, p.Version, source))
	}
	return strings.Join(lines, "\n")
}
