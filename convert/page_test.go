package convert_test

import (
	"fmt"
	"html"
	"regexp"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/sievexml/sievexml/convert"
	"github.com/sievexml/sievexml/internal/lang/syntax"
	"github.com/sievexml/sievexml/internal/testgen"
	"github.com/sievexml/sievexml/internal/xml/xmlform"
	"github.com/sievexml/sievexml/sieve"
)

var (
	blockTag = regexp.MustCompile(`</?(div|p|li|h2|hr|summary)\b[^>]*>`)
	anyTag   = regexp.MustCompile(`<[^>]*>`)
)

// pageText returns the words of a filter's page, or "" if it has none.
func pageText(filter string) string {
	page, _ := convert.HTMLStylesheet().Transform("f", []byte(filter), convert.TransformOptions{})
	_, body, _ := strings.Cut(string(page.Data), "<body>")
	return words(html.UnescapeString(anyTag.ReplaceAllString(blockTag.ReplaceAllString(body, " "), "")))
}

func words(text string) string { return strings.Join(strings.Fields(text), " ") }

func TestPageReadsAsSentences(t *testing.T) {
	for filter, want := range map[string]string{
		`if header :value "ne" "A" ["b", "c"] {}`:                      `the test header :value "ne" "A" ["b", "c"] succeeds`,
		`if header :value "ne" "A" "b" {}`:                             "the A header is different from “b”,",
		`if spamtest :count "eq" "0" {}`:                               `the test spamtest :count "eq" "0" succeeds`,
		`if spamtest :value "gt" :comparator "i;ascii-numeric" "5" {}`: "greater than “5” (compared as whole numbers without a sign),",
		`if a { fileinto "A"; addflag "\\Seen"; }`: "file it in A and " +
			"mark it as read (too late for what is already filed).",
		`if a { addflag "\\Seen"; fileinto "A"; }`: "mark it as read and file it in A.",
		`if a { keep; discard; }`:                  "discard it (apart from what is already filed or sent).",
		`redirect :copy "a"; if a { discard; }`: "a copy does not change that. " +
			"Discarding does not undo filing or redirecting. Folders",
		`keep; if a { setflag "b"; }`: "stays in the inbox. " +
			"A mark counts only if it is made before the message is filed.",
		`if a { if true { stop; } elsif b { keep; } else {} }`: "In any case, stop. " +
			"Otherwise, if the test b succeeds, keep it in the inbox. Otherwise, do nothing.",
		`if currentdate :value "ge" "hour" "09" {}`: "the current hour is at least “09”,",
		`until false { stop; }`:                     "Rule 1 Under the command until (false), stop.",

		`if header :contains "Subject" ["invoice", ` +
			`"receipt"] { fileinto "Bills"; stop; }`: "If the subject contains “invoice” or “receipt”, file it in Bills and stop.",

		`if not address :domain "From" "a" {}`:        "If the From address’s domain is not “a”, do nothing.",
		`if not header :contains ["To", "Cc"] "a" {}`: "If no To or Cc header contains “a”,",
		`if not not anyof (size :over 1M) {}`:         "If the message is larger than 1 MB,",
		`if not size :under 1025 {}`:                  "is not smaller than 1025 bytes",
		`if exists ["A", "B"] {} elsif not exists ["A", "B"] {}`: "has the header A and B, do nothing. " +
			"Rule 2 Otherwise, if the message lacks at least one of the headers A and B,",
		`if not address :count "GE" ["To", "Cc"] "3" {}`: "the number of To and Cc addresses is not at least “3” (compared as text, " +
			"so 10 comes before 9),",
		`if not anyof (a, not allof (b, not c)) { keep; }`: "If none of these is true: the test a succeeds not all of these are true: " +
			"the test b succeeds the test c fails Then keep it in the inbox.",
		`fileinto :copy :flags "\\Seen" "A";`:                   "file it in A (as a copy; marked as read).",
		`fileinto :vendor "A";`:                                 `run the command fileinto :vendor "A".`,
		`if header :is :contains "a" "b" {}`:                    `the test header :is :contains "a" "b" succeeds`,
		`x 1 { keep; }`:                                         "Under the command x 1, keep it in the inbox.",
		`x ["1", "2", "3", "4", "5", "6", "7", "8", "9", "0"];`: `"3" and 7 more`,
		"# rule:[A]\n# more\nkeep;":                             "more Rule 1 A keep",
		"# rule:[A]\nif false # true\n{ redirect \"r\"; }": "Redirects r A (disabled) Discards " +
			"None Rule 1 A Disabled If this rule were enabled, redirect it to r. true",
		`/* [* name="A" enable="false" */ keep; /* *] */`: "Rule 1 A enable: " +
			"false Marked as disabled The mark is only a label: a server still runs this. keep",
		`/* [* name="G" */ keep; stop; /* *] */`: "G Rule 1 keep it in the inbox. Rule 2 stop.",
		`fileinto "B"; fileinto "A"; fileinto "B"; discard;`: "Folders A Rule 2 B " +
			"Rule 1 Rule 3 Redirects None Discards Discarded silently Rule 4",
		`/* [| <action name="discard">x</action> |] */`:                            "no rules",
		xmlSieve(`<action name=" FileInto "><tag>COPY</tag><str>A</str></action>`): "file it in A (as a copy).",
	} {
		if got := pageText(filter); !strings.Contains(got, want) {
			t.Errorf("%s\n got %s\nwant %s", filter, got, want)
		}
	}
}

func TestPageLeavesNothingOut(t *testing.T) {
	testgen.Check(t, func(t *rapid.T) {
		script, _ := sieve.Parse("", testgen.Script(t))
		var texts []string
		var mark func(call *sieve.Call)
		mark = func(call *sieve.Call) {
			for i := range call.Args {
				if arg := &call.Args[i]; arg.Kind == sieve.String {
					arg.Value = fmt.Sprintf("<%d>", len(texts))
					texts = append(texts, arg.Value)
				}
			}
			for _, test := range call.Tests {
				mark(test)
			}
		}
		script.Walk(func(c *sieve.Command) { mark(&c.Call) })
		for _, c := range syntax.Comments(&script.Block) {
			if xmlform.CommentForm(c) == xmlform.Plain {
				texts = append(texts, words(c.Text))
			}
		}
		filter := sieve.Print(script)
		if document, _ := convert.ToXML("", filter); document == nil {
			return
		}
		page := pageText(string(filter))
		for _, text := range texts {
			if !strings.Contains(page, text) {
				t.Fatalf("%q is missing from the page of\n%s\n%s", text, filter, page)
			}
		}
	})
}

func BenchmarkTransform(b *testing.B) {
	styles := map[string]*convert.Stylesheet{
		"page": convert.HTMLStylesheet(), "rewrite": rewriting(b, template("s:str[. = 'A']", "<str>B</str>")),
	}
	for name, style := range styles {
		for _, rules := range []int{1000, 10000} {
			filter := []byte("if true {\n" + strings.Repeat("if header \"a\" \"b\" { fileinto \"A\"; }\n", rules) + "}\n")
			b.Run(fmt.Sprint(name, rules), func(b *testing.B) {
				for b.Loop() {
					if _, findings := style.Transform("f", filter, convert.TransformOptions{}); findings != nil {
						b.Fatal(findings)
					}
				}
			})
		}
	}
}
