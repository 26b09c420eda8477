package main

import (
	"bytes"
	"os"
	"path/filepath"
	"testing"

	"github.com/sievexml/sievexml/convert"
)

func TestBothSpellingsSayTheSame(t *testing.T) {
	b := &bench{dir: t.TempDir()}
	read := func(s shape, in spelling) []byte {
		data, err := os.ReadFile(filepath.Join(b.dir, b.filter(s, 3, in)))
		if err != nil {
			t.Fatal(err)
		}
		return data
	}
	for _, s := range shapes {
		converted, inScript := convert.ToXML("", read(s, script))
		want, _ := convert.ToSieve("", converted, convert.Pretty)
		got, inXML := convert.ToSieve("", read(s, document), convert.Pretty)
		if (inScript != nil) != s.findings || (inXML != nil) != s.findings || !s.findings && !bytes.Equal(got, want) {
			t.Errorf("%s: %v, %v\n%s\n----\n%s", s.name, inScript, inXML, want, got)
		}
	}
}

func TestFailureIsNotTimed(t *testing.T) {
	b := &bench{dir: t.TempDir()}
	exiting := func(code string) task {
		return task{processes: [][]string{{"sh", "-c", "exit " + code}}, findings: true}
	}
	if costs, err := b.measure(0, exiting("1")); err != nil || costs[0].wall <= 0 || costs[0].peak < 100<<10 {
		t.Errorf("findings: got %v, %v", costs, err)
	}
	for _, failing := range []task{exiting("2"), {processes: [][]string{{"false"}}},
		{processes: [][]string{{"./missing"}}, findings: true}} {
		if costs, err := b.measure(0, failing); err == nil {
			t.Errorf("%v was timed: %v", failing, costs)
		}
	}
}
