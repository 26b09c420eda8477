// Package console holds a command's two output streams, its progress line and its exit code.
package console

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"syscall"
	"time"

	"github.com/sievexml/sievexml/internal/report"
	"github.com/sievexml/sievexml/internal/text/escape"
)

// The exit codes.
const (
	ExitOK       = 0
	ExitFindings = 1
	ExitError    = 2 // a usage error, or a file that cannot be read or written
)

// A Console writes results to standard output and all else to standard error, in
// the order of the calls. It is not safe for concurrent use.
type Console struct {
	out, err      *bufio.Writer
	outIsTerminal bool
	outFile       *os.File      // nil if standard output is no file
	findings      report.Report // those that go to standard error
	exitCode      int
	progress      progressLine
	warned        map[string]bool
}

// New returns a console on two streams.
func New(stdout, stderr io.Writer) *Console {
	c := &Console{out: bufio.NewWriterSize(stdout, 64<<10), err: bufio.NewWriter(stderr), warned: map[string]bool{}}
	c.outFile, _ = stdout.(*os.File)
	c.outIsTerminal = c.outFile != nil && IsTerminal(c.outFile)
	errFile, _ := stderr.(*os.File)
	c.findings, _ = report.New("text", c.err, report.Options{Colour: errFile != nil && wantsColour(errFile)})
	c.progress = progressLine{w: stderr, started: time.Now(), enabled: func() bool {
		return errFile != nil && IsTerminal(errFile) && os.Getenv("TERM") != "dumb"
	}}
	return c
}

// Stdout returns the buffered standard output. [Console.Finish] notices a write to it that failed.
func (c *Console) Stdout() io.Writer { return c.out }

// Fail raises the exit code to at least code.
func (c *Console) Fail(code int) { c.exitCode = max(c.exitCode, code) }

// ExitCode returns the exit code so far.
func (c *Console) ExitCode() int { return c.exitCode }

// Print writes our own text to standard output.
func (c *Console) Print(text string) {
	_, err := c.out.WriteString(text)
	exitOnWriteError(err)
}

// PrintResult writes users' data to standard output: byte for byte, except to a terminal.
func (c *Console) PrintResult(data []byte) {
	if len(data) == 0 {
		return
	}
	c.ClearProgress()
	if c.outIsTerminal {
		data = []byte(escape.Text(string(data)))
		if data[len(data)-1] != '\n' {
			data = append(data, '\n')
		}
	}
	_, err := c.out.Write(data)
	exitOnWriteError(err)
}

// PrintMessage writes a line to standard error, after the results so far.
func (c *Console) PrintMessage(format string, args ...any) {
	c.flushOutput()
	_, _ = c.err.WriteString(escape.Line(fmt.Sprintf(format, args...)) + "\n")
	c.flushErrors()
}

// WarnOnce writes a warning to standard error, unless it has been written before.
func (c *Console) WarnOnce(warning string) {
	if !c.warned[warning] {
		c.warned[warning] = true
		c.PrintMessage("sievexml: warning: %s", warning)
	}
}

// PrintFindings writes findings to standard error.
func (c *Console) PrintFindings(unit report.Unit) {
	if len(unit.Findings) > 0 {
		c.flushOutput()
		c.findings.Add(unit)
		c.flushErrors()
	}
}

// PrintError writes an error to standard error, and makes the exit code [ExitError].
func (c *Console) PrintError(err error) {
	c.PrintMessage("sievexml: %v", err)
	c.Fail(ExitError)
}

// Finish writes what is left, and returns the exit code.
func (c *Console) Finish() int {
	c.flushOutput()
	return c.exitCode
}

func (c *Console) flushOutput() {
	c.ClearProgress()
	exitOnWriteError(c.out.Flush())
}

func (c *Console) flushErrors() {
	if errors.Is(c.err.Flush(), syscall.EPIPE) {
		exitBySignal(syscall.SIGPIPE)
	}
}
