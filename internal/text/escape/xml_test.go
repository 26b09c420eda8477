package escape

import (
	"encoding/xml"
	"testing"
)

func TestXMLTextComesBackAsItWas(t *testing.T) {
	const text = "<a href=\"x\">&amp; ]]> 'é'\t\r\n"
	document := string(AppendXMLText(append(AppendXMLAttr([]byte("<e"), "a", text), '>'), text)) + "</e>"
	var got struct {
		Attr string `xml:"a,attr"`
		Text string `xml:",chardata"`
	}
	if err := xml.Unmarshal([]byte(document), &got); err != nil || got.Attr != text || got.Text != text {
		t.Errorf("%s gives %q: %v", document, got, err)
	}
}

func TestIndexNonXML(t *testing.T) {
	for text, want := range map[string]int{"a\tb\r\né\ufffd": -1, "a\x00": 1, "é\ufffe": 2, "ab\xff": 2} {
		if got := IndexNonXML(text); got != want {
			t.Errorf("%q: %d, want %d", text, got, want)
		}
	}
}
