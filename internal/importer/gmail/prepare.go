package gmail

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/sievexml/sievexml/internal/importer/rule"
	"github.com/sievexml/sievexml/internal/mail/address"
	"github.com/sievexml/sievexml/internal/text/escape"
	"github.com/sievexml/sievexml/internal/text/strutil"
	"github.com/sievexml/sievexml/internal/text/textpos"
	"github.com/sievexml/sievexml/internal/xml/libxml"
	"github.com/sievexml/sievexml/internal/xml/xmldoc"
	"github.com/sievexml/sievexml/internal/xml/xmlvalid"
	"github.com/sievexml/sievexml/sieve"
)

// standIn is the name prefix of a placeholder for one of feed.tests.
const standIn = "search"

// A feed is an export as the stylesheet gets it. Each entry has its index in rules as
// i:rule, and each entry and property its index in places as i:place.
type feed struct {
	text   []byte
	rules  []*rule.Rule
	places []sieve.Span
	tests  []*sieve.Call

	export  *xmldoc.Doc
	options rule.Options
	owner   string
	// comments holds the XML comments since the last entry, which belong to the next entry.
	comments []string
}

func prepare(export *xmldoc.Doc, options rule.Options) *feed {
	f := &feed{export: export, options: options}
	if owner, err := address.ParseOutbound(childText(child(export.Root(), "author"), "email")); err == nil {
		f.owner = owner.String()
	}
	f.text = fmt.Appendf(nil, "<feed xmlns=%q xmlns:g=%q xmlns:s=%q xmlns:i=%q>",
		atomNamespace, appsNamespace, xmlvalid.Namespace, ownNamespace)
	for n := range export.Root().Children() {
		if n.Kind() == libxml.Comment {
			f.comments = append(f.comments, n.Data())
		} else if xmldoc.Is(n, atomNamespace, "entry") && !isTemplate(n) {
			f.entry(n)
		}
	}
	f.write("</feed>")
	return f
}

// isTemplate reports the entry that an export has for the text of a filter's reply.
func isTemplate(entry libxml.Node) bool {
	category := child(entry, "category")
	if category.IsNil() {
		return false
	}
	term, _ := category.Attr("term")
	return term == "cannedResponse"
}

func child(parent libxml.Node, name string) (found libxml.Node) {
	if parent.IsNil() {
		return found
	}
	for element := range parent.Elements() {
		if xmldoc.Is(element, atomNamespace, name) {
			return element
		}
	}
	return found
}

func childText(parent libxml.Node, name string) string {
	if element := child(parent, name); !element.IsNil() {
		return strings.TrimSpace(element.Text())
	}
	return ""
}

func (f *feed) write(markup string) { f.text = append(f.text, markup...) }

func (f *feed) element(name, text string) {
	f.write("<" + name + ">")
	f.text = escape.AppendXMLText(f.text, text)
	f.write("</" + name + ">")
}

// open starts the copy of an element, and returns the place of its start tag.
func (f *feed) open(name string, original libxml.Node, attributes ...string) sieve.Span {
	extent := f.export.Extent(original)
	place := sieve.Span{Pos: extent.Start, End: extent.Content}
	f.write("<" + name)
	f.text = escape.AppendXMLAttr(f.text, "i:place", strconv.Itoa(len(f.places)))
	for i := 0; i < len(attributes); i += 2 {
		f.text = escape.AppendXMLAttr(f.text, attributes[i], attributes[i+1])
	}
	f.write(">")
	f.places = append(f.places, place)
	return place
}

func (f *feed) entry(entry libxml.Node) {
	r := &rule.Rule{Span: f.open("entry", entry, "i:rule", strconv.Itoa(len(f.rules)))}
	f.rules = append(f.rules, r)
	f.element("title", childText(entry, "title"))
	for n := range entry.Children() {
		if n.Kind() == libxml.Comment {
			f.comments = append(f.comments, n.Data())
		} else if n.Kind() == libxml.Element && n.HasName("property") { // in any namespace: to pass over a condition would widen the rule
			f.property(r, n)
		}
	}
	for _, comment := range f.comments {
		f.element("i:comment", comment)
	}
	f.comments = nil
	f.write("</entry>")
}

func (f *feed) property(r *rule.Rule, property libxml.Node) {
	name, _ := property.Attr("name")
	value, hasValue := property.Attr("value")
	if !hasValue {
		value = property.Text()
	}
	place := f.open("g:property", property, "name", name, "value", strings.TrimSpace(value))
	t := translator{Options: f.options, owner: f.owner}
	test, err := t.property(name, strings.TrimSpace(value))
	if err != nil {
		f.element("i:problem", err.Error())
	} else if test != nil {
		f.test(rule.IgnoreCase(test, t.Server))
	}
	for _, note := range t.notes {
		r.Remarks = append(r.Remarks, rule.Remark{Span: place, Kind: rule.Approximated, Text: note})
	}
	f.write("</g:property>")
}

// property returns the test for a property that holds a search, and nil for any other.
func (t *translator) property(name, value string) (*sieve.Call, error) {
	var search *node
	var err error
	switch {
	case value == "":
	case name == "from" || name == "to" || name == "subject":
		search, err = parseSearch(value, name, andNode)
	case name == "hasTheWord":
		search, err = parseSearch(value, "", andNode)
	case name == "doesNotHaveTheWord": // Gmail searches for -{...}, so any one of the words rules a message out
		search, err = parseSearch(value, "", orNode)
		search = &node{kind: notNode, members: []*node{search}}
	case name == "hasAttachment" && strutil.LowerASCII(value) == "true":
		search = &node{operator: "has", text: "attachment"}
	case name == "label" && rule.HasControl(value):
		err = fmt.Errorf("the label %q holds a control character", textpos.Truncate(value))
	case name == "forwardTo":
		_, err = address.ParseOutbound(value)
		if err != nil || rule.HasControl(value) {
			err = fmt.Errorf("cannot forward to %q, which is not one address", textpos.Truncate(value))
		}
	}
	if err != nil || search == nil {
		return nil, err
	}
	test, err := t.test(search, false)
	if err != nil {
		return nil, err
	}
	return test, rule.CheckExtensions(test, t.Server)
}

// test writes a placeholder for a test, with the test's index in f.tests in its name. The stylesheet would only copy the real test, and
// that would take a third of the time and memory.
func (f *feed) test(test *sieve.Call) {
	if test.Name != "allof" {
		f.write(`<s:test name="` + standIn + strconv.Itoa(len(f.tests)) + `"/>`)
		f.tests = append(f.tests, test)
		return
	}
	f.write(`<s:test name="allof">`) // the stylesheet joins its members with the other conditions
	for _, member := range test.Tests {
		f.test(member)
	}
	f.write("</s:test>")
}

// restoreTests replaces the placeholders in call with their tests.
func (f *feed) restoreTests(call *sieve.Call) {
	for i, test := range call.Tests {
		if index, found := strings.CutPrefix(test.Name, standIn); found {
			n, _ := strconv.Atoi(index) // cannot fail: feed.test wrote the index
			call.Tests[i] = f.tests[n]
		} else {
			f.restoreTests(test)
		}
	}
}
