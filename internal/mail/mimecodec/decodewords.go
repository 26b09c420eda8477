package mimecodec

import (
	"encoding/base64"
	"strings"
	"unicode"
)

// specials give a structured field its structure (RFC 5322 §3.2.3).
const specials = `()<>[]:;@\,"`

// separators are the specials that end a word of a phrase or comment. The others lie within addresses.
const separators = `()<>:;,"`

// A Syntax says where a field's text may have encoded words.
type Syntax int

// The kinds of syntax.
const (
	// Unstructured text may be encoded anywhere, as in a subject.
	Unstructured Syntax = iota
	// Structured text may have encoded words in its comments and phrases.
	Structured
	// Phrase is a display name, without its quoting.
	Phrase
	// Parameters is structured text with MIME parameters, as in Content-Type.
	Parameters
)

// splitWord takes apart an encoded word at the start of text. The label is in lower case.
func splitWord(text string) (label string, isBase64 bool, payload, rest string, ok bool) {
	text, opened := strings.CutPrefix(text, "=?")
	if !opened {
		return "", false, "", "", false
	}
	label, text, _ = strings.Cut(text, "?")
	encoding, text, _ := strings.Cut(text, "?")
	payload, text, _ = strings.Cut(text, "?")
	rest, closed := strings.CutPrefix(text, "=")
	isBase64 = strings.EqualFold(encoding, "b")
	if !closed || label == "" || !isBase64 && !strings.EqualFold(encoding, "q") {
		return "", false, "", "", false
	}
	label, _, _ = strings.Cut(strings.ToLower(label), "*") // a language may follow (RFC 2231 §5)
	return label, isBase64, payload, rest, true
}

// cutWord reads an encoded word at the start of text.
func cutWord(text string) (label, data, rest string, ok bool) {
	label, isBase64, payload, rest, ok := splitWord(text)
	switch {
	case !ok || strings.ContainsAny(label, " \t"):
		return "", "", "", false
	case isBase64:
		data, ok = decodeB(payload)
		return label, data, rest, ok
	}
	return label, decodeQ(payload), rest, true
}

// decodeB lets padding be missing, or stand in the middle.
func decodeB(payload string) (data string, ok bool) {
	var decoded []byte
	for group := range strings.SplitSeq(strings.Join(strings.Fields(payload), ""), "=") {
		var err error
		decoded, err = base64.RawStdEncoding.AppendDecode(decoded, []byte(group))
		if err != nil {
			return "", false
		}
	}
	return string(decoded), true
}

func decodeQ(payload string) string {
	return DecodeHexEscapes(strings.ReplaceAll(payload, "_", " "), '=')
}

// decodeAdjacentWords reads adjacent encoded words with cut, and converts their bytes to UTF-8 with convert.
// Words of one charset are converted as one, since senders split characters between them.
// Not so in UTF-7, where the end of a word also ends a run of base64.
func decodeAdjacentWords(
	text string, cut func(text string) (label, data, rest string, ok bool), convert func(data, label string) string,
) (decoded, rest string) {
	var all, pending strings.Builder
	label := ""
	for rest = text; ; {
		next, data, after, ok := cut(strings.TrimLeft(rest, " \t"))
		if pending.Len() > 0 && (!ok || next != label || isUTF7(label)) {
			all.WriteString(convert(pending.String(), label))
			pending.Reset()
		}
		if !ok {
			return all.String(), rest
		}
		pending.WriteString(data)
		label, rest = next, after
	}
}

// DecodeWords decodes the encoded words in text. In a structured field it leaves those that
// are part of an address or token, or whose text would change the structure. It calls onGuess
// if a word's bytes could not be read in the declared charset.
func DecodeWords(text string, syntax Syntax, onGuess func(declared, taken string)) string {
	if !strings.Contains(text, "=?") {
		return text
	}
	convert := func(data, label string) string {
		decoded, ok := DecodeCharset(data, label)
		if !ok {
			var taken string
			decoded, taken = GuessCharset(data, "")
			onGuess(label, taken)
		}
		if strings.HasPrefix(label, "utf-16") { // each word has its own byte-order mark
			return strings.ReplaceAll(decoded, "\ufeff", "")
		}
		return decoded
	}
	var out strings.Builder
	inAngles := false
	for done := 0; ; {
		at := strings.Index(text[done:], "=?")
		if at < 0 {
			return out.String() + text[done:]
		}
		start := done + at
		if last := strings.LastIndexAny(text[done:start], "<>"); last >= 0 {
			inAngles = text[done+last] == '<'
		}
		decoded, rest := decodeAdjacentWords(text[start:], cutWord, convert)
		end := len(text) - len(rest)
		switch {
		case end == start:
			decoded, end = "=?", start+2
		case syntax == Unstructured || syntax == Phrase:
		case inAngles || !isSeparateWord(text[:start], rest) || changesStructure(decoded, syntax):
			decoded = text[start:end]
		}
		out.WriteString(text[done:start])
		out.WriteString(decoded)
		done = end
	}
}

// isSeparateWord reports whether what lies between two texts is a word of its own.
func isSeparateWord(before, after string) bool {
	separates := func(c byte) bool { return isBlank(c) || strings.IndexByte(separators, c) >= 0 }
	return (before == "" || separates(before[len(before)-1])) && (after == "" || separates(after[0])) && !strings.HasPrefix(after, `"@`)
}

func changesStructure(decoded string, syntax Syntax) bool {
	return strings.ContainsAny(decoded, specials) || strings.Contains(decoded, "=?") ||
		strings.ContainsFunc(decoded, unicode.IsControl) || syntax == Parameters && strings.Contains(decoded, "=")
}
