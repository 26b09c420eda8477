package mimecodec

import (
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/sievexml/sievexml/internal/text/strutil"
)

func texts(pieces ...string) *rapid.Generator[string] {
	return rapid.Map(rapid.SliceOfN(rapid.SampledFrom(pieces), 0, 60), func(chosen []string) string { return strings.Join(chosen, "") })
}

func TestAnyTextComesBackFromItsField(t *testing.T) {
	generator := texts("word", " ", "\t", "é", "日本", "=?", "?=", "?q?", "_", "\r\n", "Bcc: a", "\x00")
	for seed := range 500 {
		text := generator.Example(seed)
		written := string(AppendField(nil, "Subject", EncodeWords(text, Unstructured), "\r\n"))
		e := ParseEntity(written, 0)
		if len(e.Fields) != 1 || e.Body != "" || !strutil.IsASCII(written) {
			t.Fatalf("%q is written as %q", text, written)
		}
		got := DecodeWords(e.Fields[0].Value, Unstructured, func(declared, _ string) { t.Errorf("%q is not valid %s", written, declared) })
		if got != text {
			t.Fatalf("%q comes back as %q", text, got)
		}
	}
}

func TestAnyBodyComesBackFromAnEncodingThatCarriesIt(t *testing.T) {
	generator := texts("word", " ", "=", "é", "\r\n", strings.Repeat("x", 90))
	for seed := range 200 {
		data := generator.Example(seed)
		for _, encoding := range []string{"7bit", "8bit", "quoted-printable", "base64"} {
			if !CanEncode(encoding, data) {
				continue
			}
			for _, mode := range []Mode{Lossless, Lenient} {
				if got, err := DecodeBody(encoding, EncodeBody(encoding, data), mode); err != nil || got != data {
					t.Fatalf("%q comes back from %s in mode %d as %q, %v", data, encoding, mode, got, err)
				}
			}
		}
	}
}

func TestCharsets(t *testing.T) {
	for label, data := range map[string]string{"UTF-8": "é", "latin1": "\xe9", "cp850": "\x82"} {
		if text, ok := DecodeCharset(data, label); !ok || text != "é" {
			t.Errorf("%s decodes as %q, %v", label, text, ok)
		}
		if back, ok := EncodeCharset("é", label); !ok || back != data {
			t.Errorf("%s encodes as %q, %v", label, back, ok)
		}
	}
	for _, label := range []string{"us-ascii", "koi8-r", "unknown"} {
		if data, ok := EncodeCharset("é", label); ok {
			t.Errorf("%s holds é as %q", label, data)
		}
	}
	if text, label := GuessCharset("\x80\x81", "unknown"); text != "€\u0081" || label != "windows-1252" {
		t.Errorf("guessed %q in %s", text, label)
	}
}

func TestWritingParameters(t *testing.T) {
	if got := WithParameters("a/b; Z=1; Charset=x", "a/b; charset=y"); got != "a/b; charset=y; Z=1" {
		t.Errorf("replacing gives %q", got)
	}
	name := strings.Repeat("é;", 30)
	written := EncodeWords(`a/b; name="`+name+`"`, Parameters)
	if got, _ := ParseTyped(written).Param("name"); got != name || !strutil.IsASCII(written) {
		t.Errorf("%q comes back as %q", written, got)
	}
}
