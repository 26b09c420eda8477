package outcome

import (
	"strings"
	"testing"

	"github.com/sievexml/sievexml/internal/fileutil"
	"github.com/sievexml/sievexml/internal/interp"
	"github.com/sievexml/sievexml/internal/mail/message"
	"github.com/sievexml/sievexml/internal/project/config"
	"github.com/sievexml/sievexml/internal/project/load"
	"github.com/sievexml/sievexml/internal/testgen"
	"github.com/sievexml/sievexml/internal/xml/xmlsupport"
)

func compile(t *testing.T, script string) *interp.Filter {
	t.Helper()
	testgen.Chdir(t, map[string]string{"f.sieve": script})
	filter, err := load.Repository{Settings: config.NewFinder(xmlsupport.Libxml, nil, nil)}.Load(fileutil.Input{Path: "f.sieve"},
		interp.Limits{})
	if err != nil || filter.Findings != nil {
		t.Fatal(err, filter)
	}
	return filter
}

func TestOutcome(t *testing.T) {
	msg := message.Parse("From: ann@example.com\r\nSubject: hello\r\n\r\n")
	run := func(script string) Run {
		filter := compile(t, script)
		return Run{filter, filter.Run(msg, &interp.Settings{}, interp.Options{})}
	}
	o := &Outcome{Name: "m.eml", Message: msg, Run: run("if size :over 1M { stop; }\ndiscard;")}
	if got, want := o.Text(), "m.eml: \"hello\" from ann@example.com\n  discard (line 2)\n"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
	if got, want := o.JSON(), `{"message":"m.eml","actions":[{"action":"discard","line":2}]}`+"\n"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	summary := NewSummary(o.Filter, false)
	summary.Add(o, false)
	if got := summary.Text(); !strings.HasPrefix(got, "1 message\n  1  discard\n\nNever matched\n  line 1: ") {
		t.Errorf("got %q", got)
	}
	for script, differs := range map[string]bool{"discard;": false, "keep;": true} {
		o.Old = new(run(script))
		if o.Differs() != differs {
			t.Errorf("against %s: Differs is %t", script, !differs)
		}
	}
}
