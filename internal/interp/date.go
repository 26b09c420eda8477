package interp

import (
	"strconv"
	"time"

	"github.com/sievexml/sievexml/internal/lang/sema"
	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/mail/message"
	"github.com/sievexml/sievexml/internal/text/strutil"
	"github.com/sievexml/sievexml/internal/text/textpos"
)

var dateLayouts = map[string]string{
	"year": "2006", "month": "01", "day": "02", "date": time.DateOnly, "hour": "15", "minute": "04", "second": "05",
	"time": time.TimeOnly, "iso8601": time.RFC3339, "std11": time.RFC1123Z, "zone": "-0700",
}

// date is the date and currentdate tests of RFC 5260.
func (m *Machine) date(n *sema.Node) bool {
	date, ok := m.settings.Time, true
	zone := date.Location()
	if n.Name == "date" {
		if fields := m.fields(n); len(fields) == 0 {
			ok = false
		} else {
			m.spend(len(fields[0].Raw))
			date, ok = fields[0].Date()
		}
	} else if date.IsZero() {
		m.undecided("currentdate needs a time; %s", howToSet("time", "2026-03-02T09:30:00+01:00"))
	}
	if given := n.TagValue("zone"); given != nil {
		if named := message.Zone(m.text(given)); named != nil {
			zone = named
		} else {
			m.note("%q is no time zone, so the local one is used", textpos.Truncate(m.text(given)))
		}
	}
	if n.Tag("originalzone") == nil {
		date = date.In(zone)
	}
	if !ok {
		return m.Match(n)
	}
	part := strutil.LowerASCII(m.text(n.Param(spec.DatePart)))
	value, ok := DatePart(date, part)
	if !ok {
		m.note("%q is no date part, so this test is false", textpos.Truncate(part))
		return false
	}
	return m.Match(n, value)
}

// DatePart returns a part of a date, if there is one of that name (RFC 5260 §4.2).
func DatePart(date time.Time, part string) (value string, ok bool) {
	switch part {
	case "weekday":
		return strconv.Itoa(int(date.Weekday())), true
	case "julian":
		const unixEpoch, secondsPerDay = 40587, 24 * 60 * 60 // as a Modified Julian Day
		midnight := time.Date(date.Year(), date.Month(), date.Day(), 0, 0, 0, 0, time.UTC)
		return strconv.FormatInt(midnight.Unix()/secondsPerDay+unixEpoch, 10), true
	}
	layout, ok := dateLayouts[part]
	return date.Format(layout), ok
}
