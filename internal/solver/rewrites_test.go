package solver

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/sievexml/sievexml/convert"
	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/formatter"
	"github.com/sievexml/sievexml/internal/interp"
	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/parse"
	"github.com/sievexml/sievexml/internal/text/source"
	"github.com/sievexml/sievexml/internal/xml/xmlsupport"
	"github.com/sievexml/sievexml/lint"
)

func compile(t *testing.T, data []byte) *interp.Filter {
	t.Helper()
	file, findings := source.Decode("a", data, nil, nil)
	tree, more := parse.Filter(xmlsupport.Libxml, file)
	if findings != nil || more.HasErrors() {
		t.Fatalf("%v %v in\n%s", findings, more, data)
	}
	server, _ := spec.NewServer("", nil)
	filter, err := interp.Loader{Server: server}.Compile("a", file, tree)
	if err != nil {
		t.Fatal(err)
	}
	return filter
}

// keepsMeaning holds the rules whose fixes claim to change nothing about a script that loads.
var keepsMeaning = map[string]bool{"unused-require": true, "require-core": true, "byte-order-mark": true, "final-newline": true}

func TestRewritesThatKeepTheMeaningAreProvedTo(t *testing.T) {
	levels := map[string]diag.Severity{}
	for _, rule := range lint.Rules() {
		if rule.Fixable && rule.Severity != diag.Error && !keepsMeaning[rule.Name] {
			levels[rule.Name] = lint.Off
		}
	}
	linter, err := lint.New(lint.Options{Levels: levels})
	if err != nil {
		t.Fatal(err)
	}
	must := func(data []byte, findings diag.List) []byte {
		if findings.HasErrors() {
			t.Fatal(findings)
		}
		return data
	}
	compared := 0
	for seed := range uint64(*rounds / 2) {
		w := world{rand.New(rand.NewPCG(seed, 3))}
		text := strings.Join(w.block(2), w.pick("\n", " ", "\r\n", " /* and */ ", " # so\n"))
		text = strings.NewReplacer(`"away"`, "text:\n..away <&>\n\n.\n", `"no"`, `"\"no\" \\ \é"`,
			"500", "1k", "include ", "include :optional ").Replace(text)
		script := []byte(w.pick("", "\uFEFF") + requires + text + w.pick("", "\n", " # end"))
		original := compile(t, script)
		if len(original.Findings) > 0 {
			continue
		}
		document := must(convert.ToXML("a", script))
		fixed, err := linter.Fix("a.sieve", script)
		if err != nil || string(fixed) == string(script) {
			t.Fatalf("nothing was fixed (%v) in\n%s", err, script)
		}
		for name, rewritten := range map[string][]byte{
			"fmt": must(formatter.File(xmlsupport.Libxml, original.Scripts[0].File)), "to-xml": document, "lint --fix": fixed,
			"to-sieve":          must(convert.ToSieve("a", document, convert.Corrected)),
			"to-sieve --pretty": must(convert.ToSieve("a", document, convert.Pretty)),
		} {
			compared++
			if c := Diff(original, compile(t, rewritten), 0); c.Verdict != Same {
				t.Fatalf("seed %d: after %s the verdict is %s (%v):\n%s\n%s", seed, name, c.Verdict, c.Doubt, script, rewritten)
			}
		}
	}
	if compared < *rounds {
		t.Errorf("only %d rewrites were compared", compared)
	}
}
