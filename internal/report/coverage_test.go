package report

import (
	"fmt"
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

func TestCounts(t *testing.T) {
	filter := compile(t, "# Large\nif size :over 1M {\n  if exists \"x\" { discard; }\n} else {\n  keep;\n}\nif false { stop; }\n")
	var counts Coverage
	counts.Add(filter)
	counts.Add(filter)
	counts.Count(filter.Run(message.Parse("Subject: x\r\n\r\n"), &interp.Settings{}, interp.Options{Visit: counts.Visit}))
	got := ""
	for _, b := range counts.Branches(filter.Scripts[0]) {
		got += fmt.Sprintln(b.Line(), b.Taken, b.Hidden, strings.HasSuffix(b.String(), "# Large"))
	}
	if want := "2 0 false true\n3 0 true false\n4 1 false false\n"; got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
	want := "TN:\nSF:f.sieve\nBRDA:2,0,0,0\nBRDA:2,0,1,1\nBRDA:3,1,0,-\nBRDA:3,1,1,-\nBRDA:4,2,0,1\nBRF:5\nBRH:2\nDA:2,1\nDA:3,0\n"
	if got := string(counts.LCOV()); !strings.HasPrefix(got, want) || strings.Count(got, "end_of_record") != 1 {
		t.Errorf("got\n%s", got)
	}
}

func TestALineThatRanHasNoBranchesThatWereAllNeverReached(t *testing.T) {
	filter := compile(t, "if exists \"subject\" {\n  keep; } else { discard; }\n")
	var counts Coverage
	counts.Add(filter)
	counts.Count(filter.Run(message.Parse("Subject: x\r\n\r\n"), &interp.Settings{}, interp.Options{Visit: counts.Visit}))
	if got := string(counts.LCOV()); !strings.Contains(got, "BRDA:1,0,1,0\nBRF:2\nBRH:1\nDA:1,1\nDA:2,1\n") {
		t.Errorf("got\n%s", got)
	}
}
