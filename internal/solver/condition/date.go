package condition

import (
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/sievexml/sievexml/internal/interp"
	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/mail/message"
	"github.com/sievexml/sievexml/internal/solver/automata"
)

// usualTime is the delivery time of an example whose time does not matter.
var usualTime = time.Date(2026, time.March, 2, 12, 0, 0, 0, time.UTC)

// dateForm returns the form of dates: the iso8601 text, followed by the date parts that it does not contain. The form ignores the lengths
// of months and the relation between date and weekday.
func dateForm(always bool) *form {
	parts := func(names string) (set automata.Parts) {
		for name := range strings.FieldsSeq(names) {
			set |= automata.Of(partNamed(Date, name))
		}
		return set
	}
	shape, end := automata.Shape{{}}, 0
	link := func(from int, symbols, names string, to int) {
		shape[from].Edges = append(shape[from].Edges, automata.Edge{Symbols: symbols, Parts: parts(names), To: to})
	}
	// add extends the shape with a choice of layouts, in which # is any digit.
	add := func(names string, layouts ...string) {
		start := end
		end, shape = len(shape), append(shape, automata.Node{})
		for _, layout := range layouts {
			from := start
			for i, r := range layout {
				to := end
				if i < len(layout)-1 {
					to, shape = len(shape), append(shape, automata.Node{})
				}
				link(from, strings.Replace(string(r)+string(r), "##", "09", 1), names, to)
				from = to
			}
		}
	}
	add("iso8601 date year", "####", "-0001", "10000") // a zone can move the first and the last year beyond four digits
	for _, field := range [][2]string{
		{"date", "-"}, {"date month", "##"}, {"date", "-"}, {"date day", "##"}, {"", "T"},
		{"time hour", "##"}, {"time", ":"}, {"time minute", "##"}, {"time", ":"}, {"time second", "##"},
	} {
		add("iso8601 "+field[0], field[1])
	}
	add("iso8601", "Z", "+##:##", "-##:##", "+###:##", "-###:##")
	for _, name := range []string{"zone", "julian", "std11"} {
		link(end, " ~", name, end)
		link(end, "", "", len(shape))
		add("")
	}
	add("weekday", "0", "1", "2", "3", "4", "5", "6")
	shape[end].Final = parts(strings.Join(spec.DateParts, " "))
	var constraints []automata.Constraint
	for _, c := range [][2]string{
		{"month", `0[1-9]|1[0-2]`}, {"day", `0[1-9]|[12]\d|3[01]`}, {"hour", `[01]\d|2[0-3]`}, {"minute", `[0-5]\d`}, {"second", `[0-5]\d`},
		{"zone", `[-+]\d{4,5}`}, {"julian", `-?\d+`},
	} {
		constraints = append(constraints, must(partNamed(Date, c[0]), `\A(`+c[1]+`)\z`))
	}
	return &form{exact: []language{{shape, constraints}}, single: true, always: always}
}

func dateValue(date time.Time) value {
	v := value{}
	for part, name := range spec.DateParts {
		v[automata.Part(part)], _ = interp.DatePart(date, name)
	}
	return v
}

func inZone(date time.Time, zone string, local *time.Location) time.Time {
	if zone == OriginalZone {
		return date
	} else if named := message.Zone(zone); named != nil {
		return date.In(named)
	}
	return date.In(local)
}

// shareDates propagates existence across zones: if a field must have a date in one zone, it must have a date in every zone.
func shareDates(demands []*demand) {
	for _, d := range demands {
		if d.subject.Kind != Date || len(d.wanted) == 0 {
			continue
		}
		for _, other := range demands {
			inSameZone := other.subject.Subject
			inSameZone.Variant = d.subject.Variant
			if inSameZone == d.subject.Subject && other.least == 0 && len(other.wanted) == 0 {
				other.least, other.atLeast = 1, formulasOf(d.wanted[:1], nil)
			}
		}
	}
}

// The spans for findTime: how many days before and after each candidate day to try, in turn. A span of 0 adds the odd days.
var (
	quick    = []int{3}
	thorough = []int{3, 370, 0}
)

// findTime looks for an instant that meets the demands in all their zones. If local is nil, the instant's own zone is the local zone.
func (t *theory) findTime(demands []*demand, local *time.Location, spans []int) (time.Time, bool) {
	meets := func(date time.Time) bool {
		zone := local
		if zone == nil {
			zone = date.Location()
		}
		return !slices.ContainsFunc(demands, func(d *demand) bool {
			there := inZone(date, d.subject.Variant, zone)
			takes := func(a *atom) bool {
				text, _ := interp.DatePart(there, spec.DateParts[a.part])
				return a.matcher.takes(text)
			}
			return !t.steps.Spend(1+len(d.wanted)) || slices.ContainsFunc(d.wanted, func(a *atom) bool { return !takes(a) }) ||
				slices.ContainsFunc(d.unwanted, takes)
		})
	}
	days, oddDays, clocks, zones := timesNamedIn(demands)
	for _, span := range spans {
		if span == 0 {
			days = append(oddDays, days...)
		}
		for _, zone := range zones {
			for _, day := range days {
				for offset := range 2*span + 1 {
					for _, clock := range clocks {
						date := time.Date(day.Year(), day.Month(), day.Day()+(offset+1)/2*(offset%2*2-1), 0, 0, 0, 0, zone).Add(clock)
						if meets(date) || t.steps.Exhausted() {
							return date, !t.steps.Exhausted()
						}
					}
				}
			}
		}
	}
	return usualTime, false
}

// timesNamedIn returns the days, times of day and zones worth trying: the defaults, and values near the keys of the demands. The odd days
// come from the automaton search, and make less natural examples.
func timesNamedIn(demands []*demand) (days, oddDays []time.Time, clocks []time.Duration, zones []*time.Location) {
	days, clocks, zones = []time.Time{usualTime}, []time.Duration{12 * time.Hour}, []*time.Location{time.UTC}
	add := func(part, text string) {
		for _, layout := range []string{time.RFC3339, time.RFC1123Z,
			"2006-01-02T15:04:05", time.DateOnly, "2006-01", "2006", time.TimeOnly, "15:04"} {
			date, err := time.Parse(layout, text)
			if err == nil && date.Year() > 0 {
				days = append(days, date)
			}
			if clock := date.Sub(time.Date(date.Year(), date.Month(), date.Day(), 0, 0, 0, 0, date.Location())); err == nil &&
				strings.Contains(layout, "15") {
				clocks, zones = append(clocks, clock, clock+time.Second, clock-time.Second), append(zones, date.Location())
			}
		}
		n, err := strconv.Atoi(text)
		switch {
		case message.Zone(text) != nil:
			zones = append(zones, message.Zone(text))
		case err != nil:
		case part == "year":
			days = append(days, usualTime.AddDate(n-usualTime.Year(), 0, 0))
		case part == "month":
			days = append(days, time.Date(usualTime.Year(), time.Month(n), 1, 0, 0, 0, 0, time.UTC))
		case part == "day":
			days = append(days, time.Date(usualTime.Year(), usualTime.Month(), n, 0, 0, 0, 0, time.UTC))
		case part == "julian":
			days = append(days, time.Date(1858, time.November, 17+n, 0, 0, 0, 0, time.UTC))
		case part == "minute" || part == "second":
			unit := map[string]time.Duration{"minute": time.Minute, "second": time.Second}[part]
			clocks = append(clocks, 12*time.Hour+time.Duration(n)*unit, 12*time.Hour+time.Duration(n+1)*unit)
		}
	}
	var last []string // values from the automaton search, which fit but look unnatural
	for _, d := range demands {
		for _, a := range slices.Concat(d.wanted, d.unwanted[:min(len(d.unwanted), 8)]) {
			add(spec.DateParts[a.part], a.matcher.written)
		}
		for _, v := range d.values {
			last = append(last, v[partNamed(Date, "date")], v[partNamed(Date, "time")], v[partNamed(Date, "zone")])
		}
		add("zone", d.subject.Variant)
	}
	for hour := range time.Duration(24) {
		clocks = append(clocks, hour*time.Hour)
	}
	likely := len(days)
	for _, text := range last {
		add("", text)
	}
	zones = slices.CompactFunc(append(zones, message.Zone("+0500"), message.Zone("-0800")),
		func(a, b *time.Location) bool { return a == b })
	return days[:likely:likely], days[likely:], clocks, zones
}

// UsualTime returns the setting for an example in which the time does not matter.
func UsualTime() Given { return Given{Setting: "time", Value: usualTime.Format(time.RFC3339)} }
