package helpgen

import (
	"fmt"
	"slices"
	"strings"
)

// A Section is a part of the man page that the commands do not give.
type Section struct {
	Title string
	// Entries holds pairs of a term and what it means.
	Entries []string
}

// Man returns the program's page for section 1 of the manual. The date is as in 2006-01-02.
func (c *Command) Man(version, date string, sections ...Section) string {
	var out strings.Builder
	fmt.Fprintf(&out, ".TH %s 1 %s \"%s %s\" \"User Commands\"\n.nh\n.ad l\n", strings.ToUpper(c.name()), date, c.name(), version)
	fmt.Fprintf(&out, ".SH NAME\n%s \\- %s\n.SH SYNOPSIS\n.nf\n", c.name(), escapeRoff(c.usage))
	leaves := slices.DeleteFunc(c.all(), func(sub *Command) bool { return len(sub.below) > 0 })
	for _, sub := range leaves {
		fmt.Fprintf(&out, "\\fB%s\\fR [options] %s\n", escapeRoff(strings.Join(sub.path, " ")), escapeRoff(sub.args))
	}
	fmt.Fprintf(&out, ".fi\n.SH DESCRIPTION\n%s\n", escapeRoff(c.description))
	manFlags(&out, c.flags)
	out.WriteString(".SH COMMANDS\n")
	for _, sub := range leaves {
		fmt.Fprintf(&out, ".SS %s\n%s.\n", escapeRoff(strings.Join(sub.path[1:], " ")),
			escapeRoff(strings.ToUpper(sub.usage[:1])+sub.usage[1:]))
		if sub.description != "" {
			out.WriteString(escapeRoff(sub.description) + "\n")
		}
		manFlags(&out, sub.flags[:len(sub.flags)-1]) // --help is told once
	}
	for _, section := range sections {
		fmt.Fprintf(&out, ".SH %s\n", section.Title)
		for entry := range slices.Chunk(section.Entries, 2) {
			fmt.Fprintf(&out, ".TP\n\\fB%s\\fR\n%s\n", escapeRoff(entry[0]), escapeRoff(entry[1]))
		}
	}
	return out.String()
}

func manFlags(out *strings.Builder, flags []flag) {
	for _, f := range flags {
		term, meaning := `\fB`+escapeRoff(strings.Join(f.names, ", "))+`\fR`, f.usage
		if f.value != "" {
			term += ` \fI` + escapeRoff(f.value) + `\fR`
		}
		if f.given != "" {
			meaning += " (default: " + f.given + ")"
		}
		fmt.Fprintf(out, ".TP\n%s\n%s\n", term, escapeRoff(meaning))
	}
}

// escapeRoff keeps text from being read as requests, and its hyphens and quotes fit to paste into a shell.
func escapeRoff(text string) string {
	text = strings.NewReplacer(`\`, `\e`, "-", `\-`, "'", `\(aq`, "\n\n", "\n.PP\n", "\n.", "\n\\&.").Replace(text)
	if strings.HasPrefix(text, ".") {
		return `\&` + text
	}
	return text
}
