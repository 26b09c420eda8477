package outcome

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/sievexml/sievexml/internal/interp"
	"github.com/sievexml/sievexml/internal/report"
)

// A Summary counts the outcomes of many messages.
type Summary struct {
	Messages int

	filter    *interp.Filter
	compares  bool
	differing int
	counts    map[string]int
	branches  report.Coverage
}

// NewSummary starts one for a filter, which may be compared with another.
func NewSummary(filter *interp.Filter, compares bool) *Summary {
	s := &Summary{filter: filter, compares: compares, counts: map[string]int{}}
	s.branches.Add(filter)
	return s
}

// Add counts a message. In a comparison, differs is its [Outcome.Differs].
func (s *Summary) Add(o *Outcome, differs bool) {
	s.Messages++
	switch {
	case !s.compares:
		s.branches.Count(o.Result)
		for _, destination := range o.destinations() {
			s.counts[destination]++
		}
	case differs:
		s.differing++
		before, after := strings.Join(o.Old.destinations(), ", "), strings.Join(o.destinations(), ", ")
		if before == after && !o.Undecided() {
			after = "the same, with other flags, arguments or header fields"
		}
		s.counts[before+" → "+after]++
	}
}

func (r Run) destinations() (all []string) {
	for _, a := range r.Actions {
		all = append(all, a.Destination())
	}
	if r.Error != nil {
		all = append(all, r.errorKind())
	}
	slices.Sort(all)
	return slices.Compact(all)
}

// Text gives the count for each destination, and the rules that never matched.
func (s *Summary) Text() string {
	var out lines
	if total := report.Count(s.Messages, "message"); s.compares {
		out.add(fmt.Sprintf("%d of %s treated differently", s.differing, total))
	} else {
		out.add(total)
	}
	names := slices.SortedFunc(maps.Keys(s.counts), func(a, b string) int { return cmp.Or(s.counts[b]-s.counts[a], strings.Compare(a, b)) })
	for _, name := range names {
		out.add(fmt.Sprintf("  %*d  %s", len(fmt.Sprint(s.Messages)), s.counts[name], name))
	}
	if s.compares {
		return out.String()
	}
	heading := "\nNever matched\n"
	for _, script := range s.branches.Scripts {
		for _, b := range s.branches.Branches(script) {
			if b.Taken == 0 && !b.Hidden {
				out.WriteString(heading)
				out.add("  ", b.From(s.filter.Scripts[0]), ": ", b.String())
				heading = ""
			}
		}
	}
	return out.String()
}
