package condition

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/sievexml/sievexml/internal/limits"
	"github.com/sievexml/sievexml/internal/mail/message"
	"github.com/sievexml/sievexml/internal/solver/sat"
	"github.com/sievexml/sievexml/internal/text/textpos"
)

// An Example is a message, with what the server knows when it arrives.
type Example struct {
	Header message.Header
	Body   string
	// Size, unless 0, is the number of bytes that the message is padded to.
	Size int
	// From and To are the envelope.
	From, To string
	Settings []Given
	// Traits describe briefly what distinguishes the example, such as `Subject "Invoice"`.
	Traits []string
	// Literals is the assignment that the example was built for: each atom of the goal, negated if it is false.
	Literals []sat.Formula
}

// A Given is the value of one of the interpreter's settings. Only some settings have an Item.
type Given struct{ Setting, Item, Value string }

// Text returns the message.
func (e *Example) Text() string { return message.Pad(e.Header.String()+"\r\n"+e.Body, e.Size) }

func (e *Example) key() string {
	return fmt.Sprint(e.Header.String(), e.Body, e.Size, e.From, e.To, e.Settings)
}

// Holds reports whether an atom was meant to be true.
func (e *Example) Holds(atom sat.Formula) bool {
	_, found := slices.BinarySearch(e.Literals, atom)
	return found
}

func (e *Example) trait(name, text string) {
	e.Traits = append(e.Traits, name+" "+strconv.Quote(textpos.Truncate(text)))
}

// build assembles an example from the demands. It is best effort: the example may fail to meet some of them.
func (t *theory) build(demands []*demand, literals []sat.Formula) *Example {
	e := &Example{Literals: slices.Clone(literals), Body: "Hello.\r\n"}
	of := func(kinds ...Kind) []*demand {
		return slices.DeleteFunc(slices.Clone(demands), func(d *demand) bool { return !slices.Contains(kinds, d.subject.Kind) })
	}
	now, _ := t.findTime(of(Now), nil, thorough)
	if len(of(Now, Date)) > 0 {
		e.Settings = append(e.Settings, Given{Setting: "time", Value: now.Format(time.RFC3339)})
	}
	t.buildHeader(e, of(Header, Addresses, Date), now)
	t.buildEnvelope(e, of(Envelope))
	t.buildBody(e, of(Body), of(MIME))
	if slices.ContainsFunc(of(Now), func(d *demand) bool { return len(d.wanted) > 0 }) {
		e.Traits = append(e.Traits, "Delivered on "+now.Format("Monday, 2006-01-02, at 15:04"))
	}
	for _, d := range joinRatings(of(Setting)) {
		t.buildSetting(e, d)
	}
	for _, d := range of(Size) {
		buildSize(e, d)
	}
	return e
}

func (t *theory) buildEnvelope(e *Example, demands []*demand) {
	e.From, e.To = usualFields["from"], usualFields["to"]
	for name, path := range map[string]*string{"from": &e.From, "to": &e.To} {
		if f := e.Header.First(name); f != nil && len(f.Addresses()) > 0 {
			*path = f.Addresses()[0].String()
		}
	}
	for _, d := range demands {
		path, title := &e.From, "Envelope sender "
		if d.subject.Name == "to" {
			path, title = &e.To, "Envelope recipient "
		}
		if len(d.wanted) > 0 || !fits(addressCandidates(value{whole: *path})[1], nil, d.unwanted) {
			*path = d.values[0][whole]
		}
		if len(d.wanted) > 0 {
			e.Traits = append(e.Traits, title+"<"+*path+">")
		}
	}
}

// joinRatings merges the demands on spamtest with and without :percent into one, since a single setting answers both.
func joinRatings(demands []*demand) []*demand {
	find := func(variant string) int {
		return slices.IndexFunc(demands, func(d *demand) bool { return d.subject.Name == "spamtest" && d.subject.Variant == variant })
	}
	plainAt, percentAt := find(""), find(Percent)
	if plainAt < 0 || percentAt < 0 {
		return demands
	}
	plain, percent := demands[plainAt], demands[percentAt]
	takes := func(d *demand, number int) bool {
		return fits(value{whole: strconv.Itoa(number)}, d.wanted, d.unwanted)
	}
	if takes(plain, 0) && takes(percent, 0) { // the message was not tested
		plain.values = nil
		return slices.Delete(demands, percentAt, percentAt+1)
	}
	for share := range 101 {
		if takes(percent, share) && takes(plain, 1+share*9/100) {
			percent.values = []value{{whole: strconv.Itoa(share)}}
			break
		}
	}
	return slices.Delete(demands, plainAt, plainAt+1)
}

func (t *theory) buildSetting(e *Example, d *demand) {
	if len(d.values) == 0 && d.subject.Name == "environment" && len(d.unwanted) > 0 { // some items have a default
		if v := t.findPleasant(d.form, nil, d.unwanted); v != nil {
			d.values = []value{v}
		}
	}
	if len(d.values) == 0 {
		return
	}
	given := Given{d.subject.Name, d.subject.Variant, d.values[0][whole]}
	if given.Item == Percent {
		given.Item, given.Value = "", given.Value+"%"
	}
	if given.Setting == "mailbox" {
		given.Item, given.Value = "", given.Item
	}
	e.Settings = append(e.Settings, given)
}

func buildSize(e *Example, d *demand) {
	if uint64(len(e.Text())) > d.most && e.Body == "Hello.\r\n" {
		e.Body = ""
	}
	for _, name := range []string{"date", "to", "subject", "from"} {
		if uint64(len(e.Text())) > d.most && !slices.ContainsFunc(e.Traits, func(trait string) bool {
			return strings.HasPrefix(trait, fieldName(name)+" ")
		}) {
			e.Header = slices.DeleteFunc(e.Header, func(f *message.Field) bool { return f.Is(name) && len(e.Header) > 1 })
		}
	}
	if uint64(len(e.Text())) < d.least && d.least <= limits.FileSize {
		e.Size = int(d.least)
		e.Traits = append(e.Traits, fmt.Sprintf("Size %d bytes", e.Size))
	}
}
