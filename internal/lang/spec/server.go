package spec

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/sievexml/sievexml/internal/text/strutil"
)

// A Server is what a script is checked for: a set of capabilities, and its quirks.
type Server struct {
	*Table
	Profile
	// CapabilitiesGiven says that the capabilities were given for this particular server, and are not the profile's defaults.
	CapabilitiesGiven bool

	capabilities []string   // nil allows every known one
	vendors      []*Profile // the vendors that the script shows signs of, if no profile was chosen
}

// NewServer returns the server of a profile, or with "" one that has every known
// extension. Capabilities, unless nil, take the place of the profile's.
func NewServer(profile string, capabilities []string) (*Server, error) {
	s := &Server{Table: Known(), Profile: noProfile, CapabilitiesGiven: capabilities != nil, capabilities: slices.Clone(capabilities)}
	if profile == "" {
		return s, nil
	}
	found := ProfilesWith(func(p *Profile) bool { return strings.EqualFold(p.Name, profile) })
	if found == nil {
		return nil, fmt.Errorf("unknown profile %q (there are %s)%s", profile,
			strings.Join(Profiles(), ", "), strutil.DidYouMean(profile, Profiles()))
	}
	s.Profile = *found[0]
	if s.table != nil {
		s.Table = s.table()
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
	isOwn := func(prefix string) bool { return strings.HasPrefix(name, prefix) }
	for i := range profiles {
		if s.Name == "" && slices.ContainsFunc(profiles[i].vendorPrefixes, isOwn) {
			return s.ForVendor(&profiles[i])
		}
	}
	return s
}

// ForVendor returns a server that also allows what a profile adds to the language, or s if it does already.
func (s *Server) ForVendor(p *Profile) *Server {
	if slices.Contains(s.vendors, p) {
		return s
	}
	lenient := *s
	lenient.vendors = append(slices.Clip(s.vendors), p)
	lenient.PerlRegex, lenient.EmbedsScript = s.PerlRegex || p.PerlRegex, s.EmbedsScript || p.EmbedsScript
	lenient.Comparator, lenient.BuiltInVariables = cmp.Or(s.Comparator, p.Comparator), s.BuiltInVariables || p.BuiltInVariables
	if p.table != nil {
		lenient.Table = p.table()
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
		// Every server has these two (RFC 5228 §2.7.3), and few list them.
		return e != nil && s.CapabilitiesSetting == ""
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
