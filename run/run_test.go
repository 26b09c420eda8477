package run_test

import (
	"fmt"
	"strings"
	"sync"
	"testing"

	"github.com/sievexml/sievexml/run"
)

const hello = "From: ann@example.com\nSubject: Hello\n\nSee you.\n"

func compile(t *testing.T, script string) *run.Filter {
	filter, findings, err := run.Compile("a", []byte(script), run.Options{})
	if filter == nil {
		t.Fatal(findings, err)
	}
	return filter
}

func TestWhatAServerRefusesDoesNotCompile(t *testing.T) {
	for script, rule := range map[string]string{
		`keep`: "syntax", `fileinto "a";`: "missing-require", `require "include"; include "run_test.go";`: "include",
		`<sieve`: "xml-syntax",
	} {
		if filter, findings, err := run.Compile("a", []byte(script), run.Options{}); filter != nil ||
			err != nil || findings[0].Rule != rule {
			t.Errorf("%s: got %v, %v", script, findings, err)
		}
	}
	if _, _, err := run.Compile("a", nil, run.Options{Profile: "dovcot"}); err == nil {
		t.Error("an unknown profile is taken")
	}
	if _, _, err := run.Open("absent.sieve", run.Options{}); err == nil {
		t.Error("a missing file is taken")
	}
}

func TestSettingsDecideWhatOnlyAServerKnows(t *testing.T) {
	filter := compile(t, `require "extlists"; if address :list "from" ":addrbook:default" { discard; }`)
	if result, _ := filter.Run([]byte(hello), nil); result.Error == nil || !result.Error.Undecided || result.Actions != nil {
		t.Errorf("got %+v", result)
	}
	var settings run.Settings
	for _, members := range []string{"ann@example.com", "bob@example.com"} {
		if err := settings.Set("list", ":addrbook:default="+members); err != nil {
			t.Fatal(err)
		}
	}
	if result, _ := filter.Run([]byte(hello), &settings); fmt.Sprint(result.Actions) != "[discard]" {
		t.Errorf("got %+v", result)
	}
	if settings.Set("colour", "red") == nil || settings.Set("time", "noon") == nil {
		t.Error("a wrong setting is taken")
	}
}

func TestOneFilterServesManyGoroutines(t *testing.T) {
	filter := compile(t, `<sieve xmlns="urn:ietf:params:xml:ns:sieve"><control name="if">
		<test name="header"><str>subject</str><str>hello</str></test><action name="discard"/></control></sieve>`)
	var group sync.WaitGroup
	for _, message := range []string{hello, "\ufeff" + hello, strings.ReplaceAll(hello, "\n", "\r\n")} {
		group.Go(func() {
			if result, err := filter.Run([]byte(message), nil); err != nil ||
				result.Actions[0].Name != "discard" || result.Actions[0].Line != 2 {
				t.Errorf("got %+v, %v", result, err)
			}
		})
	}
	group.Wait()
	if _, err := filter.Run([]byte("no header"), nil); err == nil {
		t.Error("text is taken for a message")
	}
}
