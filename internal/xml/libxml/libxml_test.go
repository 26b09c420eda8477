package libxml

import (
	"errors"
	"fmt"
	"strings"
	"sync"
	"testing"
)

const (
	testXSD = `<schema xmlns="http://www.w3.org/2001/XMLSchema"><element name="n" type="int"/></schema>`
	testRNG = `<element xmlns="http://relaxng.org/ns/structure/1.0" name="n">` +
		`<data type="int" datatypeLibrary="http://www.w3.org/2001/XMLSchema-datatypes"/></element>`
	testXSL = `<stylesheet xmlns="http://www.w3.org/1999/XSL/Transform" version="1.0"><output method="text"/><param name="p"/>
<template match="/"><if test="n = 'bad'">
<message terminate="yes">no <value-of select="$p"/></message></if><value-of select="concat(n, $p)"/></template></stylesheet>`
)

func only(text string) Loader {
	return func(url string) (string, string, error) {
		if url != "test.xsl" {
			return "", "", errors.New("refused")
		}
		return text, url, nil
	}
}

func mustParse(t *testing.T, text string) *Document {
	doc, problems := Parse("", text, Expanded)
	if doc == nil {
		t.Fatal(problems)
	}
	t.Cleanup(doc.Free)
	return doc
}

func TestExtents(t *testing.T) {
	text := "<a>" + strings.Repeat("<b/>\n", 70000) + `<c k=">é"  >x<d/></c ></a>`
	doc := mustParse(t, text)
	var last Node
	for last = range doc.Root().Elements() {
	}
	if e := doc.Extent(last); text[e.Start:e.Content] != `<c k=">é"  >` || text[e.Content:e.End] != "x<d/></c >" {
		t.Errorf("got %q and %q", text[e.Start:e.Content], text[e.Content:e.End])
	}
	if doc, problems := Parse("", strings.Replace(text, "</c >", "</e>", 1), Expanded); doc != nil || problems[0].Line != 70001 {
		t.Errorf("got %+v, want an error on line 70001", problems)
	}
}

func TestLimits(t *testing.T) {
	laughs := `<!DOCTYPE a [<!ENTITY e0 "ha">`
	for i := range 30 {
		laughs += fmt.Sprintf(`<!ENTITY e%d "&e%d;&e%[2]d;&e%[2]d;">`, i+1, i)
	}
	wide := `<!DOCTYPE a [<!ENTITY e "` + strings.Repeat("x", 100000) + `">]>`
	for name, text := range map[string]string{
		"deep":                strings.Repeat("<a>", 1000000),
		"deep after an error": "<a>&" + strings.Repeat("<a>", 1000000),
		"laughs":              laughs + "]><a>&e30;</a>",
		"laughs in attribute": laughs + `]><a k="&e30;"/>`,
		"wide":                wide + "<a>" + strings.Repeat(`<b k="&e;"/>`, 10000) + "</a>",
	} {
		for _, reading := range []Reading{AsWritten, Expanded} {
			if doc, problems := Parse("", text, reading); doc != nil || len(problems) == 0 {
				t.Errorf("%s: accepted, or refused without a reason", name)
			}
		}
	}
	if got := len(mustParse(t, "<a>"+strings.Repeat("x", 30<<20)+"</a>").Root().Text()); got != 30<<20 {
		t.Errorf("a long text has %d bytes", got)
	}
}

// exercise makes each kind of call, with a good document and a bad one.
func exercise(t *testing.T) func(i int) {
	xsd, err := CompileXSD(testXSD)
	rng, err2 := CompileRelaxNG(testRNG)
	path, err3 := CompilePath("/n[. = 'bad']")
	style, problems := CompileStylesheet("test.xsl", only(testXSL))
	if err := errors.Join(err, err2, err3); err != nil || style == nil {
		t.Fatal(err, problems)
	}
	return func(i int) {
		param := fmt.Sprintf(`'"%d`, i)
		for _, value := range []string{"7", "bad"} {
			doc, _ := Parse("", "<n>"+value+"</n>", Expanded)
			for _, schema := range []*Schema{xsd, rng.InWindows(2)} {
				if valid, problems := schema.Validate(doc); valid != (value == "7") || valid != (problems == nil) {
					t.Errorf("%s: valid=%t, %v", value, valid, problems)
				}
			}
			if nodes, err := path.Select(doc); err != nil || (len(nodes) == 1) != (value == "bad") {
				t.Errorf("%s: selected %v, %v", value, nodes, err)
			}
			out, ok, messages := style.Apply(doc, []string{"p", param}, only(""))
			if value == "7" && (!ok || string(out) != "7"+param) {
				t.Errorf("got %q, %v", out, messages)
			}
			if value == "bad" && (ok ||
				messages[0] != Error{Level: Message, Message: "no " + param, File: "test.xsl", Line: 3, Offset: -1}) {
				t.Errorf("got %+v", messages)
			}
			doc.Free()
		}
		if doc, _ := Parse("", "<n><m>&x;</n>", AsWritten); doc != nil {
			t.Error("broken XML parsed")
		}
		if broken, _ := CompileStylesheet("test.xsl", only(strings.Replace(testXSL, "concat(", "((", 1))); broken != nil {
			t.Error("a broken stylesheet compiled")
		}
		if _, err := CompilePath("(("); err == nil {
			t.Error("a broken path compiled")
		}
	}
}

func TestManyGoroutines(t *testing.T) {
	once := exercise(t)
	var group sync.WaitGroup
	for worker := range 8 {
		group.Go(func() {
			for i := range 100 {
				once(worker*1000 + i)
			}
		})
	}
	group.Wait()
}
