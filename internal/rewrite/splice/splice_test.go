package splice

import (
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/sievexml/sievexml/internal/testgen"
	"github.com/sievexml/sievexml/internal/text/source"
	"github.com/sievexml/sievexml/internal/xml/xmldoc"
	"github.com/sievexml/sievexml/internal/xml/xmlform"
	"github.com/sievexml/sievexml/sieve"
)

// asDocument returns a script in its XML form, as a stylesheet would give it.
func asDocument(t *testing.T, script string) *xmldoc.Doc {
	t.Helper()
	_, encoded, _ := xmlform.EncodeFile(source.FromText("", script))
	return mustParse(t, string(encoded))
}

func mustParse(t *testing.T, text string) *xmldoc.Doc {
	t.Helper()
	doc, findings := xmlform.ParseDocument(source.FromText("", text))
	if doc == nil {
		t.Fatal(findings)
	}
	t.Cleanup(doc.Free)
	return doc
}

func TestScriptKeepsWhatDidNotChange(t *testing.T) {
	for name, c := range map[string]struct{ before, result, want string }{
		"nothing":   {"KEEP  ;", "keep;", "KEEP  ;"},
		"string":    {"FileInto   \"a\" ; # why\n", "fileinto \"b\"; # why", "FileInto   \"b\" ; # why\n"},
		"list item": {`require [ "a", "b" ];`, `require ["a", "b", "c"];`, `require [ "a", "b", "c" ];`},
		"removal":   {"A;\nB;\nC;\n", "a; c;", "A;\nC;\n"},
		"move":      {"A  1K;\nB  2K;\n", "b 2048; a 1024;", "B  2K;\nA  1K;\n"},
		"addition":  {"if true {\r\n\tKEEP;\r\n}\r\n", "if true { keep; stop; }", "if true {\r\n\tKEEP;\r\n\tstop;\r\n}\r\n"},
		"negation":  {"if SIZE :over 1K {}", "if not size :over 1024 {}", "if not SIZE :over 1K {}"},
		"Exim":      {"# Sieve filter\nKEEP;\n", "keep;", "# Sieve filter\nKEEP;\n"},
	} {
		script, _ := sieve.Parse("", c.before)
		if got, ok := Script(script, xmlform.Decode(asDocument(t, c.result))); !ok || got != c.want {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}

func TestDocumentKeepsPrefixQuotesAndIndentation(t *testing.T) {
	const start, action = "<s:sieve xmlns:s='urn:ietf:params:xml:ns:sieve'>\n", "\t<s:action name='x' ><s:str>&#97;</s:str></s:action>\n"
	for result, want := range map[string]string{
		`x "a";`:       action,
		`x "<";`:       strings.Replace(action, "&#97;", "&lt;", 1),
		`x "a"; keep;`: action + "\t<s:action name=\"keep\"/>\n",
	} {
		got, ok := Document(mustParse(t, start+action+"</s:sieve>"), asDocument(t, result))
		if !ok || got != start+want+"</s:sieve>" {
			t.Errorf("%s: got\n%s", result, got)
		}
	}
}

func TestAlignCoversBothSequencesInOrder(t *testing.T) {
	keys := rapid.SliceOf(rapid.Map(rapid.StringMatching("[ab][xyz]"),
		func(s string) matchKeys { return matchKeys{s, s[:1], s[:1], s[:1]} }))
	testgen.Check(t, func(t *rapid.T) {
		old, updated := keys.Draw(t, "old"), keys.Draw(t, "updated")
		var gotOld, gotUpdated []matchKeys
		for _, s := range align(old, updated) {
			if s.old != none {
				gotOld = append(gotOld, old[s.old])
			}
			if s.updated != none {
				gotUpdated = append(gotUpdated, updated[s.updated])
			}
			if s.isMatch() && old[s.old][3] != updated[s.updated][3] {
				t.Fatalf("%v is matched with %v", old[s.old], updated[s.updated])
			}
		}
		if !slices.Equal(gotOld, old) || !slices.Equal(gotUpdated, updated) {
			t.Fatalf("got %v and %v", gotOld, gotUpdated)
		}
	})
}
