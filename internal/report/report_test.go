package report_test

import (
	"bufio"
	"encoding/json"
	"encoding/xml"
	"errors"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/report"
	"github.com/sievexml/sievexml/internal/testgen"
	"github.com/sievexml/sievexml/internal/text/escape"
	"github.com/sievexml/sievexml/internal/text/textpos"
)

func render(t interface{ Fatal(...any) }, format string, units ...report.Unit) string {
	var out strings.Builder
	w := bufio.NewWriter(&out)
	r, err := report.New(format, w, report.Options{Command: "lint", Version: "1.2.3", Describe: func(rule string) string {
		return map[string]string{"known": "A known rule"}[rule]
	}})
	if err != nil {
		t.Fatal(err)
	}
	for _, unit := range units {
		r.Add(unit)
	}
	r.Close()
	if err := w.Flush(); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

// unit has a warning at each x of the text.
func unit(name, text, message string) report.Unit {
	file := textpos.NewFile(name, text)
	u := report.Unit{File: name, Failed: true, Source: func(string) *textpos.File { return file }}
	for at, c := range text {
		if c == 'x' {
			u.Findings = append(u.Findings, file.Warningf(at, at+1, "known", "%s", message))
		}
	}
	return u
}

func decode[T any](t interface{ Fatal(...any) }, unmarshal func([]byte, any) error, text string) (value T) {
	if err := unmarshal([]byte(text), &value); err != nil {
		t.Fatal(err, text)
	}
	return value
}

type gitlabReport []struct {
	Description, Fingerprint, Severity string
	Location                           struct {
		Path  string
		Lines struct{ Begin int }
	}
}

type sarifLog struct {
	Runs []struct {
		Tool struct {
			Driver struct {
				Rules []struct {
					ID   string
					Help struct{ Text string }
				}
			}
		}
		Results []struct {
			RuleID    string
			RuleIndex int
			Message   struct{ Text string }
			Locations []struct {
				PhysicalLocation struct{ ArtifactLocation struct{ URI string } }
			}
		}
	}
}

func TestGitHub(t *testing.T) {
	t.Chdir(t.TempDir())
	u := unit("./a,b:c%.sieve", "\n x", "50%\n::error::\x1b")
	u.Findings = append(u.Findings, diag.Finding{
		File: "d", Line: 1, Column: 2, EndLine: 2, EndColumn: 1, Severity: diag.Note, Rule: "r", Message: "m",
	})
	want := `::warning file=a%2Cb%3Ac%25.sieve,line=2,endLine=2,col=2,endColumn=2,title=known::./a,b:c%25.sieve:2:2: 50%25%0A::error::\x1b
::notice file=d,line=1,endLine=2,title=r::d:1:2: m
`
	if diff := cmp.Diff(want, render(t, "github", u)); diff != "" {
		t.Error(diff)
	}
}

func TestPathsAreFromTheRepositoryRoot(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := errors.Join(os.Mkdir(".git", 0o777), os.Mkdir("sub", 0o777), os.WriteFile("real", nil, 0o666),
		os.Symlink("../real", "sub/link")); err != nil {
		t.Fatal(err)
	}
	t.Chdir("sub")
	absolute, _ := filepath.Abs("link")
	for name, want := range map[string]string{
		"./a": "sub/a", "link": "real", absolute: "real", "<stdin>": "<stdin>", "/outside": "/outside",
	} {
		if got := decode[gitlabReport](t, json.Unmarshal, render(t, "gitlab", unit(name, "x", "m")))[0].Location.Path; got != want {
			t.Errorf("%s became %s, want %s", name, got, want)
		}
	}
}

func TestFingerprintsDifferAndOutliveEdits(t *testing.T) {
	fingerprints := func(text string) map[string]bool {
		all := map[string]bool{}
		for _, issue := range decode[gitlabReport](t, json.Unmarshal, render(t, "gitlab", unit("a", text, "m"), unit("b", text, "m"))) {
			all[issue.Fingerprint] = true
		}
		return all
	}
	before, after := fingerprints("x x\nx x\n"), fingerprints("# new\n    x x\r\n\nx x")
	if len(before) != 8 || !cmp.Equal(before, after) {
		t.Errorf("before %v\nafter %v", before, after)
	}
}

func TestSARIF(t *testing.T) {
	u := unit("a", "xxx", "${0} [a](b)")
	u.Findings[1].Rule = "other"
	run := decode[sarifLog](t, json.Unmarshal, render(t, "sarif", u)).Runs[0]
	rules := run.Tool.Driver.Rules
	if len(run.Results) != 3 || len(rules) != 2 || rules[0].Help.Text != "A known rule" || rules[1].Help.Text == "" {
		t.Fatalf("%+v", run)
	}
	for _, result := range run.Results {
		if rules[result.RuleIndex].ID != result.RuleID || result.Message.Text != `${{0}} \[a\](b)` {
			t.Errorf("%+v", result)
		}
	}
	// A null would mean that the tool did not run (§3.14.23).
	if run := decode[sarifLog](t, json.Unmarshal, render(t, "sarif")).Runs[0]; run.Results == nil || run.Tool.Driver.Rules == nil {
		t.Errorf("without findings: %+v", run)
	}
}

func TestJUnit(t *testing.T) {
	failing, noted := unit("t.yaml", "x\nx", "a < b\nmore"), unit("b", "x", "m")
	failing.Case, noted.Failed = "bills", false
	want := `<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="sievexml lint">
  <testsuite name="t.yaml" tests="2" failures="1" errors="0" skipped="0">
    <testcase classname="t.yaml" name="bills" file="t.yaml"/>
    <testcase classname="t.yaml" name="bills (2)" file="t.yaml">
      <failure message="a &lt; b" type="warning">t.yaml:1:1: warning: a &lt; b
more [known]
t.yaml:2:1: warning: a &lt; b
more [known]
</failure>
    </testcase>
  </testsuite>
  <testsuite name="b" tests="1" failures="0" errors="0" skipped="0">
    <testcase classname="b" name="lint" file="b">
      <system-out>b:1:1: warning: m [known]
</system-out>
    </testcase>
  </testsuite>
</testsuites>
`
	if diff := cmp.Diff(want, render(t, "junit", report.Unit{File: "t.yaml", Case: "bills"}, failing, noted)); diff != "" {
		t.Error(diff)
	}
}

func TestTextStaysText(t *testing.T) {
	t.Chdir(t.TempDir())
	pieces := rapid.SliceOfN(rapid.SampledFrom([]string{
		"a", " ", "é", "\xff", "\x1b[31m", "\u009b", "\u202e", "\uffff", "\n", "\r", "%0A", "::", ",", "#", "?", `"`, "<&", "]]>", `\`,
	}), 1, 6)
	testgen.Check(t, func(t *rapid.T) {
		name, message := strings.Join(pieces.Draw(t, "name"), ""), strings.Join(pieces.Draw(t, "message"), "")
		out := map[string]string{}
		for _, format := range report.Formats {
			out[format] = render(t, format, unit(name, "x", message))
			if out[format] != escape.Text(out[format]) {
				t.Fatalf("%s acts on a terminal: %q", format, out[format])
			}
		}
		if strings.Count(out["github"], "\n") != 1 {
			t.Fatalf("not one command: %q", out["github"])
		}
		decode[struct{}](t, xml.Unmarshal, out["junit"])
		if got := decode[gitlabReport](t, json.Unmarshal, out["gitlab"])[0].Description; utf8.ValidString(message) && got != message {
			t.Fatalf("the message became %q", got)
		}
		uri := decode[sarifLog](t, json.Unmarshal, out["sarif"]).Runs[0].Results[0].Locations[0].PhysicalLocation.ArtifactLocation.URI
		if parsed, err := url.Parse(uri); err != nil || parsed.Path != name {
			t.Fatalf("%q is not the URI of %q: %v", uri, name, err)
		}
	})
}

func TestOnlyWholeLinesAreWritten(t *testing.T) {
	for _, format := range report.Formats {
		var out strings.Builder
		w := bufio.NewWriter(&out)
		r, _ := report.New(format, w, report.Options{})
		for _, text := range []string{"", "x", "", "xx"} {
			r.Add(unit("file"+text, text, "m"))
			if err := w.Flush(); err != nil || out.Len() > 0 && !strings.HasSuffix(out.String(), "\n") {
				t.Errorf("%s left a line open: %q", format, out.String())
			}
		}
	}
}
