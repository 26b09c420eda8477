package sievetest

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/sievexml/sievexml/internal/fileutil"
	"github.com/sievexml/sievexml/internal/interp"
	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/text/source"
	"github.com/sievexml/sievexml/internal/xml/xmlsupport"
	"github.com/sievexml/sievexml/sieve"
)

const head = "filter: a.sieve\nfrom: a@example.com\ncases:\n- message:\n    headers: {To: me@example.com}\n"

func loadFilter(t testing.TB, script string) *interp.Filter {
	path := filepath.Join(t.TempDir(), "a.sieve")
	script = `require ["copy", "editheader", "fileinto", "ihave", "imap4flags", "reject", "vacation", "vnd.dovecot.pipe"];` + script
	if err := os.WriteFile(path, []byte(script), 0o666); err != nil {
		t.Fatal(err)
	}
	server, _ := spec.NewServer("", nil)
	filter, err := interp.Loader{Server: server}.Load(fileutil.Input{Path: path})
	if err != nil || filter.Findings != nil {
		t.Fatal(err, filter.Findings)
	}
	return filter
}

func runAll(t *testing.T, filter *interp.Filter, text string) (file *File, verdicts []*Verdict) {
	file, findings := Parse(source.FromText("t.yaml", text), "")
	if findings != nil {
		t.Fatal(findings, "\n", text)
	}
	for _, c := range file.Cases {
		verdicts = append(verdicts, file.Run(xmlsupport.Libxml, c, filter, nil))
	}
	return file, verdicts
}

func TestExpectations(t *testing.T) {
	for _, c := range []struct {
		script, expect string
		passes         bool
	}{
		{``, `keep`, true},
		{``, `[fileinto: inbox]`, true},
		{``, `[{keep: , implicit: false}]`, false},
		{``, `[]`, false},
		{``, `[keep, keep]`, false},
		{`addflag "a";`, `keep`, false},
		{`addflag "a \\Seen";`, `[{flags: [\seen, A], keep: }]`, true},
		{`fileinto :copy "A";`, `[keep, fileinto: A]`, true},
		{`fileinto :copy "A";`, `[fileinto: A]`, false},
		{`fileinto "A";`, `[fileinto: a]`, false},
		{`fileinto "A";`, `[{fileinto: A, copy: false}]`, true},
		{`redirect "a@example.com";`, `[redirect: b@example.com]`, false},
		{`redirect "Al <A@Example.com>";`, `[redirect: A@Example.com]`, true},
		{`redirect "A@example.com";`, `[redirect: a@example.com]`, false},
		{`reject "no";`, `reject`, true},
		{`reject "no";`, `[reject: yes]`, false},
		{`vacation :days 7 "a";`, `[{vacation: , days: 7, reply: true, to: a@example.com}, keep]`, true},
		{`vacation "a";`, `[{vacation: , reply: false}, keep]`, false},
		{`vacation "a";`, `[{vacation: , subject: "0"}, keep]`, false},
		{`addheader "A" "1"; addheader "B" "2";`, `[addheader, addheader: A, keep]`, true},
		{`error "too big";`, `keep`, false},
		{`error "too big";`, `[error: big, keep]`, true},
	} {
		if _, verdicts := runAll(t, loadFilter(t, c.script), head+"  expect: "+c.expect); (verdicts[0].Findings == nil) != c.passes {
			t.Errorf("%s with %s should pass: %t; %v", c.script, c.expect, c.passes, verdicts[0].Findings)
		}
	}
}

func TestFaults(t *testing.T) {
	const headers = head + "- message:\n    headers:"
	for text, want := range map[string]string{
		headers + "\n      Subject: Invoice #42":        `8:16: error: YAML takes "#42" for a comment`,
		headers + "\n      Subject: #42\n      To: a":   `8:7: error: YAML takes "#42" for a comment`,
		headers + " {A: b}\n    body: See #42":          `8:11: error: YAML takes "#42" for a comment`,
		headers + "\n      A: b # fine\n      body: c":  `9:7: error: "body" is indented too far`,
		headers + "\n      A:b\n      C:d":              `8:7: error: YAML joins these lines`,
		headers + " >\n      A: b\n      C: d":          `7:14: error: YAML joins these lines`,
		headers + " |\n      A: b\n       c\n      D e": `7:14: error: "D e" is no header field`,
		"":                                   `1:1: error: this file is empty`,
		"version: 2\nnew: 1":                 `1:10: error: this sievexml reads only version 1`,
		"filter: a":                          `1:1: error: this entry needs cases`,
		head + "  expcet: keep":              `6:3: error: unknown key "expcet"; did you mean "expect"?`,
		head + "  expect: fileinot":          `6:11: error: unknown action "fileinot"; did you mean "fileinto"?`,
		head + "  expect: fileinto":          `6:11: error: fileinto needs one mailbox`,
		head + "  expect: fileinto A":        `6:11: error: put a colon behind the action`,
		head + "  expect: {keep: , flag: a}": `6:20: error: unknown key "flag"; did you mean "flags"?`,
		head + "  time: soon":                `6:9: error: "soon" is no time`,
		head + "  answer: {execute: maybe}":  `6:21: error: "maybe" is no answer`,
		head + "- message: {headers: {Subject: [urgent]}}": `6:32: error: put a value that starts with a bracket in quotes`,
	} {
		if _, findings := Parse(source.FromText("t", text), ""); len(findings) != 1 || !strings.HasPrefix(findings[0].String(), "t:"+want) {
			t.Errorf("%q gives %v, want %s", text, findings, want)
		}
	}
}

func TestUpdateKeepsCommentsAndLayout(t *testing.T) {
	filter := loadFilter(t, `fileinto "A #1"; keep;`)
	for before, after := range map[string]string{
		"\n# the end":                               "  expect:\n    - fileinto: 'A #1'\n    - keep\n\n# the end",
		"  expect:\n  name: a\n":                    "  expect:\n    - fileinto: 'A #1'\n    - keep\n  name: a\n",
		"  expect: [\n    discard, # old\n  ]\n":    "  expect:  # old\n    - fileinto: 'A #1'\n    - keep\n",
		"  expect:\n  -   keep # stays\n  # next\n": "  expect:\n  -   keep # stays\n  - fileinto: 'A #1'\n  # next\n",
		"  expect:\n    # why\n    - fileinto: 'B #2' # one\n      flags: " +
			"a # two\n    - discard # three\n    - reject\n    - pipe # four\n": "  expect:\n" +
			"    # why\n    # two\n    - fileinto: 'A #1'  # one\n    - keep  # three\n    # four\n",
	} {
		for _, ending := range []string{"\n", "\r\n"} {
			file, verdicts := runAll(t, filter, strings.ReplaceAll(head+before, "\n", ending))
			got, err := file.Updated(verdicts)
			if diff := cmp.Diff(strings.ReplaceAll(head+after, "\n", ending), got); diff != "" {
				t.Error(err, diff)
			}
		}
	}
}

func TestUpdateLeavesWhatOtherCasesShare(t *testing.T) {
	file, verdicts := runAll(t, loadFilter(t, ""), head+"  expect: &shared\n  - discard\n")
	if _, err := file.Updated(verdicts); err == nil {
		t.Error("a list with an anchor was edited")
	}
}

func TestUpdateWritesAnyText(t *testing.T) {
	for seed := range 200 {
		text := sieve.Quote(rapid.StringMatching(`([-:#'"\\\[{&*!|>%@, \n\té]|null|true|7|long words and more ){1,30}`).Example(seed))
		filter := loadFilter(t, "fileinto "+text+"; vacation :subject "+text+" "+text+`; pipe "p" ["a b", "c"];`)
		file, verdicts := runAll(t, filter, head)
		updated, err := file.Updated(verdicts)
		if err != nil {
			t.Fatal(text, err)
		}
		_, verdicts = runAll(t, filter, updated)
		if verdicts[0].Findings != nil {
			t.Fatal(updated, verdicts[0].Findings)
		}
	}
}

func FuzzUpdate(f *testing.F) {
	f.Add(head + "  list: {a: [b]}\n  expect:\n  - fileinto: B # one\n    flags: [a]\n")
	filter := loadFilter(f, `fileinto "A";`)
	f.Fuzz(func(t *testing.T, text string) {
		file, _ := Parse(source.FromText("t.yaml", text), "")
		if file == nil {
			return
		}
		var verdicts []*Verdict
		for _, c := range file.Cases {
			if c.path == "" {
				verdicts = append(verdicts, file.Run(xmlsupport.Libxml, c, filter, nil))
			}
		}
		if updated, err := file.Updated(verdicts); err == nil && len(commentsIn("\n"+updated)) < len(commentsIn("\n"+text)) {
			t.Errorf("a comment is lost:\n%s", updated)
		}
	})
}
