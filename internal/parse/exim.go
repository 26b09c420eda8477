package parse

import (
	"strings"

	"github.com/sievexml/sievexml/internal/text/strutil"
)

// Exim's rda_is_filter skips white space, ignores case, takes any number of
// blanks around "Sieve", and does not look at the rest of the line.
var eximMarker = strutil.LazyRegexp(`^\s*#[ \t]*(?i:sieve[ \t]*filter).*\n?`)

// EximMarker returns the start of a script up to and with the line "# Sieve filter",
// or "" if the script does not start with that line. Without the line, Exim reads
// the file as a list of addresses to forward to.
func EximMarker(script string) string {
	if !strings.HasPrefix(strings.TrimSpace(script), "#") {
		return ""
	}
	return eximMarker().FindString(script)
}
