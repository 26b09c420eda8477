package interp

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/sievexml/sievexml/internal/fileutil"
	"github.com/sievexml/sievexml/internal/lang/include"
	"github.com/sievexml/sievexml/internal/lang/sema"
	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/mail/message"
	"github.com/sievexml/sievexml/internal/text/source"
	"github.com/sievexml/sievexml/sieve"
)

const mail = `From: Ann <ann+x@example.com>
To: me@example.org, team: bob@example.org;
Subject: =?utf-8?q?Caf=C3=A9?= invoice 42
Date: Mon, 2 Mar 2026 23:30:00 -0100
Message-ID: <1@example.com>
X-Score: score=4.5 required=5
X-N: 007
X-N: 12
Content-Type: multipart/mixed; boundary=b

--b
Content-Type: text/html

<p>See <b>you</b></p>
--b
Content-Type: application/pdf; name="bill.pdf"

%PDF
--b--
`

func requireAll(server *spec.Server) string {
	names := slices.DeleteFunc(server.Capabilities(), func(name string) bool {
		return !server.Has(name) || name == "imapflags" || name == "notify" || strings.HasSuffix(name, "imapsieve")
	})
	return "require [" + quoteAll(names) + "]; "
}

// load writes scripts, of which the second is called "1" and so on, behind a require of all that is known.
func load(t testing.TB, profile string, scripts ...string) *Filter {
	server, err := spec.NewServer(profile, nil)
	if err != nil {
		t.Fatal(err)
	}
	folder := t.TempDir()
	for i, script := range scripts {
		text := requireAll(server) + script
		if err := os.WriteFile(filepath.Join(folder, fmt.Sprint(i, ".sieve")), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	filter, err := Loader{Server: server, Includes: &include.Resolver{}}.Load(fileutil.Input{Path: filepath.Join(folder, "0.sieve")})
	if err != nil {
		t.Fatal(err)
	}
	return filter
}

// settingsOf reads "name value" pairs that "|" separates.
func settingsOf(t *testing.T, given string) *Settings {
	settings, all := &Settings{}, AllSettings()
	for one := range strings.FieldsFuncSeq(given, func(r rune) bool { return r == '|' }) {
		flag, text, _ := strings.Cut(one, " ")
		setting := all[slices.IndexFunc(all, func(s Setting) bool { return s.Name == flag })]
		name, value, _ := setting.Split(text)
		if err := setting.Set(settings, name, value); err != nil {
			t.Fatal(err)
		}
	}
	return settings
}

func summary(result *Result) string {
	var all []string
	if e := result.Error; e != nil {
		all = append(all, map[bool]string{true: "undecided", false: "error"}[e.Undecided])
	}
	for _, a := range result.Actions {
		all = append(all, a.String())
	}
	return strings.Join(all, "; ")
}

func outcome(t *testing.T, profile, settings, text string, scripts ...string) string {
	t.Helper()
	filter := load(t, profile, scripts...)
	if filter.Findings != nil {
		return "refused: " + filter.Findings[0].Message
	}
	plain := summary(filter.Run(message.Parse(text), settingsOf(t, settings), Options{}))
	if currentStep := summary(filter.Run(message.Parse(text), settingsOf(t, settings), Options{Trace: true})); currentStep != plain {
		t.Errorf("a trace changes %q to %q", plain, currentStep)
	}
	return plain
}

func TestTests(t *testing.T) {
	// Each is true with its settings, or false if it starts with "not".
	for _, c := range [][2]string{
		{`header :contains "SUBJECT" "café INVOICE"`}, {`not header :contains "subject" "CAFÉ"`},
		{`header :comparator "i;unicode-casemap" :matches "subject" "CAF? *"`}, {`not header :matches "subject" "Caf? *"`},
		{`header :comparator "i;unicode-casemap" :contains "subject" "CAFÉ"`},
		{`header :comparator "i;ascii-numeric" "x-n" "7"`}, {`header :index 1 :last :value "gt" :comparator "i;ascii-numeric" "x-n" "9"`},
		{`not header :value "gt" "x-n" "9"`}, {`header :regex "subject" "[[:digit:]]{2}$"`},
		{`address :count "eq" "to" "2"`}, {`address :detail "from" "x"`}, {`not address :detail :contains "to" ""`},
		{`not address :contains "to" "team"`}, {`address :user "from" "a"`, "separator n"},
		{`envelope "from" "ann+x@example.com"`}, {`envelope :domain "from" ""`, "from <>"}, {`envelope :count "eq" "from" "0"`, "from "},
		{`envelope "notify" "DELAY"`, "envelope notify=FAILURE,DELAY"},
		{`body :contains "See you"`}, {`not body :contains "PDF"`}, {`body :content "application" "%PDF"`},
		{"body :raw :contains \"%PDF\n--b\""}, {`not body :raw :contains "%PDF${hex:0a}"`},
		{`header :mime :anychild :param "name" :matches "content-type" "*.pdf"`}, {`not header :mime :type "content-type" "text"`},
		{`date "date" "date" "2026-03-03"`}, {`date :originalzone "date" "weekday" "1"`},
		{`date "date" "hour" "09"`, "time 2026-01-01T00:00:00+09:00"}, {`currentdate "julian" "61041"`, "time 2026-01-01"},
		{`size :over 300`}, {`not size :over 1K`}, {`ihave "fileinto"`}, {`not ihave "nonsense"`},
		{`mailboxexists "inbox"`}, {`not mailboxexists ["A", "B"]`, "mailbox A"}, {`mailboxidexists "7"`, "mailbox-id 7=A"},
		{`specialuse_exists "Spam" "\\junk"`, "special-use Junk=Spam"}, {`not specialuse_exists "A" "\\Junk"`, "special-use Junk=Spam"},
		{`metadata "inbox" "/private/A" "x"`, "metadata INBOX/private/a=x"},
		{`not servermetadataexists "/shared/a"`, "metadata A/shared/a=x"},
		{`environment "host" "mx"`, "environment host=mx"}, {`not environment :contains "host" ""`},
		{`address :list "from" ":addrbook:default"`, "list urn:ietf:params:sieve:addrbook:default=ANN+x@example.com"},
		{`not address :list "from" ":addrbook:personal?label=a"`, "list :addrbook:personal?label=a="},
		{`spamtest "0"`}, {`spamtest "7"`, "spamtest 7"},
		{`spamtest :percent "29"`, "spamtest 29%"}, {`spamtest "5"`, "spamtest X-Score/10"},
		{`virustest "4"`, "virustest 4"}, {`not duplicate`}, {`duplicate`, "seen <1@example.com>"},
		{`jmapquery "{\"from\": 1}"`, "answer jmapquery=false|answer jmapquery from=true"}, {`not execute "a"`, "answer execute=false"},
		{`valid_notify_method "mailto:a@b.c"`},
	} {
		if got := outcome(t, "", c[1], mail, "if "+c[0]+" { discard; }"); got != "discard" {
			t.Errorf("%s with %q gives %s", c[0], c[1], got)
		}
	}
}

func TestDirtyMail(t *testing.T) {
	for _, c := range []struct{ mail, script, want string }{
		{"From: Doe, Jo <jo@example.com>\n", `if address "from" "jo@example.com" { discard; }`, "discard"},
		{"From: jo@example.com <jo@example.com>\n", `if address :domain "from" "example.com" { discard; }`, "discard"},
		{"From: Daemon <>\n", `if address :contains "from" "daemon" { discard; }`, "discard"},
		{"Return-Path: <>\nFrom: a@example.com\n", `if envelope "from" "" { discard; }`, "discard"},
		{"To: nobody:;\n", `if address :count "eq" "to" "0" { discard; }`, "discard"},
		{"Subject: caf\xe9\n", `if header :matches "subject" "*" { fileinto "${1}"; }`, "fileinto \"caf\uFFFD\""},
		{"A: b\n\ncaf\xe9", `foreverypart { extracttext "t"; fileinto "${t}"; }`, "fileinto \"caf\uFFFD\""},
	} {
		if got := outcome(t, "", "", c.mail, c.script); got != c.want {
			t.Errorf("%s on %q gives %s", c.script, c.mail, got)
		}
	}
}

func TestScripts(t *testing.T) {
	for _, c := range []struct{ script, want, settings, profile string }{
		{script: `fileinto :copy "A";`, want: `fileinto :copy "A"; keep`},
		{script: `fileinto :flags "a" "A"; fileinto :flags "\\seen b B" "A"; discard;`, want: `fileinto :flags ["\\Seen", "b"] "A"`},
		{script: `keep; fileinto "inbox"; redirect "A <a@B.c>"; redirect "a@b.c";`, want: `keep; redirect "a@b.c"`},
		{script: `addflag "a b \\Recent"; removeflag "A"; if hasflag "b" { addflag "c"; }`, want: `keep :flags ["b", "c"]`},
		{script: `if false { stop; } elsif true { discard; } else { keep; }`, want: "discard"},
		{script: `addflag "a"; fileinto "A"; reject "no";`, want: "error; keep"},
		{script: `vacation "a"; vacation "b";`, want: "error; keep"},
		{script: `set "a" "no one"; redirect "${a}";`, want: "error; keep"},
		{script: `fileinto "A"; error "stop here";`, want: "error; keep"},
		{script: `redirect "a@b.c"; redirect "b@b.c";`, settings: "limit redirects=1", want: "error; keep"},
		{script: `if not jmapquery "{}" { discard; }`, want: "undecided"},
		{script: `if header :list "from" ":addrbook:default" { discard; }`, want: "undecided"},
		{script: `if currentdate "year" "2026" { discard; }`, want: "undecided"},
		{script: `if header :regex "to" "(a)\\1" { discard; }`, want: "undecided"},
		{script: `execute :output "a" "p";`, settings: "answer execute=true", want: "undecided"},
		{script: `if execute :output "a" "p" { fileinto "${a}"; }`, settings: "answer execute p=output:B", want: `fileinto "B"`},
		{script: `pipe :try "p" ["a", "b"];`, want: `pipe :try "p" ["a", "b"]`},
		{script: `expire "day" "7";`, want: `expire "day" "7"; keep`},
		{script: `redirect :list "tag:a";`, settings: "list tag:a=a@b.c\nb@b.c", want: `redirect "a@b.c"; redirect "b@b.c"`},
		{script: `fileinto :specialuse "\\Junk" "A";`, settings: "special-use junk=Spam", want: `fileinto :specialuse "\\Junk" "Spam"`},
		{script: `implicit_keep_target "A";`, want: `keep :mailbox "A"`},
		{script: `vacation :fcc "Sent" "a";`, want: `vacation :fcc "Sent" "a" → a reply to ann+x@example.com; keep`},
		{script: `vacation "a";`, settings: "from ", want: `vacation "a" → no reply: the message has no sender; keep`},
		{script: `vacation "a";`, settings: "to x@y.z|alias bob@example.org", want: `vacation "a" → a reply to ann+x@example.com; keep`},
		{script: `if header :matches "subject" "* i?v* *" { set :upperfirst "a" "${2}${3}"; fileinto "${A}${4}${9}"; }`,
			want: `fileinto "Noice42"`},
		{script: `set :length "a" "é*"; set :quotewildcard :encodeurl "b" "é*"; fileinto "${a}${b}";`, want: `fileinto "2%C3%A9%5C%2A"`},
		{script: `set "a" "abéé"; fileinto "${a}";`, settings: "limit variable-size=5", want: `fileinto "abé"`},
		{script: `set :eval "a" "2 * (3 - -4) / 7"; fileinto "${a}";`, want: `fileinto "2"`},
		{script: `set :eval "a" "1 / 2";`, want: "undecided"},
		{
			script: `deleteheader :index 1 "x-n"; deleteheader "absent"; if header :count "eq" "x-n" "1" { discard; }`,
			want:   `deleteheader :index 1 "x-n"; discard`,
		},
		{script: `addheader "A" "b";`, settings: "protect a=add", want: "keep"},
		{
			script: `foreverypart :name "all" { foreverypart { extracttext :first 3 "a"; fileinto "${a}"; break :name "all"; } keep; }`,
			want:   `fileinto "See"`,
		},
		{script: `if header :regex "subject" "\\d\\d$" { discard; }`, profile: "fastmail", want: "discard"},
		{script: `fileinto "${envelope.to}";`, profile: "stalwart", want: "undecided"},
		{script: `if address :name "from" "Ann" { discard; }`, profile: "stalwart", want: "undecided"},
		{script: `if header :regex "subject" "a(?=b)" { discard; }`, profile: "fastmail", want: "undecided"},
		{script: `fileinto :copy "A"; fileinto "A";`, want: `fileinto :copy "A"`},
		{script: `fileinto :copy "A"; fileinto "A";`, profile: "dovecot", want: `fileinto :copy "A"; keep`},
		{script: `require "imapsieve"; discard;`, want: "discard"},
		{script: `require "imapsieve"; discard;`, profile: "dovecot", want: "error; keep"},
		{script: `require "vnd.dovecot.imapsieve"; discard;`, profile: "dovecot", want: "error; keep"},
		{script: `require "imapsieve"; discard;`, profile: "dovecot", settings: "environment imap.cause=COPY", want: "discard"},
	} {
		if got := outcome(t, c.profile, c.settings, mail, c.script); got != c.want {
			t.Errorf("%s\ngives %s\n want %s", c.script, got, c.want)
		}
	}
}

func TestIncludes(t *testing.T) {
	for want, scripts := range map[string][]string{
		`fileinto "gg-own"`: {
			`global "g"; set "l" "own"; include "1"; include "1"; include :once "1"; include :optional "9"; fileinto "${g}-${l}";`,
			`set "global.g" "${global.g}g${l}"; set "l" "other"; return; discard;`,
		},
		"keep":                        {`include "1"; discard;`, `include :once "0"; stop;`},
		`refused: "0" ends up`:        {`include "1";`, `include "0";`},
		"refused: there is no script": {`include "9";`},
	} {
		if got := outcome(t, "", "", mail, scripts...); !strings.HasPrefix(got, want) {
			t.Errorf("%q gives %s, want %s", scripts, got, want)
		}
	}
}

func TestRunawayWorkEnds(t *testing.T) {
	var scripts []string
	for i := range 9 {
		scripts = append(scripts, strings.Repeat(fmt.Sprintf(`include "%d";`, i+1), 30))
	}
	long := "Subject: " + strings.Repeat("a", 100_000) + "\n"
	if got := outcome(t, "", "", long, append(scripts, `if header :comparator "i;octet" "subject" "b" { keep; }`)...); got != "undecided" {
		t.Errorf("30^9 includes give %s", got)
	}
	if got := outcome(t, "", "", long, `if header :matches "subject" "`+strings.Repeat("*a?", 200)+`b" { discard; }`); got != "keep" {
		t.Errorf("a pattern that would make a backtracking matcher hang gives %s", got)
	}
}

func TestMemory(t *testing.T) {
	filter, memory := load(t, "", `if duplicate { fileinto "Again"; } vacation "a"; if exists "fail" { error "x"; }`), &Memory{}
	for _, c := range [][2]string{{"Fail: yes\n", "error"}, {"", `vacation "a" → a reply`},
		{"", `fileinto "Again"; vacation "a" → no reply`}} {
		if got := summary(filter.Run(message.Parse(c[0]+mail), &Settings{}, Options{Memory: memory})); !strings.HasPrefix(got, c[1]) {
			t.Errorf("got %s, want %s", got, c[1])
		}
	}
}

func TestEffects(t *testing.T) {
	effects := func(script string) []string {
		return load(t, "", script).Run(message.Parse(mail), &Settings{}, Options{}).Effects()
	}
	for pair, same := range map[[2]string]bool{
		{``, `fileinto "inbox"; discard;`}:                                   true,
		{`fileinto :copy "A";`, `keep; fileinto "A";`}:                       true,
		{`addflag "a B";`, `keep :flags ["b", "a"];`}:                        true,
		{`addheader "A" "b"; deleteheader "A";`, ``}:                         true,
		{`addheader "A" "b"; keep;`, `keep; addheader "A" "b";`}:             false,
		{`addflag "a";`, ``}:                                                 false,
		{`reject "a";`, `reject "b";`}:                                       false,
		{`error "a";`, ``}:                                                   false,
		{`vacation :days 1 "a"; discard;`, `vacation :days 2 "a"; discard;`}: false,
	} {
		if slices.Equal(effects(pair[0]), effects(pair[1])) != same {
			t.Errorf("%q should be the same: %t", pair, same)
		}
	}
}

func FuzzRun(f *testing.F) {
	f.Add(`foreverypart { extracttext :lower "a"; if string :matches "${a}" "*?" { fileinto "${1}"; } } set :eval "b" "(1+2)*3";`, mail)
	f.Add(`if date :index 1 "date" "julian" "1" { vacation "a"; } deleteheader :regex "x-n" "(0)"; addflag "a"; snooze "09:00:00";`, mail)
	server, _ := spec.NewServer("", nil)
	f.Fuzz(func(t *testing.T, script, text string) {
		file := source.FromText("a.sieve", requireAll(server)+script)
		tree, findings := sieve.Parse(file.Name, file.Text)
		if findings != nil {
			return
		}
		program := sema.Check(file, tree, server)
		if slices.ContainsFunc(program.Problems, isError) {
			return
		}
		filter := &Filter{Scripts: []*Script{{File: file, Program: program}}, server: server}
		result := filter.Run(message.Parse(text), &Settings{}, Options{Trace: true})
		if undecided := result.Error != nil && result.Error.Undecided; (len(result.Actions) == 0) != undecided {
			t.Errorf("the message is lost without a word: %s", summary(result))
		}
	})
}

func TestMemosExpireByTheTimesOfTheMessages(t *testing.T) {
	const hour, day = time.Hour, 24 * time.Hour
	for script, want := range map[string]string{
		`if duplicate { discard; }`:                       "01111",
		`if duplicate :seconds 7200 { discard; }`:         "01000",
		`if duplicate :last :seconds 7200 { discard; }`:   "01100",
		`vacation :addresses "me@x.example" :days 1 "a";`: "01100",
		`vacation :addresses "me@x.example" "a";`:         "01110",
	} {
		server, _ := spec.NewServer("", nil)
		file := source.FromText("a.sieve", `require ["duplicate", "vacation"];`+script)
		tree, _ := sieve.Parse(file.Name, file.Text)
		filter, _ := Loader{Server: server}.Compile(file.Name, file, tree)
		got, options := "", Options{Memory: &Memory{}}
		for _, later := range []time.Duration{0, hour, 5 * hour / 2, 2 * day, 8 * day} {
			settings := &Settings{Time: time.Unix(1e9, 0).Add(later)}
			first := filter.Run(message.Parse("From: a@x.example\nTo: me@x.example\nMessage-ID: <1>\n\n"), settings, options).Actions[0]
			got += map[bool]string{false: "0", true: "1"}[first.Name == "discard" || first.Get("reply") == false]
		}
		if got != want {
			t.Errorf("%s remembers %s, want %s", script, got, want)
		}
	}
}
