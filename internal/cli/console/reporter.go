package console

import (
	"cmp"
	"strings"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/report"
)

// A Reporter writes and counts the findings of a command whose result they are.
type Reporter struct {
	// Units counts all that were added, and Failed those that make the command fail.
	Units, Failed int
	BySeverity    map[diag.Severity]int

	console *Console
	report  report.Report // nil if the findings go to standard error
}

// NewReporter starts a report on standard output. It sets the options Colour and Incomplete itself.
func (c *Console) NewReporter(format string, options report.Options) (*Reporter, error) {
	options.Colour = c.outFile != nil && wantsColour(c.outFile)
	options.Incomplete = func() bool { return c.exitCode == ExitError }
	r := c.NewStderrReporter()
	var err error
	r.report, err = report.New(format, c.out, options)
	return r, err
}

// NewStderrReporter starts a report for when standard output has another use.
func (c *Console) NewStderrReporter() *Reporter {
	return &Reporter{console: c, BySeverity: map[diag.Severity]int{}}
}

// Add writes a unit's findings. One that has failed makes the exit code [ExitFindings].
func (r *Reporter) Add(unit report.Unit) {
	c := r.console
	if r.report == nil {
		c.PrintFindings(unit)
	} else {
		r.report.Add(unit)
	}
	if c.outIsTerminal && c.out.Buffered() > 0 { // JUnit also writes of files without findings
		c.ClearProgress()
	}
	c.Print("") // notices a closed pipe
	r.Units++
	for _, f := range unit.Findings {
		r.BySeverity[f.Severity]++
	}
	if unit.Failed {
		r.Failed++
		c.Fail(ExitFindings)
	}
}

// Close ends the report.
func (r *Reporter) Close() {
	if r.report != nil {
		r.report.Close()
	}
}

// Summary counts the units, which are called by a noun, and their findings.
func (r *Reporter) Summary(noun string) string {
	var counts []string
	for _, severity := range []diag.Severity{diag.Error, diag.Warning, diag.Note} {
		if n := r.BySeverity[severity]; n > 0 {
			counts = append(counts, report.Count(n, string(severity)))
		}
	}
	return report.Count(r.Units, noun) + ": " + cmp.Or(strings.Join(counts, ", "), "no findings")
}
