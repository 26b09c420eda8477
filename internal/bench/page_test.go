package main

import "testing"

func TestPageTakesTheRowsThatWereRun(t *testing.T) {
	const head = "| Job | Input | Ratio |\n|---|---|---|\n"
	page := "Text\n\n<!-- bench: A -->\n\n" + head + "| lint | small | 1 |\n| lint | large | 2 |\n\n<!-- bench: B -->\n\nMore\n"
	printed := "go build\n\n### A\n\n" + head + "| lint | large | 3 |\nbench: a message\n| fmt | large | 4 |\n\n### B\n\n" +
		head + "| run | mail | 5 |\n\n### C\n\n" + head + "| x | y | 6 |\n"
	want := "Text\n\n<!-- bench: A -->\n\n" + head +
		"| lint | small | 1 |\n| lint | large | 3 |\n| fmt | large | 4 |\n\n<!-- bench: B -->\n\n" + head + "| run | mail | 5 |\n\nMore\n"
	if got, count := withTables(page, printed); got != want || count != 2 {
		t.Errorf("%d tables gave\n%s", count, got)
	}
}
