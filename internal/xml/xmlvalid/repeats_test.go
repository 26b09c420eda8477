package xmlvalid

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/sievexml/sievexml/internal/xml/libxml"
	"github.com/sievexml/sievexml/internal/xml/xmldoc"
)

// A repeater writes documents from few names and values, so that most of each repeats.
// At one place in each it may write anything.
type repeater struct {
	*rand.Rand
	untilFault int
}

func (r *repeater) pick(all ...string) string { return all[r.IntN(len(all))] }

func (r *repeater) orFault(right string, faults ...string) string {
	r.untilFault--
	if r.untilFault == 0 {
		return r.pick(faults...)
	}
	return right
}

func (r *repeater) some(most, depth int, names ...string) (out string) {
	for range r.IntN(most + 1) {
		out += r.element(r.pick(names...), depth)
	}
	return out
}

func (r *repeater) element(name string, depth int) string {
	var attributes, content string
	args := []string{"str", "str", "tag", "num", "list"}
	switch name {
	case "str", "comment":
		content = r.pick("", "a", "1", " ")
	case "tag":
		content = r.pick("a", "is")
	case "num":
		content = r.pick("1", "2")
	case "list":
		content = r.element("str", 0) + r.some(2, 0, "str")
	case "preamble", "postamble":
		content = r.some(2, 0, "comment")
	case "test":
		attributes, content = ` name="a"`, r.some(2, 0, args...)+r.some(min(depth, 2), depth-1, "test")
	case "action", "control":
		attributes = ` name="` + r.pick("a", "is") + `"`
		content = r.some(1, 0, "preamble") + r.some(2, 0, args...) + r.some(1, 1, "test") +
			r.some(min(depth, 2), depth-1, "action", "control", "displayblock") + r.some(1, 0, "postamble")
	case "displayblock":
		attributes, content = r.pick("", ` name="1"`), r.some(min(depth, 2), depth-1, "action", "comment")
	case "displaydata", "x:y": // what is wrong elsewhere may stand here
		content = r.pick("<tag>1</tag>", "<list/>", "<action/>", `<test name="a"><test name="a"/><str/></test>`)
	}
	attributes = r.orFault(attributes, "", ` name="1"`, ` name=""`, ` other="a"`, ` name="a" other="a"`,
		` x:name="a"`, ` xsi:type="identifier"`, ` xsi:type="ambles"`)
	content = r.orFault(content, "", " ", "a", "1", "a"+content, content+"a", "<![CDATA[ ]]>"+content,
		content+"<!---->1", "&e;"+content, content+"<str/>", content+content)
	return r.orFault("", "<str/>", "<tag>a</tag>", `<test name="a"/>`, `<action name="a"/>`,
		"<comment/>", "<preamble/>", "<postamble/>", "<x:y/>",
		"<displaydata/>", `<str xmlns=""/>`, `<test name="a"/><x:y/>`, "a", "<!---->", "<?p?>", "\n") +
		"<" + name + attributes + ">" + content + "</" + name + ">"
}

func TestHidingRepeatsKeepsTheVerdict(t *testing.T) {
	r := &repeater{Rand: rand.New(rand.NewPCG(1, 1))}
	verdicts := map[bool]int{}
	for i := range 1500 {
		r.untilFault = 1 + r.IntN(500)
		var body string
		for r.untilFault > -20 {
			body += r.element(r.pick("control", "action", "action", "comment", "displayblock",
				r.pick("action", "action", "displaydata", "x:y")), 2)
		}
		if i%3 == 0 {
			body = strings.ReplaceAll(body, "><action", ">\n <action")
		}
		doc := parse(t, `<!DOCTYPE sieve [<!ENTITY e "a">]><sieve xmlns="`+Namespace+
			`" xmlns:x="urn:x" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">`+body+"</sieve>")
		before := string(xmldoc.AppendNode(nil, doc.Root(), nil))
		for _, schema := range []*libxml.Schema{sieveSchemas.xsd(), sieveSchemas.rng()} {
			want, _ := schema.WithoutRepeats(nil).InWindows(0).Validate(doc.Document)
			if got, _ := schema.Validate(doc.Document); got != want {
				t.Fatalf("without repeats valid=%t, whole valid=%t\n%s", got, want, doc.File.Text)
			}
			verdicts[want]++
		}
		if after := string(xmldoc.AppendNode(nil, doc.Root(), nil)); after != before {
			t.Fatalf("the document changed:\n%s\n%s", before, after)
		}
		doc.Free()
	}
	if verdicts[true] < 300 || verdicts[false] < 300 {
		t.Errorf("the verdicts were %v", verdicts)
	}
}
