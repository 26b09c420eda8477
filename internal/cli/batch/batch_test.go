package batch

import (
	"fmt"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/cli/console"
	"github.com/sievexml/sievexml/internal/cli/output"
	"github.com/sievexml/sievexml/internal/fileutil"
	"github.com/sievexml/sievexml/internal/mail/mailstore"
	"github.com/sievexml/sievexml/internal/project/config"
	"github.com/sievexml/sievexml/internal/testgen"
	"github.com/sievexml/sievexml/internal/text/textpos"
	"github.com/sievexml/sievexml/internal/xml/xmlsupport"
)

func TestEachFileDeliversInOrderAndReportsErrors(t *testing.T) {
	testgen.Chdir(t, map[string]string{"d/a.sieve": "1", "d/b.sieve": "22", "d/c.txt": "", "z": "333"})
	expect(t, func(c *console.Console) {
		inputs := Find(c, []string{"d", "missing", "z"}, nil, Scripts)
		EachFile(c, inputs, nil, func(f *File) Result[int] { return Result[int]{Value: len(f.Saved)} },
			func(r Result[int]) { c.Print(fmt.Sprintln(r.File.Name(), r.Value)) })
	}, console.ExitError, "d/a.sieve 1\nd/b.sieve 2\nsievexml: cannot read missing", "z 3\n")
}

func TestWrongSettingsAreReportedOnce(t *testing.T) {
	testgen.Chdir(t, map[string]string{".sievexml.yaml": "nonsense: 1\n", "a.sieve": "", "b.sieve": ""})
	printed := expect(t, func(c *console.Console) {
		if inputs := Find(c, []string{"a.sieve", "b.sieve"}, SkipIgnored(c, config.NewFinder(xmlsupport.Libxml, nil, nil)),
			Scripts); inputs != nil {
			t.Errorf("found %v", inputs)
		}
	}, console.ExitError, ".sievexml.yaml:1:1", "1 | nonsense: 1")
	if strings.Count(printed, "left out") != 1 {
		t.Errorf("got %s", printed)
	}
}

func TestTheReportGetsTheDecodedText(t *testing.T) {
	testgen.Chdir(t, map[string]string{"a.sieve": "# \x80"})
	f, findings, err := Read(fileutil.Input{Path: "a.sieve"}, charmap.Windows1252)
	if err != nil || findings != nil {
		t.Fatal(findings, err)
	}
	text, _ := f.Decode()
	if text.Text != "# €" || f.Unit(nil).Source("a.sieve") != text.File {
		t.Errorf("%q is wrong, or was decoded again", text.Text)
	}
	if plain, _ := f.DecodeAsUTF8(); plain.Legacy() || string(plain.Saved) != "# €" {
		t.Errorf("as UTF-8 it is %q", plain.Saved)
	}
}

func TestDestination(t *testing.T) {
	testgen.Chdir(t, map[string]string{"in.sieve": "keep;"})
	inputs := []fileutil.Input{{Path: "in.sieve"}}
	expect(t, func(c *console.Console) {
		for _, path := range []string{"-", "file", "folder/", "in.sieve"} {
			if err := NewDestination(c, path, true, inputs).Write(Output{
				Name: "x/y", Kind: output.Script, Data: []byte("stop;"),
			}); err != nil {
				c.PrintError(err)
			}
		}
	}, console.ExitError, "stop;", "cannot write in.sieve: it is one of the inputs")
	testgen.ExpectFile(t, "file", "stop;")
	testgen.ExpectFile(t, "folder/x/y", "stop;")
	testgen.ExpectFile(t, "in.sieve", "keep;")
}

func TestEachMessagePlacesFindingsInTheMbox(t *testing.T) {
	const entry = "From a@example.com Mon Jan  5 10:00:00 2026\nSubject: x\n\nbody\n\n"
	testgen.Chdir(t, map[string]string{"in.mbox": entry + entry + entry})
	expect(t, func(c *console.Console) {
		counts := EachMessage(c, []fileutil.Input{{Path: "in.mbox"}}, func(r *MessageResult[int]) {
			if r.Number == 2 {
				r.Findings = diag.List{textpos.NewFile("in.mbox", "").Errorf(0, 0, "test", "refused")}
			}
			r.Value = r.Number
		}, func(r *MessageResult[int]) { c.Print(fmt.Sprintln("delivered", r.Value)) })
		c.Print(counts.progress(mailstore.Message{File: fileutil.Input{Path: "in.mbox"}, Number: 2, Offset: int64(len(entry))}))
	}, console.ExitFindings, "delivered 1\nin.mbox:7:1: error: refused [test]\ndelivered 3\n3 messages, 33% of the mbox")
}

// expect runs a command, and checks its exit code and that it prints these texts in this order.
func expect(t *testing.T, command func(*console.Console), exitCode int, texts ...string) (printed string) {
	t.Helper()
	var both strings.Builder
	c := console.New(&both, &both)
	command(c)
	if code := c.Finish(); code != exitCode {
		t.Errorf("exit code %d, want %d:\n%s", code, exitCode, &both)
	}
	testgen.ExpectInOrder(t, both.String(), texts...)
	return both.String()
}
