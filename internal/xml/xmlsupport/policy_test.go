package xmlsupport

import (
	"fmt"
	"strings"
	"testing"

	"github.com/sievexml/sievexml/internal/parse"
	"github.com/sievexml/sievexml/internal/text/source"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/xml/libxml"
	"github.com/sievexml/sievexml/sieve"
)

func places(t *testing.T, expression, text string) string {
	t.Helper()
	path, err := Libxml.CompileXPath(expression, parse.Prefix{Name: "u", URI: "urn:u"})
	if err != nil {
		t.Fatalf("%s: %v", expression, err)
	}
	script, problems := parse.Filter(Libxml, source.FromText("f", text))
	if problems != nil {
		t.Fatal(problems)
	}
	var all []string
	for _, f := range Libxml.CheckPolicies([]parse.Policy{{Name: "p", Message: "m", Severity: diag.Note, Path: path}}, "f", script) {
		all = append(all, fmt.Sprintf("%s %d:%d-%d", f.Severity, f.Line, f.Column, f.EndColumn))
	}
	return strings.ReplaceAll(strings.Join(all, " "), "note ", "")
}

func TestCheckPointsIntoTheScript(t *testing.T) {
	const script = `# é
if size :over 1M {
    /* [/ <x:a xmlns:x="urn:u"/> /] */
    Redirect :copy "é@example.net"; discard;
}
`
	for expression, want := range map[string]string{
		`//action[@name="redirect"]`:                       "4:5-13",
		`//sieve:action/attribute::name`:                   "4:5-13 4:37-44",
		`//str | //str/text()`:                             "4:20-35",
		`//test[num div 2 > 5 and tag = 'over']`:           "2:4-8",
		`//*[num * 2 = 2097152 or (tag)and str]`:           "2:4-8 4:5-13",
		`/sieve/comment`:                                   "1:1-4",
		`//u:*`:                                            "3:5-39",
		`/sieve[not(descendant :: control[@name="else"])]`: "1:1-1",
		`/`:                               "1:1-1",
		`//str[. = "//no such $element"]`: "",
	} {
		if got := places(t, expression, script); got != want {
			t.Errorf("%s: found %q, want %q", expression, got, want)
		}
	}
}

func TestXMLCannotSpellItsWayPast(t *testing.T) {
	const document = `<s:sieve xmlns:s="urn:ietf:params:xml:ns:sieve">
<s:control name=" Redirect "><s:tag> COPY </s:tag>
<s:str>a</s:str></s:control></s:sieve>`
	if got := places(t, `//action[@name="redirect"][tag="copy"] | //str`, document); got != "2:1-30 3:1-8" {
		t.Errorf("found %q", got)
	}
}

func TestBrokenScriptsAreLeftAlone(t *testing.T) {
	path, _ := Libxml.CompileXPath("//action")
	script, _ := sieve.Parse("f", `keep; redirect [;`)
	if findings := Libxml.CheckPolicies([]parse.Policy{{Path: path}}, "f", script); findings != nil {
		t.Error(findings)
	}
}

func TestFailureOnAFileIsAnError(t *testing.T) {
	if got := places(t, `//action[@name="keep"][count(1)]`, "keep;"); got != "error 1:1-1" {
		t.Errorf("found %q", got)
	}
}

func TestCompileRefuses(t *testing.T) {
	for expression, want := range map[string]string{
		"//acton":                    `did you mean "action"`,
		"//redirect":                 `action[@name="redirect"]`,
		"//s:action":                 "not declared",
		"//str[ends-with(., 'a')]":   "substring-after",
		"//str[. = 'x'][contain(.)]": `did you mean "contains"`,
		"//str[$a]":                  "no variables",
		"//str[":                     "not XPath",
		"//str\x00[":                 "NUL",
		"count(//str)":               "must select",
		"//str[contains(.)]":         "must select",
	} {
		if _, err := Libxml.CompileXPath(expression); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: %v, want %q", expression, err, want)
		}
	}
}

func TestPoliciesThatCouldNeverFire(t *testing.T) {
	for expression, want := range map[string]string{
		`//action[@name="Redirect"]`:                     `write action[@name="redirect"]`,
		`//sieve:control[str][@name != 'redirect']`:      `write action[@name="redirect"]`,
		`//action[@name="keep" or @name="stop"]`:         `write control[@name="stop"]`,
		`//control[action/@name="header"]`:               `write test[@name="header"]`,
		`//test[@name="discard"]`:                        `write action[@name="discard"]`,
		`//action[@name="redirct"]`:                      `did you mean "redirect"`,
		`//action[@nmae="redirect"]`:                     `did you mean "name"`,
		`//action[tag=":copy"]`:                          `write "copy"`,
		`//tag[.="Copy"]`:                                `write "copy"`,
		`//test[num="1M"]`:                               "multiplied",
		`action[@name="redirect"]`:                       "write //action",
		`/action`:                                        "write //action",
		`//str | test`:                                   "write //test",
		`//comment()`:                                    "is an element",
		`//control[action[@name="keep"]][@name="if"]`:    "",
		`//control[test[@name="size"]/tag="over"]/@name`: "",
		`//action[@name="vendors_own" or @*="Keep"]`:     "",
		`//action[string(@name)="redirct"]`:              "",
		`//*[@name="convert"] | //test[@name="convert"]`: "",
		`//displayblock[@name="Bills"][@order=1]`:        "",
		`//displaydata//action[@id][@name="Stop"]`:       "",
		`(sieve/action | //control)[str=":Copy"]/str`:    "",
		`//action/str[.=":Copy"]`:                        "",
	} {
		if _, err := Libxml.CompileXPath(expression); (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v, want %q", expression, err, want)
		}
	}
}

func FuzzQualify(f *testing.F) {
	f.Add(`//action[@name="a" and child::str * 2 div 1 > .5]/sieve:* | //comment()`)
	prefixes := []libxml.Binding{{Prefix: sievePrefix}}
	f.Fuzz(func(t *testing.T, expression string) {
		_ = checkCanMatch(expression) // must not panic
		got, err := qualify(expression, prefixes)
		if err == nil && !strings.Contains(expression, sievePrefix) && strings.ReplaceAll(got, sievePrefix+":", "") != expression {
			t.Fatalf("%q became %q", expression, got)
		}
	})
}
