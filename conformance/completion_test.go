//go:build conformance

package conformance

import (
	"slices"
	"strings"
	"testing"
)

// typing presses Tab after $LINE in an interactive shell, and prints the line
// that results. Each shell has its own setup in $SETUP.
const typing = `
import os, pty, re, sys
child, terminal = pty.fork()
if child == 0:
    os.execvp(sys.argv[1], sys.argv[1:])
def read_until(pattern):
    seen = ""
    while not (found := re.search(pattern, seen)):
        seen += os.read(terminal, 4096).decode(errors="replace")
    return found
os.write(terminal, (os.environ["SETUP"] + "; printf '%s\\n' RE''ADY\n").encode())
read_until("READY")
os.write(terminal, (os.environ["LINE"] + "\t\n").encode())
print(read_until(r"GOT<([^%>]*)>")[1])
os.close(terminal)
`

func TestCompletionInRealShells(t *testing.T) {
	const function = `sievexml() { printf 'GOT<%s>\n' "$*"; }`
	shells := map[string]struct{ command, setup string }{
		"bash": {"bash --norc", ". ./bash; " + function},
		"zsh":  {"zsh -f", "fpath=($PWD $fpath); autoload compinit; compinit -u; " + function},
	}
	folder, driver := t.TempDir(), scratch(t, ".py", []byte(typing))
	inShell(t, folder, "sievexml generate bash >bash; sievexml generate zsh >_sievexml; sievexml generate fish >fish; touch inbox.sieve")
	for line, want := range map[string]string{
		"val":                     "validate",
		"--vers":                  "--version",
		"mail to-e":               "to-eml",
		"mail to-xml --ou":        "--output",
		"explain unreach":         "unreachable",
		"lint --profile dov":      "dovecot",
		"import --from thun":      "thunderbird",
		"server pus":              "push",
		"server push --dry":       "--dry-run",
		"server list --sasl PL":   "PLAIN",
		"transform --to si":       "sieve",
		"to-sieve --pre":          "--pretty",
		"fmt inbox.sieve --che":   "--check",
		"fmt -w inb":              "inbox.sieve",
		"to-xml -o inb":           "inbox.sieve",
		"validate --schema r":     "rng",
		"validate --format=sa":    "--format=sarif",
		"validate --schema inb":   "inb",
		"validate --schema xsd i": "inbox.sieve",
	} {
		for name, shell := range shells {
			got := strings.Fields(string(must(t, "env", "-C", folder, "HOME="+folder,
				"TERM=dumb", "SETUP="+shell.setup, "LINE=sievexml "+line,
				"sh", "-c", "timeout 60 python3 "+driver+" "+shell.command)))
			if got[len(got)-1] != want {
				t.Errorf("%s completes %q to %q, want %s", name, line, got, want)
			}
		}
		offers := strings.Fields(inShell(t, folder, `HOME=$PWD fish -N -c 'source fish; complete -C "sievexml `+line+`"' | cut -f 1`))
		if completes := !strings.HasSuffix(line, want); slices.Contains(offers, want) != completes || !completes && len(offers) > 0 {
			t.Errorf("fish offers %q for %q, want %s", offers, line, want)
		}
	}
}
