package tolerant

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/sievexml/sievexml/internal/lang/sema"
	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/testgen"
	"github.com/sievexml/sievexml/internal/text/source"
	"github.com/sievexml/sievexml/internal/xml/xmlform"
	"github.com/sievexml/sievexml/sieve"
)

// shape writes each call as its name, then a letter for each argument, then its tests and commands.
func shape(calls []*Call) string {
	var all []string
	for _, call := range calls {
		text := call.Name
		for _, arg := range call.Args {
			text += "." + strings.Repeat("wsntl"[arg.Kind:][:1], len(arg.Strings()))
		}
		if len(call.Tests) > 0 {
			text += "(" + shape(call.Tests) + ")"
		}
		if len(call.Commands) > 0 {
			text += "{" + shape(call.Commands) + "}"
		}
		all = append(all, text)
	}
	return strings.Join(all, " ")
}

func TestMistakeCostsOnlyItsCommand(t *testing.T) {
	for text, want := range map[string]string{
		"fil\nif true { keep; }":                                        "fil if(true){keep}",
		"keep stop;":                                                    "keep stop",
		"if header :is\nif true {}":                                     "if(header.t) if(true)",
		"if anyof (true, not\nkeep;":                                    "if(anyof(true not)) keep",
		"if anyof (true)) { keep; }":                                    "if(anyof(true)){keep}",
		"fileinto \"A;\nfileinto \"B\";":                                "fileinto.s fileinto.s",
		"reject \"two\nlines\";\nkeep;":                                 "reject.s keep",
		"addflag [\"a\", \"b\";\nkeep;":                                 "addflag.ll keep",
		"if true {\n  keep;\nif false {\n  stop;\n}":                    "if(true){keep} if(false){stop}",
		"if true {\nkeep;\n}\nif false {\nstop;":                        "if(true){keep} if(false){stop}",
		"/* keep calm\nand so on\nstop;":                                "stop",
		"vacation text:\nif you write, wait\nstop;":                     "vacation.s stop",
		"<sieve><action name='keep'\n<control name=\"stop\"/>":          "keep stop",
		"<sieve><action name='a'><str>x\n<num>1</num></action></sieve>": "a.s.n",
	} {
		if got := shape(Parse(text).Commands); got != want {
			t.Errorf("%q: got %s, want %s", text, got, want)
		}
	}
}

// compare holds the tolerant tree against the real one.
func compare(text string, real *sieve.Script) error {
	var got, want strings.Builder
	Parse(text).Walk(func(call *Call) {
		fmt.Fprintln(&got, call.Name, call.Span, len(call.Tests))
		for _, arg := range call.Args {
			fmt.Fprintln(&got, arg.Kind, arg.Span, len(arg.Items))
		}
	})
	real.WalkCalls(func(_ *sieve.Command, call *sieve.Call) {
		fmt.Fprintln(&want, call.Name, call.Span, len(call.Tests))
		for _, arg := range call.Args {
			fmt.Fprintln(&want, arg.Kind, arg.Span, len(arg.Items))
		}
	})
	if got.String() != want.String() {
		return fmt.Errorf("%q\ngot:\n%s\nwant:\n%s", text, &got, &want)
	}
	return nil
}

func TestAgreesWithTheXMLReader(t *testing.T) {
	testgen.Check(t, func(t *rapid.T) {
		_, document, findings := xmlform.EncodeFile(source.FromText("", testgen.Script(t)))
		if findings.HasErrors() {
			t.Skip("XML cannot hold the script")
		}
		real, _ := xmlform.ParseTree(source.FromText("", string(document)))
		if err := compare(string(document), real); err != nil {
			t.Fatal(err)
		}
	})
}

// The scripts are the manual's examples, and those below $CORPUS that a server would take.
func TestAgreesWithTheParser(t *testing.T) {
	server, _ := spec.NewServer("", nil)
	compared := 0
	for _, folder := range []string{"../../../examples", os.Getenv("CORPUS")} {
		_ = filepath.WalkDir(folder, func(path string, _ os.DirEntry, _ error) error {
			data, _ := os.ReadFile(path)
			file := source.FromText(path, string(data))
			real, findings := sieve.Parse(path, file.Text)
			if filepath.Ext(path) != ".sieve" || findings != nil || sema.Check(file, real, server).Findings().HasErrors() {
				return nil
			}
			compared++
			if err := compare(file.Text, real); err != nil {
				t.Error(path, err)
			}
			return nil
		})
	}
	if compared == 0 {
		t.Error("no script was found")
	}
	t.Log(compared, "scripts")
}
