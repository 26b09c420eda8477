package batch

import (
	"testing"

	"github.com/sievexml/sievexml/internal/project/config"
	"github.com/sievexml/sievexml/internal/testgen"
	"github.com/sievexml/sievexml/internal/xml/xmlsupport"
)

func TestLooksLikeScript(t *testing.T) {
	for text, want := range map[string]bool{
		"\ufeff# mine\r\n/* a\r\n*/ require [\"vnd.x\",\r\n \"fileinto\"];": true,
		"\xff\xfek\x00e\x00e\x00p\x00;\x00":                                 true,
		`IF NOT header :is "a" "b" {}`:                                      true,
		"if anyof(\n":                                                       true,
		`redirect "a@example.com";`:                                         true,
		"":                                                                  false,
		"# only a comment":                                                  false,
		"/* never closed":                                                   false,
		`require "config.pl";`:                                              false,
		"require \"date\"\nputs 1":                                          false,
		"#!/usr/bin/python\nif header:\n  pass":                             false,
		"if true; then echo; fi":                                            false,
		"keep these filters;":                                               false,
	} {
		testgen.Chdir(t, map[string]string{"a.txt": text, "a.md": text, "a.sieve~": text})
		if looksLikeScript("a.txt") != want || looksLikeScript("a.md") || looksLikeScript("a.sieve~") {
			t.Errorf("%q: want %t for a.txt alone", text, want)
		}
	}
}

func TestTypesFromTheSettings(t *testing.T) {
	testgen.Chdir(t, map[string]string{
		".sievexml.yaml": "files: ['*.example', f/, '!old.example']\nbundles: [{name: all, parts: head.inc}]", "head.inc": "",
	})
	finder := config.NewFinder(xmlsupport.Libxml, nil, nil)
	for path, want := range map[string][2]bool{
		"a/b.sieve.example": {true, false}, "f/lists": {true, false}, "head.inc": {false, true},
		"old.example": {}, "f/a.sievetest.yaml": {}, "f/.gitignore": {}, "a.txt": {},
	} {
		if got := [2]bool{Listed(finder).Matches(path), Parts(finder).Matches(path)}; got != want {
			t.Errorf("%s is listed and a part: %v, want %v", path, got, want)
		}
	}
}
