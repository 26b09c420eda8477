package report

import (
	"bufio"
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/text/escape"
)

// junit writes a test suite for each file, and a test case for each unit. A
// suite is held back until it is whole, because its start tag has the counts.
type junit struct {
	w       *bufio.Writer
	options Options

	file            string
	cases           []byte
	names           map[string]int
	tests, failures int
}

func newJUnit(w *bufio.Writer, options Options) Report {
	write(w, escape.XMLDeclaration, string(startTag(nil, "testsuites", "name", "sievexml "+options.Command)), ">\n")
	return &junit{w: w, options: options, names: map[string]int{}}
}

func (j *junit) Add(unit Unit) {
	if unit.File != j.file {
		j.endSuite()
	}
	j.file = unit.File
	j.tests++
	name := cmp.Or(unit.Case, j.options.Command)
	j.names[name]++
	if j.names[name] > 1 { // GitLab keeps one case of a name
		name = fmt.Sprintf("%s (%d)", name, j.names[name])
	}
	j.cases = startTag(append(j.cases, "    "...), "testcase", "classname", unit.File, "name", name, "file", unit.File)
	switch {
	case unit.Failed: // readers take only one failure of a case, so it holds all the findings
		j.failures++
		mostSevere := mostSevere(unit.Findings)
		message, _, _ := strings.Cut(mostSevere.Message, "\n")
		j.details(unit, "failure", "message", message, "type", string(mostSevere.Severity))
	case len(unit.Findings) > 0:
		j.details(unit, "system-out")
	default:
		j.cases = append(j.cases, "/>\n"...)
	}
}

func (j *junit) details(unit Unit, element string, attributes ...string) {
	j.cases = append(startTag(append(j.cases, ">\n      "...), element, attributes...), '>')
	for _, f := range unit.Findings {
		j.cases = escape.AppendXMLText(j.cases, escape.Text(f.String()+"\n"))
	}
	j.cases = append(j.cases, "</"+element+">\n    </testcase>\n"...)
}

func (j *junit) endSuite() {
	if j.tests > 0 {
		tag := startTag(nil, "testsuite",
			"name", j.file, "tests", strconv.Itoa(j.tests), "failures", strconv.Itoa(j.failures), "errors", "0", "skipped", "0")
		write(j.w, "  ", string(tag), ">\n", string(j.cases), "  </testsuite>\n")
	}
	j.cases, j.names, j.tests, j.failures = j.cases[:0], map[string]int{}, 0, 0
}

func (j *junit) Close() {
	j.endSuite()
	if j.options.incomplete() {
		write(j.w, `  <testsuite name="sievexml" tests="1" failures="0" errors="1" skipped="0">`, "\n",
			`    <testcase classname="sievexml" name="all files are checked"><error message="`, incompleteMessage, `"/></testcase>`, "\n",
			"  </testsuite>\n")
	}
	write(j.w, "</testsuites>\n")
}

// startTag appends a tag without its ">". The attributes are pairs of name and value.
func startTag(out []byte, element string, attributes ...string) []byte {
	out = append(out, "<"+element...)
	for pair := range slices.Chunk(attributes, 2) {
		out = escape.AppendXMLAttr(out, pair[0], escape.Line(pair[1]))
	}
	return out
}

func mostSevere(findings diag.List) diag.Finding {
	for _, severity := range []diag.Severity{diag.Error, diag.Warning, diag.Note} {
		if at := slices.IndexFunc(findings, func(f diag.Finding) bool { return f.Severity == severity }); at >= 0 {
			return findings[at]
		}
	}
	return diag.Finding{Severity: diag.Error, Message: "failed"}
}
