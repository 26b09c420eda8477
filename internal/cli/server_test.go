package cli

import (
	"os"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/sievexml/sievexml/internal/cli/console"
	"github.com/sievexml/sievexml/internal/linter"
	"github.com/sievexml/sievexml/internal/managesieve"
	"github.com/sievexml/sievexml/internal/managesieve/mockserver"
	"github.com/sievexml/sievexml/internal/project/config"
	"github.com/sievexml/sievexml/internal/testgen"
	"github.com/sievexml/sievexml/internal/xml/xmlsupport"
)

// A fixture is a server, and how often its password was asked for.
type fixture struct {
	*mockserver.Server
	prompts int
}

func start(t *testing.T, files map[string]string, intercept func(command []string) string) *fixture {
	testgen.Chdir(t, files)
	f := &fixture{Server: mockserver.Start(mockserver.Options{Intercept: intercept})}
	t.Cleanup(f.Close)
	t.Setenv(urlVariable, f.URL())
	if err := os.WriteFile("ca.pem", mockserver.CertificatePEM(), 0o666); err != nil {
		t.Fatal(err)
	}
	askPassword = func(managesieve.Account) (string, error) {
		f.prompts++
		return mockserver.Password, nil
	}
	t.Cleanup(func() { askPassword = readPassword })
	return f
}

func TestPasswordIsAskedForOnce(t *testing.T) {
	var logins atomic.Int32
	f := start(t, map[string]string{"a.sieve": "keep;"}, func(command []string) string {
		if command[0] == "AUTHENTICATE" {
			logins.Add(1)
		}
		return map[string]string{"PUTSCRIPT": mockserver.HangUp}[command[0]]
	})
	expect(t, "server push . --ca-file ca.pem", console.ExitError, "all its old scripts")
	if f.prompts != 1 || logins.Load() != 2 {
		t.Errorf("%d prompts for %d logins", f.prompts, logins.Load())
	}
}

func TestDeadServer(t *testing.T) {
	f := start(t, map[string]string{"a.sieve": "keep;"}, nil)
	f.Close()
	expect(t, "server push . --ca-file ca.pem", console.ExitError, "cannot connect to "+f.Address()+": connection refused")
	if f.prompts > 0 {
		t.Error("the password was asked for")
	}
}

func TestSettingsApplyToAPush(t *testing.T) {
	f := start(t, map[string]string{
		config.FileName: "ignore: [draft.sieve]\n" +
			"policies: [{name: no-discard, xpath: '//action[@name=\"discard\"]', message: keep it, level: error}]\n",
		"a.sieve": "keep;\n", "draft.sieve": "stop;\n", "b.sieve": "discard;\n",
	}, nil)
	expect(t, "server push a.sieve b.sieve --ca-file ca.pem", console.ExitFindings, "b.sieve:1:1: error: keep it", nothingChanged)
	expect(t, "server push a.sieve draft.sieve --ca-file ca.pem", console.ExitOK, "draft.sieve is left out", "a: created")
	if scripts, _ := f.Scripts(); len(scripts) != 1 {
		t.Errorf("the server has %q", scripts)
	}
}

func TestCapabilitiesStayTextInTheSettings(t *testing.T) {
	start(t, nil, func(command []string) string {
		if command[0] != "CAPABILITY" {
			return ""
		}
		return `"IMPLEMENTATION" ` + mockserver.Literal("x\nignore: [a]\u2028ignore: [a]\u0085ignore: [a]") +
			"\r\n\"SIEVE\" \"a} #b *c null\"\r\nOK"
	})
	printed := expect(t, "server capabilities --ca-file ca.pem", console.ExitOK)
	if err := os.WriteFile(config.FileName, []byte(printed), 0o666); err != nil {
		t.Fatal(err)
	}
	settings, err := linter.NewSettingsFinder(xmlsupport.Libxml).For("a")
	want := []string{"#b", "*c", "a}", "comparator-i;ascii-casemap", "comparator-i;octet", "null"}
	if err != nil || settings.Ignored || !slices.Equal(settings.Capabilities, want) {
		t.Errorf("got %+v, %v from\n%s", settings, err, printed)
	}
}
