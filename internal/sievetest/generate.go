package sievetest

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sievexml/sievexml/internal/interp"
	"github.com/sievexml/sievexml/internal/mail/message"
	"github.com/sievexml/sievexml/internal/parse"
	"github.com/sievexml/sievexml/internal/report"
	"github.com/sievexml/sievexml/internal/solver"
	"github.com/sievexml/sievexml/internal/text/escape"
	"github.com/sievexml/sievexml/internal/text/source"
)

const generatedHeading = `# Written by "sievexml test --generate", with a case for each branch of the filter.
# The expectations are what the filter does today, which may not be what it should do. Read them.
`

// Generated is a test file that was made from a filter.
type Generated struct {
	Text  string
	Cases int
	// Branches holds all the filter's branches. A branch without an example has no case.
	Branches []solver.Branch
}

// Generate returns a test file for a filter, which the file refers to by path. It has no cases if no message could be run.
func Generate(filter *interp.Filter, path string) Generated {
	branches, plain := solver.Cover(filter, 0)
	g := Generated{Branches: branches}
	var cases strings.Builder
	have := map[string]bool{}
	add := func(name string, e *solver.Example, branch *interp.Place) bool {
		given := formatExample(e)
		expect, ok := expectationsOf(filter, given, branch)
		if ok && !have[given] { // one message may serve a branch and the one inside it
			have[given], g.Cases = true, g.Cases+1
			cases.WriteString("\n  - name: " + formatValue(strings.ToValidUTF8(name, "\ufffd")) + "\n" + given + expect)
		}
		return ok
	}
	var missing strings.Builder
	for i := range g.Branches {
		b := &g.Branches[i]
		if b.Example != nil && !add(caseName(filter, b.Place), b.Example, &b.Place) {
			b.Example, b.Reason = nil, "its message cannot be written in a test file"
		}
		if b.Example == nil {
			missing.WriteString("#   " + escape.Invisible(DescribeMissing(*b, filter.Scripts[0])) + "\n")
		}
	}
	if plain != nil {
		add("Any other mail", plain, nil)
	}
	g.Text = generatedHeading
	if missing.Len() > 0 {
		g.Text += "#\n# These branches have no case:\n" + missing.String()
	}
	g.Text += "version: " + version + "\nfilter: " + formatValue(path) + "\ncases:" + cases.String()
	return g
}

// DescribeMissing says why a branch has no case. It gives the branch's place relative to the script reader.
func DescribeMissing(b solver.Branch, reader *interp.Script) string {
	verdict := "no message was found"
	if b.Unreachable {
		verdict = "cannot be reached"
	}
	return fmt.Sprintf("%s: %s: %s: %s", b.From(reader), interp.DescribeBranch(b.Node), verdict, b.Reason)
}

// caseName names a case after its rule or test. It uses a line number, which the next edit would make wrong, only for an else.
func caseName(filter *interp.Filter, p interp.Place) string {
	if name := report.RuleName(p.Node); name != "" {
		return name
	} else if p.Node.Name == "else" {
		return "else, " + p.From(filter.Scripts[0])
	}
	return interp.DescribeBranch(p.Node)
}

// expectationsOf parses and runs a generated case, and returns its "expect:" section. Ok is false if the case does not work when read back,
// or does not take branch, if that is given.
func expectationsOf(filter *interp.Filter, given string, branch *interp.Place) (text string, ok bool) {
	run := func(text string) *Verdict {
		f, _ := Parse(source.FromText("", "filter: a\ncases:\n  - name: a\n"+text), "")
		if f == nil {
			return &Verdict{}
		}
		return f.Run(parse.NoXML, f.Cases[0], filter, nil)
	}
	result := run(given).Result
	if result == nil || result.Error != nil && result.Error.Undecided || branch != nil && !slices.Contains(result.Taken, *branch) {
		return "", false
	}
	text = "    expect:\n" + formatActions("      ", actualActions(result))
	again := run(given + text)
	return text, again.Result != nil && again.Findings == nil
}

// formatExample writes the settings and the message of a case.
func formatExample(e *solver.Example) string {
	var out strings.Builder
	for _, name := range []string{"from", "to"} {
		path, field := e.From, e.Header.First(name)
		if name == "to" {
			path = e.To
		}
		if field == nil || field.Unfolded() != path || slices.ContainsFunc(e.Header, standsForEnvelope) {
			fmt.Fprintf(&out, "    %s: %s\n", name, formatValue(path))
		}
	}
	for _, setting := range interp.AllSettings() {
		out.WriteString(formatSetting(setting, e))
	}
	out.WriteString("    message:\n      headers:" + formatLines(message.LF(e.Header.String())))
	if e.Body != "" {
		out.WriteString("      body:" + formatLines(message.LF(e.Body)))
	}
	if e.Size > 0 {
		fmt.Fprintf(&out, "      size: %d\n", e.Size)
	}
	return out.String()
}

// standsForEnvelope reports whether a run would take the envelope from this field in preference to From or To.
func standsForEnvelope(f *message.Field) bool {
	return interp.StandsForEnvelope(f) && !f.Is("from") && !f.Is("to")
}

func formatSetting(setting interp.Setting, e *solver.Example) string {
	var items []string
	values := map[string][]string{}
	for _, given := range e.Settings {
		if given.Setting != setting.Name {
			continue
		}
		if _, known := values[given.Item]; !known {
			items, values[given.Item] = append(items, given.Item), []string{}
		}
		if given.Value != "" || setting.Shape != interp.NamedSets {
			values[given.Item] = append(values[given.Item], given.Value)
		}
	}
	text := ""
	for _, item := range items {
		var value any = values[item]
		if setting.Shape == interp.One || setting.Shape == interp.Pairs {
			value = values[item][len(values[item])-1]
		}
		if setting.Shape == interp.One || setting.Shape == interp.Many {
			text += " " + formatValue(value)
		} else {
			text += "\n      " + formatValue(item) + ": " + formatValue(value)
		}
	}
	if text == "" {
		return ""
	}
	return "    " + setting.Name + ":" + text + "\n"
}

// formatLines writes a text as a block of YAML where it can, and else in quotes.
func formatLines(text string) string {
	lines := strings.Split(strings.TrimSuffix(text, "\n"), "\n")
	isPlain := strings.HasSuffix(text, "\n") && lines[0] != "" && lines[0][0] != ' ' && lines[len(lines)-1] != ""
	if !isPlain || slices.ContainsFunc(lines, func(line string) bool { return escape.Invisible(line) != line }) {
		return " " + formatValue(text) + "\n"
	}
	block := " |\n"
	for _, line := range lines {
		if line != "" {
			block += "        " + line
		}
		block += "\n"
	}
	return block
}
