package spec

// This file holds all that is known of each server. The manual gives the sources.
// Another version of a server is a copy of its profile, with the fields that have changed.

import (
	"slices"
	"strings"

	"github.com/sievexml/sievexml/internal/mail/address"
)

var profiles = []Profile{dovecot, cyrus, fastmail, proton, stalwart}

// FallbackProfile names the server that decides whether a script with errors can still be run, if the user has named no server.
const FallbackProfile = "dovecot"

var dovecot = Profile{
	Name: "dovecot", Title: "Dovecot", Version: "Dovecot 2.3.19 with Pigeonhole 0.5.19", Measured: true,
	capabilities: `fileinto reject envelope encoded-character vacation vacation-seconds subaddress relational regex
		comparator-i;octet comparator-i;ascii-casemap comparator-i;ascii-numeric imap4flags copy include variables body
		enotify environment mailbox date index ihave duplicate mime foreverypart extracttext editheader spamtest
		spamtestplus virustest special-use mboxmetadata servermetadata imapsieve imapflags notify vnd.dovecot.pipe
		vnd.dovecot.filter vnd.dovecot.execute vnd.dovecot.debug vnd.dovecot.environment vnd.dovecot.imapsieve
		vnd.dovecot.report`,
	offByDefault: `vacation-seconds editheader spamtest spamtestplus virustest special-use mboxmetadata servermetadata imapsieve
		imapflags notify vnd.dovecot.pipe vnd.dovecot.filter vnd.dovecot.execute vnd.dovecot.environment vnd.dovecot.imapsieve
		vnd.dovecot.report`,
	Language: Language{Lacks: []string{":quoteregex"}, FailedIhaveEnablesNothing: true},
	Compiler: Compiler{
		SkipsDeadCode: true, TakesMatchVariables: true, IgnoresUnknownNamespaces: true,
		LaxCommands: []string{
			"imap4flags setflag", "imap4flags addflag", "imap4flags removeflag", "editheader deleteheader", "special-use specialuse_exists",
		},
		RepeatableTags: []string{"foreverypart :name", "index :last", "mime :anychild"},
		Unchecked:      []Content{DatePart, Zone},
		MayBeEmpty:     []Content{EditedHeader},
		ChecksUTF8:     []string{"fileinto: mailbox", "addheader: value"},

		AddressHeaders:   address.Fields,
		ConstantOnly:     []string{"importance", "program name"},
		LowerCaseOnly:    []Content{Relation},
		GlobalBeforeRead: true, RefusesDraftWithSuccessor: true, ForgetsSpamtestPlus: true, MailtoWithoutCommas: true,
		RefusesByteOrderMark: true, CapabilitiesSetting: "sieve_extensions",
	},
	Limits: Limits{
		MaxNameLength: 32, MaxVariableName: 64, MaxNesting: 32, MaxLoops: 4, MaxVariables: 255,
		MaxActions: 32, MaxRedirects: 4, MaxHeaderSize: 2 << 10, MaxVariableSize: 4 << 10,
	},
	ManageSieve: ManageSieve{VerbatimScriptNames: true, implementations: []string{"dovecot", "pigeonhole"}},
	quirks: []Quirk{
		AbsentParamIsEmpty, BadKeywordDropsAll, CachesParts, EmptyGroupIsText, ExactItemNames, FindsOddFieldNames,
		FirstCopyStands, FoldsConstantTests, IMAPSieveOnlyInIMAP, IndexBeforeZone, InnerAnchors, KeepIsNoFileinto,
		LooseWildcards, NotifiesOnce, OctetStrings, OwnFlagKeys, OwnOddAddresses, OwnTextOrder, RefusesUnknownMethod,
		RegexStopsAtNUL, TrailingBackslash, UnequalNonNumbers, EditsCutAtNUL, KeepsFlagText, MetadataNeedsMailbox,
	},
}

const (
	cyrusAndFastmail = `fileinto reject vacation vacation-seconds envelope body relational regex subaddress copy mailbox
		mboxmetadata servermetadata date index comparator-i;ascii-numeric variables imap4flags editheader duplicate fcc
		mailboxid special-use vnd.cyrus.jmapquery vnd.cyrus.log vnd.cyrus.snooze vnd.cyrus.imip `
	// The require line of Fastmail's generated script, in which processcalendar has succeeded vnd.cyrus.imip.
	fastmailPrelude = cyrusAndFastmail + "processcalendar vnd.cyrus.implicit_keep_target "
	beyondPrelude   = "ereject encoded-character notify enotify "
)

var cyrus = Profile{
	Name: "cyrus", Title: "Cyrus", Version: "Cyrus IMAP 3.6.1", Measured: true,
	capabilities: cyrusAndFastmail + beyondPrelude + "imapflags include environment extlists ihave redirect-dsn redirect-deliverby",
	Language: Language{
		Lacks:     []string{"global", ":deletecancelled"},
		PerlRegex: true, ZoneNames: true, MailboxesInUTF7: true, JoinsFlagExtensions: true, FailedIhaveEnablesNothing: true,
	},
	Compiler: Compiler{
		Unchecked:        []Content{NotifyURI, NotifyFrom, NotifyOption, SpecialUse, DeliveryReports, Position, Zone},
		MayBeEmpty:       []Content{EditedHeader, VariableSet},
		UncheckedChoices: []string{"redirect"},
		ChecksUTF8: []string{
			"header: keys", "body: keys", "hasflag: flags", "deleteheader: patterns", "fileinto: mailbox", "notify: mailbox",
			"snooze: mailbox", "vacation: mailbox", "vacation: subject", "vacation: handle", "vacation: reason",
			"string", "reject", "ereject", "set", "addheader", "log", "error", "duplicate",
		},
		LooseUTF8: true, TakesAnyScriptName: true, TakesAnyEnvelopePart: true, IgnoresUnknownNamespaces: true,

		AddressHeaders: []string{
			"from", "sender", "reply-to", "to", "cc", "bcc", "resent-from", "resent-sender", "resent-to", "resent-cc", "resent-bcc",
			"return-path", "disposition-notification-to", "delivered-to", "approved",
		},
		AddressHeadersSetting: "rfc3028_strict",
		ConstantOnly:          []string{"importance", "date part"},
		LowerCaseOnly:         []Content{Relation, Comparator},
		LowerCaseKeywords:     true, ChecksHeaderNames: true, StrictAddresses: true, CompilesPCRE: true, CountNeedsNumeric: true,
		ByModeNeedsTime: true, NoDottedVariables: true, RefusesIhaveOfStrings: true,
	},
	Limits:      Limits{MaxMatchVariable: 9, NumbersIn32Bits: true},
	ManageSieve: ManageSieve{UnescapedListing: true, implementations: []string{"cyrus"}},
	quirks: []Quirk{
		AbsentDetailIsEmpty, ExactItemNames, IndexPerName, KeepIsNoFileinto, LastActionWins, LastMailboxDecides,
		LengthInBytes, OwnFlagKeys, OwnFlagSpelling, OwnTextOrder, PerlPatterns, RejectsAfterVacation, TrailingBackslash,
		VerbatimRecipient, ContainerHidesParts, RepeatsVacation, StringsEndAtNUL,
	},
}

// Fastmail runs a newer Cyrus than the measured version, so the Compiler settings of cyrus are not applied to it.
var fastmail = Profile{
	Name: "fastmail", Title: "Fastmail", Version: "Fastmail's service, which names no version",
	capabilities: fastmailPrelude + beyondPrelude, vendorPrefixes: []string{"vnd.cyrus.", "x-cyrus-"},
	Language: Language{PerlRegex: true, EmbedsScript: true, Prelude: strings.Fields(fastmailPrelude)},
	Clues: Clues{
		Names:   []string{"vnd.cyrus.jmapquery", "jmapquery"},
		Headers: []string{"x-me-", "x-spam-known-sender", "x-resolved-to", "x-linkname"},
		Heading: "Sieve generated for",
	},
	quirks: cyrus.quirks,
}

// IsSharedVariable reports whether the script that a server embeds the user's in reads a variable, whose name is in lower case.
// These are Fastmail's. Its labels have names such as L3_Work.
func IsSharedVariable(name string) bool {
	isLabel := len(name) > 1 && name[0] == 'l' && '0' <= name[1] && name[1] <= '9'
	return isLabel || slices.Contains(strings.Fields("stop spam read flagged skipinbox hasmailbox deletetotrash"), name)
}

var proton = Profile{
	Name: "proton", Title: "Proton Mail", Version: "Proton Mail's service, which names no version",
	capabilities: `fileinto imap4flags reject vacation date envelope variables relational regex comparator-i;ascii-numeric
		comparator-i;unicode-casemap extlists include environment spamtest vnd.proton.eval vnd.proton.expire`,
	vendorPrefixes: []string{"vnd.proton."},
	Language: Language{
		Lacks: []string{"include", "global"}, Comparator: "i;unicode-casemap", NoShorthands: true,
		Lists: []string{ // an address book may be followed by a query
			":addrbook:personal", ":addrbook:myself", ":addrbook:organization", ":incomingdefaults:inbox", ":incomingdefaults:spam",
		},
		Items: []string{"vnd.proton.spam-threshold"},
	},
}

var stalwart = Profile{
	Name: "stalwart", Title: "Stalwart", Version: "Stalwart 0.15 with sieve-rs 0.7",
	capabilities: `body comparator-i;ascii-numeric convert copy date duplicate editheader enclose encoded-character enotify
		envelope envelope-deliverby envelope-dsn environment ereject extlists extracttext fcc fileinto foreverypart ihave
		imap4flags imapsieve include index mailbox mailboxid mboxmetadata mime redirect-deliverby redirect-dsn regex reject
		relational replace servermetadata spamtest spamtestplus special-use subaddress vacation vacation-seconds variables
		virustest vnd.stalwart.expressions vnd.stalwart.while`,
	vendorPrefixes: []string{"vnd.stalwart."},
	Language:       Language{PerlRegex: true, RegexIgnoresComparator: true, BuiltInVariables: true, table: stalwartTable},
	Limits: Limits{
		MaxRedirects: 1, SkipsExtraRedirects: true,
		UserNesting:      UserLimit{15, "sieve.untrusted.limits.nested-blocks"},
		UserIncludes:     UserLimit{3, "sieve.untrusted.limits.includes"},
		UserStringLength: UserLimit{4096, "sieve.untrusted.limits.string-length"},
	},
	ManageSieve: ManageSieve{
		IgnoresAuthorizationID: true, MasterLogin: "USER%25MASTER", CaselessScriptNames: true, implementations: []string{"stalwart"},
	},
}
