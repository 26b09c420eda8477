package assist

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/lsp/tolerant"
)

const root = `<sieve xmlns="urn:ietf:params:xml:ns:sieve">`

// at returns the filter of a text in which "‸" marks the cursor.
func at(t testing.TB, profile, marked string) (f *Filter, cursor int) {
	server, err := spec.NewServer(profile, nil)
	if err != nil {
		t.Fatal(err)
	}
	return NewFilter(tolerant.Parse(strings.Replace(marked, "‸", "", 1)), server, nil, nil), strings.Index(marked, "‸")
}

// A want lists labels that are offered, and with "!" those that are not. "=" in front says that there are no others.
func TestWhatIsOffered(t *testing.T) {
	for marked, want := range map[string]string{
		"‸":                                            "require if fileinto !elsif !header !break !expire !mark",
		"keep;\n‸":                                     "if !require !else",
		"keep\n‸":                                      "if stop !:flags",
		"if true {}\n‸":                                "elsif else",
		"if true {\n  ‸\nif false {}":                  "keep !elsif !require",
		"foreverypart { if true { br‸ } }":             "break",
		"if ‸":                                         "header not body !keep",
		"if ‸\nif true {}":                             "header !keep",
		"if anyof (true,\n   not he‸) {}":              "header !keep",
		"if true ‸":                                    "=",
		"if size ‸":                                    "= :over :under",
		"if size :over :‸":                             "=",
		"if address :‸ :domain \"to\" \"\"{}":          ":is :comparator :mime !:all !:user !:last !:anychild !:copy !:list",
		"if header :is :index 1\n   ‸":                 ":last :comparator !:contains !:regex !:index !keep",
		"if header :con‸tains \"a\" \"b\"":             ":contains :is",
		"if header \"a\" :‸":                           "=",
		"if header :comparator :‸":                     "=",
		"if header :comparator \"i;ascii-numeric\" :‸": ":is :value !:contains !:matches",
		"if header :contains :comparator \"‸\"":        "= i;octet i;ascii-casemap",
		"if header :value \"‸":                         "= gt ge lt le eq ne",
		"if header [\"a\", \"‸\"] \"b\" {}":            "Subject List-Id a",
		"if header \"a\" \"‸\" {}":                     "=",
		"if address \"‸":                               "From To !Subject",
		"if envelope \"‸":                              "= from to auth",
		"if date \"date\" \"‸":                         "weekday",
		"fileinto :‸":                                  "= :copy :flags :create :specialuse",
		"set :‸":                                       ":lower !:quoteregex",
		"require [\"copy\", \"‸\"];":                   "fileinto vnd.dovecot.pipe !copy !ereject",
		"require ‸":                                    "fileinto",
		"addflag \"Work \\\\Seen\"; keep :flags \"‸":   `\Seen \Flagged Work`,
		"if hasflag \"‸":                               `\Seen`,
		"fileinto \"‸\n}\nfileinto :copy \"Lists\"; if mailboxexists \"Old\" {}": "= Lists Old INBOX",
		"set \"team\" \"\"; global \"all\"; fileinto \"A/${‸":                    "= team all",
		"set \"team\" \"\"; vacation text:\n${t‸}\n.\n;":                         "= team",
		"require \"imapflags\"; ‸":                                               "mark",
		"# ke‸":                                                                  "=",
		"keep /* ‸ */ ;":                                                         "=",
		"vacation text:\n‸\n.\n;":                                                "=",
		root + `<action name="‸"/>`:                                              "keep !header",
		root + `<control name="if"><test name="‸`:                                "header !keep",
		root + `<control name="if"><test name="size"><tag>‸</tag>`:               "= over under",
		root + `<action name="addflag"><list><str>‸` + "\n</list>":               `\Seen`,
		root + `<action name="keep">‸</action>`:                                  "=",
	} {
		f, cursor := at(t, "dovecot", marked)
		var got []string
		for _, c := range f.Complete(cursor).Candidates {
			got = append(got, c.Label)
		}
		list, exact := strings.CutPrefix(want, "=")
		right := !exact || len(got) == len(strings.Fields(list))
		for label := range strings.FieldsSeq(list) {
			label, unwanted := strings.CutPrefix(label, "!")
			right = right && slices.Contains(got, label) != unwanted
		}
		if !right {
			t.Errorf("%q: got %q, want %s", marked, got, want)
		}
	}
}

func TestWhatIsWritten(t *testing.T) {
	for _, c := range [][3]string{
		{`keep :flags "Work \\Se‸";`, `\Seen`, `keep :flags "Work \\Seen";`},
		{`fileinto "a\"<b"; fileinto "‸;`, `a"<b`, `fileinto "a\"<b"; fileinto "a\"<b";`},
		{`if header "Su‸bj" "x"`, "Subject", `if header "Subject" "x"`},
		{`require fi‸`, "fileinto", `require "fileinto"`},
		{`set "a" ""; fileinto "${‸/x";`, "a", `set "a" ""; fileinto "${a}/x";`},
		{root + `<action name="fileinto"><str>R&amp;D</str></action><action name="fileinto"><str>‸</str>`, "R&D",
			root + `<action name="fileinto"><str>R&amp;D</str></action><action name="fileinto"><str>R&amp;D</str>`},
	} {
		f, cursor := at(t, "", c[0])
		found, got := f.Complete(cursor), ""
		for _, candidate := range found.Candidates {
			if candidate.Label == c[1] {
				got = f.Text[:found.Pos] + candidate.Text + f.Text[found.End:]
			}
		}
		if got != c[2] {
			t.Errorf("%q: got %q, want %q", c[0], got, c[2])
		}
	}
}

func TestHover(t *testing.T) {
	for marked, want := range map[string]string{
		"if s‸ize {":                    "size <:over / :under> <limit: number>|RFC 5228 §5.9",
		"‸if":                           "if <test> { ... }|RFC 5228 §3.1",
		"vacation :‸days 1":             ":days <days: number>|RFC 5230 §4.1",
		"require \"notify\"; not‸ify :": "draft-martin-sieve-notify-01",
		"not‸ify":                       "RFC 5435 §3",
		root + `<control name="if"><test name="header"><tag>i‸s</tag>`: ":is|RFC 5228 §2.7.1",
	} {
		f, cursor := at(t, "dovecot", marked)
		if help, _ := f.Hover(cursor); !strings.HasSuffix(help.Usage+"|"+help.Source, want) {
			t.Errorf("%q: got %+v, want %s", marked, help, want)
		}
	}
}

func TestOutlineNames(t *testing.T) {
	for text, want := range map[string][]string{
		"require \"a\";\n# rule:[Work mail]\n# a note\nif true {}":            {"Work mail"},
		"# The file's licence\n\nif true {}\n# ====\n# Spam\n# ====\n\nstop;": {"if true", "Spam"},
		"keep; # trailing\n# sievexml: disable x\n# stop;\nstop;":             {"keep", "stop"},
		"/* [* name=\"R&amp;D\" order=\"1\" */\nkeep;\n/* *] */\nstop;":       {"R&D", "stop"},
		"## Flag: |UniqueId:1|Rulename: Shop\nif size :over 1k {}":            {"Shop"},
		"/*\n * Lists\n */\nif anyof (true, not false) {} else {}":            {"Lists", "else"},
		root + `<displayblock name="One"><action name="keep"/></displayblock><comment>Two</comment><action name="keep"/>` +
			`<control name="stop"><preamble><comment>Three</comment></preamble></control><!-- Four --><action name="keep"`: {"One",
			"Two", "Three", "Four"},
	} {
		var got []string
		for _, symbol := range Outline(tolerant.Parse(text)) {
			got = append(got, symbol.Name)
		}
		if diff := cmp.Diff(want, got); diff != "" {
			t.Errorf("%q (-want +got)\n%s", text, diff)
		}
	}
}

// askAll asks everything about a place, and returns what is wrong with the answers.
func askAll(server *spec.Server, text string, cursor int) error {
	f := NewFilter(tolerant.Parse(text), server, nil, nil)
	if found := f.Complete(cursor); found.Candidates != nil && (found.Pos > cursor || found.End < cursor || found.End > len(text)) {
		return fmt.Errorf("%q at %d: the span %v misses the cursor", text, cursor, found.Span)
	}
	f.Hover(cursor)
	f.VariableAt(cursor)
	Disable(f.Script, "rule", cursor, false)
	Folds(f.Script)
	if f.XML && len(f.Commands) > 0 {
		RequireInXML(f.Script, "copy")
	}
	for _, symbol := range Outline(f.Script) {
		if symbol.Name == "" || symbol.NameSpan.Pos < symbol.Pos || symbol.NameSpan.End > symbol.End {
			return fmt.Errorf("%q: editors refuse the symbol %+v", text, symbol)
		}
	}
	return nil
}

var samples = []string{
	"require [\"a\"];\r\n# c\r\nif anyof (not header :is [\"é\", \"\\\"\"] \"${a}\", " +
		"size :over 1K) { /* x */\r\n  vacation text:\r\n${b}\r\n.\r\n; }",
	root + "\n" + `<!-- c --><displayblock name='x'><control name="if"><preamble><comment>c</comment></preamble><test name="header">` +
		"\n" +
		`<tag>is</tag><list><str><![CDATA[a]]></str><str/></list></test><s:action name="keep"/></control></displayblock></sieve>`,
}

func TestAnyPlaceInAMangledText(t *testing.T) {
	server, _ := spec.NewServer("", nil)
	random := rand.New(rand.NewPCG(1, 2))
	for i := range 10_000 {
		sample := samples[i%len(samples)]
		text := sample[:1]
		for range 1 + random.IntN(5) {
			from := random.IntN(len(sample))
			text += sample[from : from+random.IntN(len(sample)-from)]
		}
		if err := askAll(server, text, random.IntN(len(text)+1)); err != nil {
			t.Fatal(err)
		}
	}
}

func FuzzAnyPlace(f *testing.F) {
	for _, sample := range samples {
		f.Add(sample, uint(len(sample)/2))
	}
	server, _ := spec.NewServer("", nil)
	f.Fuzz(func(t *testing.T, text string, cursor uint) {
		if err := askAll(server, text, int(cursor%uint(len(text)+1))); err != nil {
			t.Fatal(err)
		}
	})
}
