// Package importtest holds the cases that imported rules are held to, both on our interpreter and in Dovecot.
//
// Empty lines separate the cases of a *.cases file. Their lines are:
//
//	gmail NAME=VALUE ;; ...          a filter, which without an action files into Hit
//	thunderbird CONDITION ;; ...     a rule as in the file, and further lines with KEY=VALUE; likewise
//	off N                            how many rules must be switched off, if any
//	says TEXT                        part of a finding
//	+ MESSAGE                        must go to Hit alone
//	- MESSAGE                        must go to INBOX alone
//	> MESSAGE => DELIVERY, ...       must go to these, in sorted order: "FOLDER FLAG..." or "redirect ADDRESS"
//
// In a message, " // " is a line break and " /// " an empty line. "PAD n" is that many bytes.
package importtest

import (
	"embed"
	"fmt"
	"html"
	"regexp"
	"strconv"
	"strings"
)

//go:embed *.cases thunderbird.json
var files embed.FS

// A Case is an export, and what must come of it.
type Case struct {
	Name, Export string
	SwitchedOff  int
	Says         []string
	Probes       []Probe
}

// A Probe is a message and its deliveries.
type Probe struct{ Message, Want string }

// Cases returns all cases.
func Cases() (cases []Case) {
	for _, name := range []string{"gmail.cases", "thunderbird.cases"} {
		data, err := files.ReadFile(name)
		if err != nil {
			panic(err)
		}
		line := 1
		for text := range strings.SplitSeq(string(data), "\n\n") {
			cases = append(cases, parseCase(fmt.Sprintf("%s:%d", name, line), text))
			line += strings.Count(text, "\n") + 2
		}
	}
	return cases
}

func parseCase(name, text string) Case {
	c := Case{Name: name}
	var filters, rules [][]string
	for line := range strings.SplitSeq(strings.TrimSpace(text), "\n") {
		switch kind, rest, _ := strings.Cut(line, " "); kind {
		case "#":
		case "gmail":
			if !regexp.MustCompile(`(label|should\w+|forwardTo)=`).MatchString(rest) {
				rest += " ;; label=Hit ;; shouldArchive=true"
			}
			filters = append(filters, strings.Split(rest, " ;; "))
			c.Export = Gmail(filters...)
		case "thunderbird":
			if !strings.Contains(rest, "action=") {
				rest += " ;; action=Move to folder ;; actionValue=imap://me@example.org/Hit"
			}
			rules = append(rules, strings.Split("condition="+strings.ReplaceAll(rest, "~/", "imap://me@example.org/"), " ;; "))
			c.Export = Thunderbird(rules...)
		case "off":
			c.SwitchedOff, _ = strconv.Atoi(rest)
		case "says":
			c.Says = append(c.Says, rest)
		case "+":
			c.Probes = append(c.Probes, Probe{message(rest), "Hit"})
		case "-":
			c.Probes = append(c.Probes, Probe{message(rest), "INBOX"})
		case ">":
			mail, want, _ := strings.Cut(rest, " => ")
			c.Probes = append(c.Probes, Probe{message(mail), want})
		default:
			panic(name + ": cannot read " + line)
		}
	}
	return c
}

func message(text string) string {
	if !strings.Contains(text, " /// ") {
		text += " /// Hello."
	}
	if before, count, found := strings.Cut(text, "PAD "); found {
		n, _ := strconv.Atoi(count)
		text = before + strings.Repeat("x", n)
	}
	return strings.NewReplacer(" /// ", "\r\n\r\n", " // ", "\r\n").Replace(text) + "\r\n"
}

// Gmail returns a mailFilters.xml of the account me@example.org. A filter lists properties as NAME=VALUE.
func Gmail(filters ...[]string) string {
	var out strings.Builder
	out.WriteString("<?xml version='1.0'?>\n<feed xmlns='http://www.w3.org/2005/Atom' xmlns:apps='http://schemas.google.com/apps/2006'>\n" +
		"\t<author><email>me@example.org</email></author>\n")
	for _, filter := range filters {
		out.WriteString("\t<entry>\n\t\t<title>Mail Filter</title>\n")
		for _, property := range filter {
			name, value, _ := strings.Cut(property, "=")
			value = strings.NewReplacer("\n", "&#10;", "\r", "&#13;", "\t", "&#9;").Replace(html.EscapeString(value))
			fmt.Fprintf(&out, "\t\t<apps:property name='%s' value='%s'/>\n", name, value)
		}
		out.WriteString("\t</entry>\n")
	}
	return out.String() + "</feed>\n"
}

// Thunderbird returns a msgFilterRules.dat. A rule lists attributes as KEY=VALUE, and is on unless they say otherwise.
func Thunderbird(rules ...[]string) string {
	var out strings.Builder
	out.WriteString("version=\"9\"\nlogging=\"no\"\n")
	for i, rule := range rules {
		fmt.Fprintf(&out, "name=\"Rule %d\"\nenabled=\"yes\"\ntype=\"17\"\n", i+1)
		for _, attribute := range rule {
			key, value, _ := strings.Cut(attribute, "=")
			fmt.Fprintf(&out, "%s=\"%s\"\n", key, strings.ReplaceAll(value, `"`, `\"`))
		}
	}
	return out.String()
}
