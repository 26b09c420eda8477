package linter

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/project/bundle"
	"github.com/sievexml/sievexml/internal/text/source"
	"github.com/sievexml/sievexml/internal/text/textedit"
	"github.com/sievexml/sievexml/internal/xml/xmlsupport"
)

func TestIncludedScriptComesFromTheReader(t *testing.T) {
	folder := t.TempDir()
	main, other := filepath.Join(folder, "main.sieve"), filepath.Join(folder, "other.sieve")
	for _, path := range []string{main, other} {
		if err := os.WriteFile(path, []byte("keep;\n"), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	unsaved := source.FromText(other, `require "include"; include "main";`)
	l, _ := New(Options{
		Settings: NewSettingsFinder(xmlsupport.Libxml), Read: bundle.Disk(xmlsupport.Libxml, nil).With(other, unsaved, nil),
	})
	result, err := l.Check(source.FromText(main, `require "include"; include "other";`))
	if err != nil || len(result.Findings) != 1 || result.Findings[0].Rule != "include-cycle" {
		t.Errorf("got %v, %v; want the cycle through the unsaved text", result.Findings, err)
	}
}

func TestRequireIsAddedToUnfinishedScript(t *testing.T) {
	const text = "require \"copy\";\nif header :is \"a {\n"
	server, _ := spec.NewServer("", nil)
	got := textedit.Apply(text, RequireAdder(source.FromText("", text), server)("body", "regex"))
	if want := "require [\"copy\", \"body\", \"regex\"];\nif header :is \"a {\n"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
