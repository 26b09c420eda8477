package spec

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/sievexml/sievexml/internal/text/suggest"
)

// A Server is what a script is checked for: a set of capabilities, and its quirks.
type Server struct {
	*Table
	Profile
	// CapabilitiesGiven says that they are this very server's, and not just those usual for its profile.
	CapabilitiesGiven bool

	capabilities []string // nil allows every known one
	vendors      []string // the profiles whose ways a script has shown, where none was chosen
}

// A Profile describes one kind of server. The zero Profile follows the RFCs.
type Profile struct {
	Name string
	// Title is what messages call the server.
	Title string
	// Version is what the profile describes. Measured says that it is tested against that
	// server's compiler, and not just read from documents and source.
	Version  string
	Measured bool
	// Pigeonhole says that scripts compile as in Dovecot: code that a constant
	// test cuts off is not checked, some errors wait until the script runs, and
	// names, nesting and the headers of the address test are limited.
	Pigeonhole bool
	// Cyrus says that scripts compile as in Cyrus 3.6. Fastmail's is newer, and is not held to that.
	Cyrus bool
	// Stalwart says that ${name} is expanded without a require, also with that server's namespaces.
	Stalwart bool
	// MaxRedirects is how many redirects one run may make by default, or 0 if no limit is known.
	MaxRedirects int
	// PerlRegex says that :regex is given to PCRE.
	PerlRegex bool
	// NoShorthands says that :regex lacks \w, \s and \b.
	NoShorthands bool
	// ProtonNames says that there are no lists and environment items but Proton's.
	ProtonNames bool
	// EmbedsScript says that a script is pasted into one that the server makes, which
	// sets variables and gives a spam score that is never negative.
	EmbedsScript bool
	// Prelude lists what that script requires, on behalf of one that has no require.
	Prelude []string
	// Comparator names one more that needs no require.
	Comparator string
	// Lacks lists commands and tags that the server does not have, though it has their extension.
	Lacks []string
	// IgnoresAuthorizationID says that ManageSieve works on the scripts of who logs in, whoever else the login names.
	IgnoresAuthorizationID bool
	// CaselessScriptNames says that ManageSieve takes names for one that differ in letter case or outer spaces.
	CaselessScriptNames bool

	quirks         []Quirk
	capabilities   string
	vendorPrefixes []string // of the names that only this kind of server knows
}

const (
	cyrusAndFastmail = `fileinto reject vacation vacation-seconds envelope body relational regex subaddress copy mailbox
		mboxmetadata servermetadata date index comparator-i;ascii-numeric variables imap4flags editheader duplicate fcc
		mailboxid special-use vnd.cyrus.jmapquery vnd.cyrus.log vnd.cyrus.snooze vnd.cyrus.imip `
	// The require line of Fastmail's generated script, in which processcalendar has succeeded vnd.cyrus.imip.
	fastmailPrelude = cyrusAndFastmail + "processcalendar vnd.cyrus.implicit_keep_target "
	beyondPrelude   = "ereject encoded-character notify enotify "
)

// FastmailPrelude lists what the script that Fastmail generates requires.
func FastmailPrelude() []string { return strings.Fields(fastmailPrelude) }

// docs/lint.md gives the source of each.
var profiles = []Profile{
	{
		Name: "dovecot", Title: "Dovecot", Version: "Dovecot 2.3.19 with Pigeonhole 0.5.19", Measured: true,
		Pigeonhole: true, MaxRedirects: 4, Lacks: []string{":quoteregex"}, quirks: dovecotQuirks,
		capabilities: `fileinto reject envelope encoded-character vacation vacation-seconds subaddress relational regex
			comparator-i;octet comparator-i;ascii-casemap comparator-i;ascii-numeric imap4flags copy include variables body
			enotify environment mailbox date index ihave duplicate mime foreverypart extracttext editheader spamtest
			spamtestplus virustest special-use mboxmetadata servermetadata imapsieve imapflags notify vnd.dovecot.pipe
			vnd.dovecot.filter vnd.dovecot.execute vnd.dovecot.debug vnd.dovecot.environment vnd.dovecot.imapsieve
			vnd.dovecot.report`,
	},
	{
		Name: "cyrus", Title: "Cyrus", Version: "Cyrus IMAP 3.6.1", Measured: true,
		Cyrus: true, PerlRegex: true, Lacks: []string{"global", ":deletecancelled"}, quirks: cyrusQuirks,
		capabilities: cyrusAndFastmail + beyondPrelude + "imapflags include environment extlists ihave redirect-dsn redirect-deliverby",
	},
	{
		Name: "fastmail", Title: "Fastmail", Version: "Fastmail's service, which names no version",
		PerlRegex: true, EmbedsScript: true, Prelude: FastmailPrelude(), quirks: cyrusQuirks,
		capabilities: fastmailPrelude + beyondPrelude, vendorPrefixes: []string{"vnd.cyrus.", "x-cyrus-"},
	},
	{
		Name: "proton", Title: "Proton Mail", Version: "Proton Mail's service, which names no version",
		NoShorthands: true, ProtonNames: true, Lacks: []string{"include", "global"},
		Comparator: "i;unicode-casemap", vendorPrefixes: []string{"vnd.proton."},
		capabilities: `fileinto imap4flags reject vacation date envelope variables relational regex comparator-i;ascii-numeric
			comparator-i;unicode-casemap extlists include environment spamtest vnd.proton.eval vnd.proton.expire`,
	},
	{
		Name: "stalwart", Title: "Stalwart", Version: "Stalwart 0.15 with sieve-rs 0.7",
		Stalwart: true, PerlRegex: true, MaxRedirects: 1, vendorPrefixes: []string{"vnd.stalwart."},
		IgnoresAuthorizationID: true, CaselessScriptNames: true,
		capabilities: `body comparator-i;ascii-numeric convert copy date duplicate editheader enclose encoded-character enotify
			envelope envelope-deliverby envelope-dsn environment ereject extlists extracttext fcc fileinto foreverypart ihave
			imap4flags imapsieve include index mailbox mailboxid mboxmetadata mime redirect-deliverby redirect-dsn regex reject
			relational replace servermetadata spamtest spamtestplus special-use subaddress vacation vacation-seconds variables
			virustest vnd.stalwart.expressions vnd.stalwart.while`,
	},
}

// Profiles lists the names that NewServer takes.
func Profiles() []string {
	var names []string
	for _, p := range profiles {
		names = append(names, p.Name)
	}
	return names
}

// IsOnAllMeasured reports whether every measured server has a capability.
func IsOnAllMeasured(capability string) bool {
	return !slices.ContainsFunc(profiles, func(p Profile) bool {
		return p.Measured && !slices.Contains(strings.Fields(p.capabilities), capability) && !IsBuiltInComparator(strings.TrimPrefix(capability, "comparator-"))
	})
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

// NewServer returns the server of a profile, or with "" one that has every known
// extension. Capabilities, unless nil, take the place of the profile's.
func NewServer(profile string, capabilities []string) (*Server, error) {
	s := &Server{Table: Known(), Profile: Profile{Title: "the server"}, CapabilitiesGiven: capabilities != nil, capabilities: slices.Clone(capabilities)}
	if profile == "" {
		return s, nil
	}
	at := slices.IndexFunc(profiles, func(p Profile) bool { return strings.EqualFold(p.Name, profile) })
	if at < 0 {
		return nil, fmt.Errorf("unknown profile %q (there are %s)%s", profile, strings.Join(Profiles(), ", "), suggest.Hint(profile, Profiles()))
	}
	s.Profile = profiles[at]
	if s.Stalwart {
		s.Table = stalwartTable()
	}
	if capabilities == nil {
		s.capabilities = strings.Fields(s.Profile.capabilities)
	}
	return s, nil
}

// ForVendorName returns the server for a script that has a capability or environment item
// of this name. If no profile was chosen and the name is one vendor's, the script
// can only be meant for that vendor, and is allowed what its server allows.
func (s *Server) ForVendorName(name string) *Server {
	for _, p := range profiles {
		if s.Name == "" && slices.ContainsFunc(p.vendorPrefixes, func(prefix string) bool { return strings.HasPrefix(name, prefix) }) {
			return s.ForVendor(p.Name)
		}
	}
	return s
}

// ForVendor returns a server that also allows what a profile allows, or s if it does already.
func (s *Server) ForVendor(profile string) *Server {
	at := slices.IndexFunc(profiles, func(p Profile) bool { return p.Name == profile })
	if at < 0 || slices.Contains(s.vendors, profile) {
		return s
	}
	lenient, p := *s, &profiles[at]
	lenient.vendors = append(slices.Clip(s.vendors), profile)
	lenient.PerlRegex, lenient.EmbedsScript = s.PerlRegex || p.PerlRegex, s.EmbedsScript || p.EmbedsScript
	lenient.Comparator = cmp.Or(s.Comparator, p.Comparator)
	if p.Stalwart {
		lenient.Stalwart, lenient.Table = true, stalwartTable()
	}
	return &lenient
}

// HasCapabilityList reports whether the server's capabilities are known, so that any other is refused.
func (s *Server) HasCapabilityList() bool { return s.capabilities != nil }

// Offered lists the capabilities that a script may require.
func (s *Server) Offered() []string {
	if s.HasCapabilityList() {
		return slices.Clone(s.capabilities)
	}
	return s.Capabilities()
}

// Has reports whether a script may require a capability.
func (s *Server) Has(capability string) bool {
	e := s.Extension(capability)
	switch {
	case !s.HasCapabilityList():
		return e != nil
	case slices.Contains(s.capabilities, capability):
		return true
	case IsBuiltInComparator(strings.TrimPrefix(capability, "comparator-")):
		// Every server has these two (RFC 5228 §2.7.3), and few list them. But a
		// Dovecot that is set up with a whole list takes no name outside it.
		return e != nil && !s.Pigeonhole
	}
	return e != nil && slices.ContainsFunc(s.capabilities, func(name string) bool { return s.Extension(name) == e })
}

// IsBuiltInComparator reports whether a comparator needs no require.
func IsBuiltInComparator(name string) bool { return name == "i;octet" || name == "i;ascii-casemap" }

// ParseCapabilities reads a list of capabilities, also as a ManageSieve server
// prints it ("SIEVE" "a b") or as a require has it. The result is not nil.
func ParseCapabilities(list string) []string {
	names := strings.FieldsFunc(list, func(r rune) bool { return strings.ContainsRune("\"[], \t\r\n", r) })
	if len(names) > 0 && names[0] == "SIEVE" {
		names = names[1:]
	}
	return append([]string{}, names...)
}
