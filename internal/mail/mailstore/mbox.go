package mailstore

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/sievexml/sievexml/internal/limits"
)

const fromPrefix = "From "

// strayFromLine is Thunderbird's own "From " line, which its exports may quote below another.
const strayFromLine = ">From - "

// IsFromLine reports whether data starts with the line that an mbox puts before a
// message (RFC 4155), and not with the field "From :" of RFC 5322 §4.5.
func IsFromLine(data []byte) bool {
	rest, found := bytes.CutPrefix(data, []byte(fromPrefix))
	return found && !bytes.HasPrefix(bytes.TrimLeft(rest, " \t"), []byte(":"))
}

// fromLineSender returns the address in a "From " line, or "" if the line only has a placeholder.
func fromLineSender(line []byte) string {
	words := strings.Fields(string(line))
	if len(words) < 2 {
		return ""
	}
	local, domain, _ := strings.Cut(words[1], "@")
	switch domain {
	case "", // Thunderbird's "-", "nobody", Mailman's "ann at example.com"
		"xxx", // Google Takeout, after the number of the message
		"???", // Eudora
		"z":   // public-inbox
		return ""
	}
	if strings.EqualFold(local, "MAILER-DAEMON") { // written both for a bounce and for a sender that is not known
		return ""
	}
	return words[1]
}

// skipToFromLine passes over empty lines at the start of an mbox, and counts them.
func skipToFromLine(lines *bufio.Reader) int {
	head := peek(lines)
	rest := bytes.TrimLeft(head, "\r\n")
	if !IsFromLine(rest) {
		return 0
	}
	blank := head[:len(head)-len(rest)]
	count := bytes.Count(blank, []byte("\n"))
	_, _ = lines.Discard(len(blank))
	return count
}

// isSeparator reports whether a "From " line starts a new message, as opposed to being body text that was not quoted.
func isSeparator(line, next []byte, afterBlank bool) bool {
	if !IsFromLine(line) || !afterBlank && !startsHeader(next) {
		return false
	}
	words := bytes.Fields(line)
	dated := hasDate(words)
	if startsHeader(next) {
		return dated || afterBlank && len(words) <= 2 || len(words) == 1 // Thunderbird may write "From " alone
	}
	return dated && afterBlank && len(words) >= 7 && isTime(words[5]) // exactly as asctime writes
}

// hasDate reports whether the words of a "From " line have a date: with a year of four
// digits or of two, or in the form of ISO 8601 right after the sender.
func hasDate(words [][]byte) bool {
	timed := slices.ContainsFunc(words, isTime)
	if timed && slices.ContainsFunc(words, isYear) {
		return true
	}
	numbers := 0
	for _, word := range words {
		if len(word) <= 2 && isNumber(word) {
			numbers++
		}
	}
	return timed && numbers >= 2 && slices.ContainsFunc(words, isMonth) || len(words) > 2 && isISODate(words[2])
}

func isISODate(word []byte) bool {
	_, err := time.Parse(time.DateOnly, string(word[:min(len(word), len(time.DateOnly))]))
	return err == nil
}

func isMonth(word []byte) bool {
	_, err := time.Parse("Jan", string(word))
	return err == nil
}

func isTime(word []byte) bool {
	hour, rest, found := bytes.Cut(word, []byte(":"))
	return found && isNumber(hour) && len(rest) >= 2 && isNumber(rest[:2])
}

func isYear(word []byte) bool { return len(word) == 4 && isNumber(word) }

func isNumber(word []byte) bool { return len(word) > 0 && len(bytes.Trim(word, "0123456789")) == 0 }

func startsHeader(text []byte) bool {
	return startsField(text) || bytes.HasPrefix(text, []byte(strayFromLine))
}

func startsField(text []byte) bool {
	at := bytes.IndexFunc(text, func(r rune) bool { return r <= ' ' || r > '~' || r == ':' })
	return at > 0 && text[at] == ':'
}

var (
	errEndless = LimitError(fmt.Sprintf("%v, and has no end within %d MiB; the rest of the input is not read",
		ErrTooLarge, limits.SkippedMessage>>20))
	errHeaderless = LimitError(fmt.Sprintf(`%d "From " lines in a row start no message; the rest of the input is not read`,
		limits.HeaderlessRun))
)

// splitMbox yields the messages of an mbox. It undoes the quoting of mboxrd, which is also the best possible reading of the older mboxo,
// and heeds the Content-Length of mboxcl2. With mayBeEndless, it gives up on a message that exceeds [limits.SkippedMessage].
func splitMbox(file Message, lines *bufio.Reader, mayBeEndless bool, yield func(Message, error) bool) bool {
	file.inMbox = true
	m, number, blank := file, 0, 0 // blank is the length of the last line, if that was empty
	yieldMessage := func(err error) bool {
		if err == nil && len(m.Data) > limits.FileSize+blank {
			err = ErrTooLarge
		}
		m.Data = m.Data[:max(len(m.Data)-blank, 0)] // the last empty line belongs to the mbox format
		if err == nil && number == 1 && isFolderData(m.Data) {
			return true
		}
		m.Deleted = err == nil && isMarkedDeleted(m.Data)
		return yield(m, err)
	}
	numberMessage := func() { m.Number, m.Name = number, file.Name+"#"+strconv.Itoa(number) }
	maxBytes := math.MaxInt
	if mayBeEndless {
		maxBytes = limits.SkippedMessage
	}
	var line []byte
	var body bodyLength
	remaining, headerless := maxBytes, 0
	for count := file.Line; ; count++ {
		var err error
		line, remaining, err = readLine(lines, line[:0], remaining)
		if IsFromLine(line) {
			m.Data, lines = body.confirm(m.Data, len(line), lines)
		}
		switch {
		case number == 0 || IsFromLine(line) && !body.continues() && isSeparator(line, peek(lines), blank > 0):
			body.reset()
			numberMessage()
			if number > 0 && !yieldMessage(nil) {
				return false
			}
			m, number, blank, remaining = file, number+1, 0, maxBytes
			m.Sender, m.fromLine, m.Line = fromLineSender(line), string(line), count+1
			headerless++
			if startsHeader(peek(lines)) {
				headerless = 0
			} else if headerless == limits.HeaderlessRun {
				err = errHeaderless
			}
		case count == m.Line && bytes.HasPrefix(line, []byte(strayFromLine)):
			m.Line++
		case len(line) > 0:
			blank = 0
			if string(line) == "\n" || string(line) == "\r\n" {
				blank = len(line)
			}
			if len(m.Data) <= limits.FileSize+2 {
				m.Data = body.appendLine(m.Data, line, blank > 0)
			}
		}
		if err != nil {
			if number > 1 {
				numberMessage()
			}
			if errors.Is(err, io.EOF) {
				err = nil
			}
			return yieldMessage(err)
		}
	}
}

func peek(lines *bufio.Reader) []byte {
	next, _ := lines.Peek(100)
	return next
}

// readLine appends the next line to line, and stops storing it once it exceeds [limits.FileSize]. It fails after reading more than
// remaining bytes, and otherwise returns how many are left.
func readLine(lines *bufio.Reader, line []byte, remaining int) ([]byte, int, error) {
	for {
		piece, err := lines.ReadSlice('\n')
		if len(line) <= limits.FileSize {
			line = append(line, piece...)
		}
		remaining -= len(piece)
		if remaining < 0 {
			return nil, 0, errEndless
		}
		if !errors.Is(err, bufio.ErrBufferFull) {
			return line, remaining, err
		}
	}
}

func unquote(line []byte) []byte {
	if line[0] == '>' && bytes.HasPrefix(bytes.TrimLeft(line, ">"), []byte(fromPrefix)) {
		return line[1:]
	}
	return line
}

// Entry returns a message as an mbox holds it.
func Entry(message []byte) []byte {
	entry := []byte(fromPrefix + "- Thu Jan  1 00:00:00 1970\n")
	for line := range bytes.Lines(message) {
		if bytes.HasPrefix(bytes.TrimLeft(line, ">"), []byte(fromPrefix)) {
			entry = append(entry, '>')
		}
		entry = append(entry, line...)
	}
	if !bytes.HasSuffix(entry, []byte("\n")) {
		entry = append(entry, '\n')
	}
	return append(entry, '\n')
}
