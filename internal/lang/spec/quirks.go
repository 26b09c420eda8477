package spec

import "slices"

// A Quirk is a way in which a server runs a script differently from the RFCs or from other servers. Its text follows the server's name in a
// sentence. docs/diff.md says how quirks are found.
type Quirk string

// The quirks that the interpreter follows, for a server that has them.
const (
	AbsentParamIsEmpty   Quirk = "gives an empty value if none of the names in :param is there"
	EmptyGroupIsText     Quirk = "compares a field that holds only an empty group as text"
	FirstCopyStands      Quirk = "keeps the message if the first action for a place has :copy"
	IMAPSieveOnlyInIMAP  Quirk = "fails at delivery if a script requires imapsieve"
	RefusesUnknownMethod Quirk = "fails on a notification by another method than mailto"
)

// The quirks that only proofs allow for.
const (
	AbsentDetailIsEmpty  Quirk = "gives an address without a detail an empty one"
	BadKeywordDropsAll   Quirk = "drops all of :flags if one is no valid keyword"
	CachesParts          Quirk = "reads the parts of a message once, and misses later edits"
	ContainerHidesParts  Quirk = "does not look inside a part whose type :content names"
	EditsCutAtNUL        Quirk = "cuts every field off at a NUL byte once the header is edited"
	ExactItemNames       Quirk = "tells names of items apart by their letter case"
	FindsOddFieldNames   Quirk = "finds a field whose name is not valid"
	FoldsConstantTests   Quirk = "leaves out the tests beside one that decides anyof or allof in advance"
	IndexBeforeZone      Quirk = "overlooks an :index that stands before the zone"
	IndexPerName         Quirk = "counts :index for each name by itself"
	InnerAnchors         Quirk = "lets a ^ or $ inside a pattern match at a line break"
	KeepIsNoFileinto     Quirk = `does not merge keep with fileinto "INBOX" as it merges two of either`
	LastActionWins       Quirk = "lets the last action for a place decide its :copy, its :create and its edits"
	LastMailboxDecides   Quirk = "does not ask that all the mailboxes of mailboxexists exist"
	LengthInBytes        Quirk = "counts bytes, not characters, for :length"
	LooseWildcards       Quirk = "mishandles a pattern that has both ? and *"
	MetadataNeedsMailbox Quirk = "fails when it is asked for the metadata of a mailbox that does not exist"
	NotifiesOnce         Quirk = "sends an address only the first notification"
	OctetStrings         Quirk = "compares by i;octet in the string test, unless told otherwise"
	OwnFlagKeys          Quirk = "reads a key of hasflag in its own way that is not just one flag"
	KeepsFlagText        Quirk = "leaves repeated flags and spare spaces in a variable"
	OwnFlagSpelling      Quirk = "tells flags apart by their letter case, and keeps them in a variable in its own way"
	OwnOddAddresses      Quirk = "reads an address in its own way that has UTF-8, a stray dot or nothing before the @"
	OwnTextOrder         Quirk = `puts "_" and its neighbours, or text beyond ASCII, elsewhere in the order`
	PerlPatterns         Quirk = "reads regular expressions as Perl does"
	RegexStopsAtNUL      Quirk = "stops at a NUL byte when it matches a regular expression"
	RejectsAfterVacation Quirk = "lets vacation and reject stand together"
	RepeatsVacation      Quirk = "lets vacation run twice"
	StringsEndAtNUL      Quirk = "cuts a string of the script off at a NUL byte"
	TrailingBackslash    Quirk = "reads past the end of a pattern that ends in a backslash"
	UnequalNonNumbers    Quirk = "takes an empty value only for an empty key under i;ascii-numeric and :is"
	VerbatimRecipient    Quirk = "sends to the address of a redirect as it is written"
)

// HasQuirk reports whether the server is known to have quirk q.
func (p *Profile) HasQuirk(q Quirk) bool { return slices.Contains(p.quirks, q) }

// MayHaveQuirk is like HasQuirk, but is always true if no profile is named, since every quirk occurs on some measured server.
func (p *Profile) MayHaveQuirk(q Quirk) bool { return p.Name == "" || p.HasQuirk(q) }

// KnowsQuirks reports whether quirks have been measured for the profile's server, or for the server that it is built from.
func (p *Profile) KnowsQuirks() bool { return p.quirks != nil }

// MeasuredWith returns the title of a measured server that has a quirk.
func MeasuredWith(q Quirk) string {
	return ProfilesWith(func(p *Profile) bool { return p.Measured && p.HasQuirk(q) })[0].Title
}
