//go:build conformance

package conformance

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/sievexml/sievexml/internal/managesieve"
	"github.com/sievexml/sievexml/internal/managesieve/mockserver"
)

func TestServer(t *testing.T) {
	for _, a := range startServers(t) {
		t.Run(a.server, func(t *testing.T) {
			t.Parallel() // with the other server, for each has one account
			for _, test := range []struct {
				name string
				run  func(deployment)
			}{
				{"login", testLogin}, {"round trip", testRoundTrip}, {"check", testCheck}, {"names", testNames},
				{"includes", testIncludes}, {"size", testSize}, {"undo", testUndo}, {"cuts", testCuts},
			} {
				t.Run(test.name, func(t *testing.T) { test.run(a.deployment(t)) })
			}
		})
	}
}

func testLogin(d deployment) {
	d.reset(map[string]string{"mine": "keep;\n"}, "mine")
	admin := "sieve://" + d.env["SIEVE_ADMIN"] + "@localhost:" + d.port
	for _, mechanism := range managesieve.Mechanisms() {
		d.expect(0, "mine (active)", "list", "--sasl", mechanism, "--trace")
		d.expect(0, "mine (active)", "list", "--sasl", mechanism, "--url", admin, "--as", d.env["SIEVE_USER"])
	}
	d.expect(2, "unknown authority", "list", "--ca-file", "")
	d.expect(2, "not ManageSieve", "list", "--url", "sieve://a@127.0.0.1:"+d.env["DOVECOT_IMAP_PORT"])
	d.write(map[string]string{
		".sievexml.yaml": d.expect(0, "profile: "+strings.ToLower(d.server), "capabilities"),
		"a.sieve":        "require [\"comparator-i;octet\", \"fileinto\"];\nfileinto \"a\";\n",
	})
	must(d.T, binary, "lint", d.folder)
	d.env = maps.Clone(d.env)
	d.env["SIEVE_PASSWORD"] = "not-the-password"
	d.expect(2, "check the user name and the password", "list")
}

func testRoundTrip(d deployment) {
	const head, rules = "require [\"include\", \"fileinto\"];\r\n", "include \"lists\";\r\nfileinto \"Büro\";\r\n"
	d.write(map[string]string{
		".sievexml.yaml": "bundles: [{name: main, parts: [head.sieve, rules.sieve]}]\n",
		"head.sieve":     "\ufeff" + head, "rules.sieve": rules,
		"lists.xml": `<sieve xmlns="urn:ietf:params:xml:ns:sieve"><action name="keep"/></sieve>`,
	})
	d.expect(0, "2 scripts: no findings", "check")
	d.expect(0, "main: activated", "push", "--activate", ".")
	d.holds(map[string]string{"main": head + rules, "lists": "keep;\n"}, "main")
	d.expect(0, "the same on the server", "diff", "--active", "main")

	const edited = "# from the webmail\r\ndiscard;\r\n"
	d.reset(map[string]string{"main": head + rules, "lists": edited}, "main")
	d.expect(1, "-discard;\n+keep;", "diff")
	d.expect(1, "-keep;\n+# from the webmail\n+discard;", "push", ".")
	d.expect(1, "lists: changed on the server since the checkout", "push", "--base", d.folder, ".")
	d.holds(map[string]string{"main": head + rules, "lists": edited}, "main")
	d.expect(0, "lists: would be replaced", "push", "--dry-run", "--overwrite", ".")
	pulled := d.TempDir()
	d.expect(0, "", "pull", "-o", pulled)
	if got := textOf(d.T, pulled+"/lists.sieve"); got != edited {
		d.Errorf("pull wrote %q", got)
	}
	saved := savedCopy().FindStringSubmatch(d.expect(0, "main: unchanged\nlists: replaced", "push", "--overwrite", "."))
	d.holds(map[string]string{"main": head + rules, "lists": "keep;\n"}, "main")
	d.expect(0, "lists: replaced", "push", saved[2])
	d.expect(0, "lists: activated in place of main", "activate", "lists")
	d.expect(0, "main: deleted", "delete", "main")
	d.holds(map[string]string{"lists": edited}, "lists")
}

func savedCopy() *regexp.Regexp { return regexp.MustCompile(`(\w+): the old script is saved as (.*)`) }

func testCheck(d deployment) {
	d.reset(map[string]string{"a": "keep;\n"}, "a")
	d.write(map[string]string{
		".sievexml.yaml": "bundles: [{name: all, parts: [a.sieve, b.sieve]}]\n",
		"a.sieve":        "keep;\n\n", "b.sieve": "keep;\n  fileinto \"b\";\n",
		"c.xml":    "<sieve xmlns='urn:ietf:params:xml:ns:sieve'>\n<action name='keep'/>\n\n\n<action name='nothing'/>\n</sieve>",
		"d.sieve":  "require \"ereject\";\nereject \"No.\";\n",
		"ok.sieve": "stop;\n", "flag.sieve": "require \"imap4flags\";\naddflag \"\\\\Odd\";\n",
	})
	d.expect(1, "b.sieve:2:3: error: the server says", "check", "all")
	d.expect(1, "c.xml:5:1: error: the server says", "check", "c.xml")
	d.expect(1, "nothing was changed", "push", "--no-lint", "ok.sieve", "c.xml")
	d.expect(1, `will not store "a/b"`, "push", "--dry-run", "--name", "a/b", "ok.sieve")
	if d.server == "Dovecot" {
		d.expect(1, "d.sieve:1:9: error", "check", "d.sieve")
		d.expect(1, "flag.sieve:2:1: warning: the server says", "check", "flag.sieve")
	} else {
		d.expect(0, "no findings", "check", "d.sieve")
		d.write(map[string]string{
			"draft.sieve": "require \"imapflags\";\naddflag \"\\\\Seen\";\n",
			"crash.sieve": "require \"extlists\";\nif header :list \"from\" \":addrbook:default\" { keep; }\n",
		})
		d.expect(0, "", "check", "draft.sieve")
		d.expect(1, "2 scripts: ", "check", "crash.sieve", "ok.sieve")
	}
	d.holds(map[string]string{"a": "keep;\n"}, "a")
}

func testNames(d deployment) {
	for _, name := range []string{"büro", strings.Repeat("long", 25), `a" ACTIVE`,
		`a\"b\`, `ü"x y_?`, strings.Repeat("many words ", 10) + "z"} {
		for _, text := range []string{"keep;\n", "stop;\n"} {
			d.write(map[string]string{name + ".sieve": text})
			d.expect(0, "", "push", "--activate", name+".sieve")
		}
		if listed := d.expect(0, "", "list"); listed != name+" (active)\n" {
			d.Errorf("%q is listed as %q", name, listed)
		}
		if _, listed := d.readBack(); len(listed) != 1 {
			d.Errorf("sieve-connect lists %q", listed)
		}
		d.expect(0, name+".sieve: unchanged\n", "pull", "-o", ".")
		d.expect(0, "deactivated", "activate", "--none")
		d.expect(0, name+": deleted", "delete", name)
	}
}

func testIncludes(d deployment) {
	including := func(name string) string { return "require \"include\";\ninclude \"" + name + "\";\n" }
	before := map[string]string{"a": including("b"), "b": including("c"), "c": "keep;\n"}
	d.write(map[string]string{"a.sieve": before["a"], "b.sieve": before["b"], "c.sieve": before["c"]})
	d.expect(0, "a: activated", "push", "--activate", ".")
	d.write(map[string]string{"c.sieve": including("a")})
	d.expect(1, "include each other: a → b → c → a", "push", ".")
	d.holds(before, "a")
	if d.server == "Dovecot" { // which checks a script along with those that it includes
		d.check(os.WriteFile(filepath.Dir(d.env["CA_FILE"])+"/dovecot/home/"+
			d.env["SIEVE_USER"]+"/sieve/c.sieve", []byte("bogus;\n"), 0o666))
		d.write(map[string]string{"a.sieve": before["a"] + "stop;\n", "c.sieve": "stop;\n"})
		d.expect(1, "c: line 1: error: unknown command", "push", "a.sieve")
		d.expect(0, "a: replaced", "push", "--overwrite", ".")
		d.holds(map[string]string{"a": before["a"] + "stop;\n", "b": before["b"], "c": "stop;\n"}, "a")
	}
}

func testSize(d deployment) {
	size := map[string]int{"Dovecot": 1 << 20, "Cyrus": 32 << 10}[d.server]
	largest := strings.Repeat("# comment line.\n", size/16-1) + "keep; # the end\n"
	d.write(map[string]string{"fits.sieve": largest, "a.sieve": "keep;\n", "big.sieve": " " + largest})
	d.expect(0, "fits: created", "push", "fits.sieve")
	d.expect(1, fmt.Sprintf(`"big" has %d bytes, which is more than the server takes`, size+1), "push", "a.sieve", "big.sieve")
	d.holds(map[string]string{"fits": largest}, "")
}

// testUndo has each server refuse a step that no check foresees.
func testUndo(d deployment) {
	before := map[string]string{"a": "keep;\n", "b": "keep;\n", "c": "keep;\n", "d": "keep;\n"}
	d.reset(before, "a")
	d.write(map[string]string{"a.sieve": "stop;\n", "e.sieve": "stop;\n", "f.sieve": "require \"include\";\ninclude \"absent\";\n"})
	cause := map[string]string{"Dovecot": `cannot activate "f"`, "Cyrus": `cannot store "f": You are only allowed 5 scripts`}[d.server]
	d.expect(1, cause, "push", "--no-lint", "--active", "f", ".")
	d.holds(before, "a")
	if d.server == "Cyrus" {
		d.expect(0, "e: created\na: replaced", "push", "e.sieve", "a.sieve")
		d.write(map[string]string{"a.sieve": "discard;\n"})
		d.expect(1, "refuses even to replace", "push", "a.sieve")
		before["a"], before["e"] = "stop;\n", "stop;\n"
		d.holds(before, "a")
	}
}

// testCuts cuts the connection at each request and each reply of a push: once with a server that can be reached again, and once without.
func testCuts(d deployment) {
	before := map[string]string{"a": "keep;\n", "b": "stop;\n"}
	after := map[string]string{"a": "stop;\n", "b": "discard;\n", "c": "keep;\n"}
	for name, text := range after {
		d.write(map[string]string{name + ".sieve": text})
	}
	d.reset(before, "a")
	outcomes, lastQuiet := map[string]int{}, map[bool]int{} // by side: the last turn at which a cut came before any change
	for _, cut := range []mockserver.Cut{{}, {Replies: true, Bytes: 3}, {StayDown: true, Bytes: 3}, {StayDown: true, Replies: true}} {
		cut.Turn = lastQuiet[cut.Replies] // up to there it does not matter whether the server stays down
		for hasCut := true; hasCut; cut.Turn++ {
			relay := mockserver.StartRelay("127.0.0.1:"+d.port, cut)
			printed, code := d.sievexml("push", "--url", relay.URL(), "--active", "c", ".")
			relay.Close()
			hasCut = relay.HasCut()
			d.Logf("%+v: exit code %d\n%s", cut, code, printed)
			copies := savedCopy().FindAllStringSubmatch(printed, -1)
			for _, saved := range copies {
				if textOf(d.T, saved[2]) != before[saved[1]] {
					d.Fatalf("%s is no copy of the old script", saved[2])
				}
			}
			switch {
			case code != 0 && code != 2, len(copies) != 2 && (code == 0 || copies != nil):
				d.Fatal("the exit code or the number of copies is wrong")
			case copies == nil: // any change that it had made would show in the next round that is read back
				outcomes["not begun"]++
				lastQuiet[cut.Replies] = cut.Turn
				continue
			case code == 0:
				outcomes["new"]++
				d.holds(after, "c")
			case strings.Contains(printed, "all its old scripts"):
				outcomes["put back"]++
				d.holds(before, "a")
			case cut.StayDown:
				outcomes["told"]++
				d.holdsWhatWasSaid(printed, before, after)
			default:
				d.Fatal("the push was not undone")
			}
			d.reset(before, "a")
			d.check(os.RemoveAll(d.folder + "/.state"))
		}
	}
	d.Log(outcomes)
	if len(outcomes) != 4 {
		d.Error("some outcome never came about")
	}
}

func (d deployment) holdsWhatWasSaid(printed string, before, after map[string]string) {
	got, listed := d.readBack("a", "b", "c")
	said := func(about string) string {
		match := regexp.MustCompile(`(?m)^  ` + about + `: ([^;,\n]*)`).FindStringSubmatch(printed)
		if match == nil {
			d.Fatalf("nothing is said of %s", about)
		}
		return " " + match[1] + " "
	}
	for name := range after {
		actual := map[string]string{before[name]: "the old script", after[name]: "the new script"}[got[name]]
		if _, exists := got[name]; !exists {
			actual = "no script"
		}
		if actual == "" || !strings.Contains(said(name), actual) {
			d.Fatalf("%s holds %q", name, got[name])
		}
	}
	if !strings.Contains(said("as the active script"), " "+activeIn(listed)+" ") || strings.Count(printed, "did not answer") > 1 {
		d.Fatalf("the server lists %q", listed)
	}
}
