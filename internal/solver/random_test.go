package solver

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/sievexml/sievexml/internal/interp"
	"github.com/sievexml/sievexml/internal/mail/message"
)

// A world draws scripts over so small an alphabet that a list of messages holds nearly every kind.
type world struct{ *rand.Rand }

func (w world) pick(choices ...string) string { return choices[w.IntN(len(choices))] }

func (w world) keys(choices ...string) string {
	if w.IntN(4) == 0 {
		return fmt.Sprintf(`["%s", "%s"]`, w.pick(choices...), w.pick(choices...))
	}
	return `"` + w.pick(choices...) + `"`
}

func (w world) comparison() string {
	switch w.IntN(9) {
	case 0:
		return ":matches @ " + w.keys("*", "a*", "*b", "?", "*a*", "?*")
	case 1:
		return ":regex @ " + w.keys("^a", "b$", "(a|b)b", "^$", "^(.)(b*)$")
	case 2:
		return `:value "` + w.pick("lt", "ge", "ne") + `" @ ` + w.keys("a", "ab", "b")
	case 3:
		return `:comparator "i;octet" ` + w.pick(":is", ":contains") + " @ " + w.keys("a", "A")
	case 4:
		return `:comparator "i;unicode-casemap" ` + w.pick(":is", ":contains", ":matches", ":regex") + " @ " + w.keys("a", "é", "É", "a?")
	case 5:
		return `:comparator "i;ascii-numeric" :value "` + w.pick("gt", "eq", "le") + `" @ ` + w.keys("1", "02", "a")
	}
	return w.pick(":is", ":contains") + " @ " + w.keys("a", "b", "ab", "", "A")
}

func (w world) test(depth int) string {
	with := func(subject string) string { return strings.Replace(w.comparison(), "@", subject, 1) }
	switch n := w.IntN(20); {
	case n < 3 && depth > 0:
		return w.pick("anyof", "allof") + " (" + w.test(depth-1) + ", " + w.test(depth-1) + ")"
	case n < 4 && depth > 0:
		return "not " + w.test(depth-1)
	case n < 7:
		return "header " + w.pick("", "", "", ":index 2 ", ":index 1 :last ") + with(w.keys("subject", "subject", "x"))
	case n < 9:
		return w.pick("address", "address", "envelope") + " " +
			w.pick(":all", ":localpart", ":domain", ":user", ":detail") + " " + with(`"from"`)
	case n < 10:
		return w.pick(`address :is "from" "a@b"`, `address :contains "from" "@a"`,
			`exists "x"`, `exists ["x", "subject"]`, "size :over 500", "size :under 400")
	case n < 11:
		return `header :count "` + w.pick("ge", "eq", "lt") + `" ` +
			w.pick("", `:comparator "i;ascii-numeric" `) + w.keys("subject", "x") + " " + w.keys("1", "2")
	case n < 12:
		return "hasflag " + w.pick("", `:count "eq" `, `"v" `) + w.keys("a", "b", "1")
	case n < 13:
		return "body " + w.pick("", "", ":raw ", `:content "text" `) + with("")
	case n < 15:
		test := w.pick(`date @ "date"`, `date :originalzone @ "date"`, `date :zone "+0900" @ "date"`, "currentdate @")
		return strings.Replace(test, "@", w.pick(":is", ":contains", `:value "ge"`, `:value "lt"`), 1) + " " +
			w.pick(`"hour" "09"`, `"hour" "23"`, `"weekday" "1"`, `"date" "2026-03-02"`, `"year" "2026"`)
	case n < 16:
		return w.pick(`spamtest :value "ge" "5"`, `spamtest "0"`, `spamtest :count "eq" "1"`, `mailboxexists "a"`, `mailboxexists "${1}"`,
			`header :mime :anychild :type "content-type" "text"`, `header :mime :subtype "content-type" "mixed"`,
			`address :count "gt" "from" "1"`, `string :count "eq" ["${v}", "${1}"] "1"`, `header "subject" "${v}"`)
	}
	return "string " + with(w.keys("${v}", "${1}", "${v}b", "a${1}", "${1}${v}", "a"))
}

func (w world) command(depth int) []string {
	if depth > 0 && w.IntN(5) < 3 {
		lines := slices.Concat([]string{"if " + w.test(2) + " {"}, w.block(depth-1))
		for w.IntN(4) == 0 {
			lines = slices.Concat(lines, []string{"} elsif " + w.test(1) + " {"}, w.block(depth-1))
		}
		if w.IntN(4) == 0 {
			lines = slices.Concat(lines, []string{"} else {"}, w.block(depth-1))
		}
		return append(lines, "}")
	}
	if depth > 0 && w.IntN(12) == 0 {
		return slices.Concat([]string{"foreverypart {"}, w.block(depth-1), []string{"}"})
	}
	return []string{w.action()}
}

func (w world) action() string {
	value := `"` + w.pick("a", "b", "a", "b", "INBOX", "${v}", "${1}", "a${1}") + `"`
	return w.pick(
		"stop", "stop", "keep", "discard", "fileinto "+value, "fileinto "+value, "fileinto :copy "+value, "fileinto :flags "+value+` "a"`,
		"addflag "+value, "addflag "+value, "removeflag "+value,
		"setflag "+value, `addflag "v" `+value, `set "v" `+value, `set :upper "v" `+value,
		`redirect `+w.pick("", ":copy ")+`"a@example.com"`, `reject "no"`, `vacation "away"`, `notify "mailto:a@example.com"`,
		`addheader "x" `+value, `deleteheader `+w.pick(`"subject"`, `"x"`, `:matches "x" "a*"`, `:index 1 "x"`), `set :length "v" `+value,
		`redirect :list ":addrbook:default"`, `include `+w.pick("", ":once ")+`"other"`, "return",
	) + ";"
}

func (w world) block(depth int) (lines []string) {
	for range 1 + w.IntN(3) {
		lines = append(lines, w.command(depth)...)
	}
	return lines
}

// edit changes, drops, doubles or moves one line.
func (w world) edit(lines []string) []string {
	lines, at := slices.Clone(lines), w.IntN(len(lines))
	head, test, isBranch := strings.Cut(strings.TrimSuffix(lines[at], " {"), "if ")
	isAction := func(at int) bool { return strings.HasSuffix(lines[at], ";") }
	switch other := w.IntN(len(lines)); {
	case isBranch:
		extra := w.test(0)
		lines[at] = head + "if " + w.pick(extra, "anyof ("+test+", "+extra+")", "allof ("+extra+", "+test+")",
			"anyof (allof ("+extra+", "+test+"), allof (not "+extra+", "+test+"))") + " {"
	case !isAction(at):
		return slices.Insert(lines, at+1, w.action())
	case isAction(other) && other != at:
		lines[at], lines[other] = lines[other], lines[at]
	default:
		lines[at] = w.pick("", w.action(), lines[at]+lines[at])
	}
	return lines
}

type delivery struct {
	message  *message.Message
	settings *interp.Settings
	text     string
}

func (d delivery) tellsApart(old, edited *interp.Filter) bool {
	a, b := old.Run(d.message, d.settings, interp.Options{}), edited.Run(d.message, d.settings, interp.Options{})
	isDecided := func(r *interp.Result) bool { return r.Error == nil || !r.Error.Undecided }
	return isDecided(a) && isDecided(b) && !slices.Equal(a.Effects(), b.Effects())
}

func (w world) deliveries(count int) (all []delivery) {
	for range count {
		text := ""
		for _, name := range []string{"Subject", "Subject", "X", "X"} {
			if w.IntN(2) == 0 {
				text += name + ": " + w.pick("", "a", "b", "A", "ab", "ba", "bb", "c",
					"INBOX", "é", "E\u0301", "2", "\xff", "=?utf-8?q?_a_?=") + "\r\n"
			}
		}
		address := func() string {
			return w.pick("a", "b", "ab", "A", "a+b", "b+", "c", `"a b"`, "1") + "@" + w.pick("a", "b", "ab", "c")
		}
		text += w.pick("", "From: a\r\n", "From: "+address()+", "+address()+"\r\n", "From: "+address()+"\r\n", "From: "+address()+"\r\n")
		text += w.pick("", "", "", "", "From:\r\n", "From: a:;\r\n") + "To: me@example.org\r\n"
		text += w.pick("", "Date: a\r\n", "Date: 2 Mar 2026 09:00 +0000\r\n",
			"Date: 1 Mar 2026 23:30 -0500\r\n", "Date: 31 Dec 2025 14:00 +0000\r\n")
		body := w.pick("\r\n", "\r\na", "\r\nb\r\n", "\r\nab",
			"Content-Type: multipart/mixed; boundary=p\r\n\r\n--p\r\n\r\na\r\n--p\r\n\r\nb\r\n--p--\r\n")
		text = message.Pad(text+body, []int{0, 0, 450, 600}[w.IntN(4)])
		settings := &interp.Settings{Envelope: map[string]string{"from": w.pick("", address(), address()), "to": "me@example.org"}}
		settings.Time = time.Date(2026, 3, 1, 0, 0, 0, 0, time.FixedZone("", 3600*w.IntN(2))).Add(time.Duration(w.IntN(48)) * time.Hour)
		settings.Mailboxes, settings.Lists = map[string]bool{w.pick("a", "b"): true},
			map[string]string{":addrbook:default": w.pick("", "a@example.com")}
		share, tested := w.Float64(), w.IntN(3) > 0
		settings.Spam = func(message.Header) (float64, bool) { return share, tested }
		all = append(all, delivery{message.Parse(text), settings, fmt.Sprintf("%q from %q", text, settings.Envelope["from"])})
	}
	return all
}

func (w world) filters(t *testing.T) (old, edited *interp.Filter, text string) {
	main := w.block(2)
	other := slices.DeleteFunc(w.block(1), func(line string) bool { return strings.HasPrefix(line, "include") })
	newMain, newOther := w.edit(main), other
	if w.IntN(8) == 0 && len(other) > 0 {
		newMain, newOther = main, w.edit(other)
	}
	profile := w.pick("", "", "dovecot")
	load := func(main, other []string) *interp.Filter {
		body := strings.Join(main, "\n")
		text += "\n" + body + "\n# other:\n" + strings.Join(other, "\n") + "\n# ---"
		return loadFilter(t, profile, body, strings.Join(other, "\n"))
	}
	old, edited = load(main, other), load(newMain, newOther)
	return old, edited, "profile " + profile + text
}

func TestVerdictsAgreeWithBruteForce(t *testing.T) {
	mail := world{rand.New(rand.NewPCG(0, 0))}.deliveries(400)
	verdicts, missed := map[Verdict]int{}, 0
	for seed := range uint64(*rounds) {
		old, edited, text := world{rand.New(rand.NewPCG(seed, 1))}.filters(t)
		if len(old.Findings)+len(edited.Findings) > 0 {
			continue
		}
		verdict := Diff(old, edited, 0).Verdict
		verdicts[verdict]++
		at := slices.IndexFunc(mail, func(d delivery) bool { return d.tellsApart(old, edited) })
		if at >= 0 && verdict == Same {
			t.Fatalf("seed %d: proved the same, but they differ on %s\n%s", seed, mail[at].text, text)
		} else if at >= 0 && verdict == Unknown {
			missed++
			t.Logf("seed %d: undecided, though they differ on %s\n%s", seed, mail[at].text, text)
		}
	}
	t.Log(verdicts, "missed:", missed)
	if verdicts[Same] < *rounds/5 || verdicts[Different] < *rounds/5 || missed > *rounds/25 {
		t.Errorf("the verdicts are %v, and %d differences were missed", verdicts, missed)
	}
}

func TestBranchesAgreeWithBruteForce(t *testing.T) {
	mail := world{rand.New(rand.NewPCG(0, 0))}.deliveries(400)
	unreachable, reachable, missed := 0, 0, 0
	for seed := range uint64(*rounds / 2) {
		filter, _, text := world{rand.New(rand.NewPCG(seed, 2))}.filters(t)
		if len(filter.Findings) > 0 {
			continue
		}
		taken := map[interp.Place]string{}
		for _, d := range mail {
			for _, p := range filter.Run(d.message, d.settings, interp.Options{}).Taken {
				taken[p] = d.text
			}
		}
		branches, _ := Cover(filter, 0)
		for _, b := range branches {
			switch {
			case b.Unreachable && taken[b.Place] != "":
				t.Fatalf("seed %d: %s is proved unreachable, but %s takes it\n%s", seed, b.From(nil), taken[b.Place], text)
			case b.Unreachable:
				unreachable++
			case b.Example != nil:
				reachable++
			case taken[b.Place] != "":
				missed++
				t.Logf("seed %d: no message for %s (%s), though %s takes it\n%s", seed,
					interp.DescribeBranch(b.Node), b.Reason, taken[b.Place], text)
			}
		}
	}
	t.Log("reachable:", reachable, "unreachable:", unreachable, "missed:", missed)
	if unreachable == 0 || missed > reachable/20 {
		t.Errorf("%d branches have a message, %d cannot, and %d were missed", reachable, unreachable, missed)
	}
}
