//go:build conformance

package conformance

import (
	"cmp"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"go.yaml.in/yaml/v3"
)

// actionlint checks only the header of an action, so its steps are also put into a workflow with the same inputs.
func TestActionlint(t *testing.T) {
	var action struct {
		Inputs map[string]any
		Runs   struct{ Steps []any }
	}
	text, err := os.ReadFile("../action.yml")
	if err := errors.Join(err, yaml.Unmarshal(text, &action)); err != nil || len(action.Runs.Steps) == 0 {
		t.Fatal(err)
	}
	inputs := map[string]any{}
	for name := range action.Inputs {
		inputs[name] = map[string]string{"type": "string"}
	}
	for _, step := range action.Runs.Steps {
		if script, _ := step.(map[string]any)["run"].(string); strings.Contains(script, "${{") {
			t.Errorf("an expression would be read as shell in %q", script)
		}
	}
	type object = map[string]any
	workflow, err := yaml.Marshal(object{
		"on":   object{"workflow_call": object{"inputs": inputs}},
		"jobs": object{"steps": object{"runs-on": "ubuntu-latest", "steps": action.Runs.Steps}},
	})
	if err != nil {
		t.Fatal(err)
	}
	inShell(t, t.TempDir(), `
		git init -q
		cp -R "$ROOT/.github" "$ROOT/action.yml" .
		cp "$ROOT"/examples/ci/github-*.yml .github/workflows
		cp `+scratch(t, ".yml", workflow)+` .github/workflows/steps.yml
		shellcheck "$ROOT"/scripts/action/* "$ROOT/scripts/standalone"
		'`+cmp.Or(os.Getenv("ACTIONLINT"), "actionlint")+`'`)
}

// A step is what a script of the action has left behind.
type step struct {
	log, summary, outputs string
	exitCode              int
}

func runStep(t *testing.T, script, folder string, env ...string) step {
	t.Helper()
	temp := t.TempDir()
	inShell(t, temp, "touch summary outputs")
	path, _ := filepath.Abs("../scripts/action/" + script)
	command := exec.Command(path)
	command.Dir = folder
	command.Env = append([]string{"PATH=" + os.Getenv("PATH"), "HOME=" + temp, "SIEVEXML=" + binary, "RUNNER_TEMP=" + temp,
		"GITHUB_STEP_SUMMARY=" + temp + "/summary", "GITHUB_OUTPUT=" + temp + "/outputs"}, env...)
	log, err := command.CombinedOutput()
	if command.ProcessState == nil {
		t.Fatal(err)
	}
	return step{string(log), inShell(t, temp, "cat summary"), inShell(t, temp, "cat outputs"), command.ProcessState.ExitCode()}
}

// commands returns the lines that the runner would obey.
func (s step) commands() (lines []string) {
	resume := ""
	for _, line := range regexp.MustCompile(`\r\n?|\n`).Split(s.log, -1) {
		token, stops := strings.CutPrefix(line, "::stop-commands::")
		switch {
		case resume != "":
			if line == resume {
				resume = ""
			}
		case stops:
			resume = "::" + token + "::"
		case strings.HasPrefix(strings.TrimSpace(line), "::") || strings.Contains(line, "##["):
			lines = append(lines, line)
		}
	}
	return lines
}

// pullRequest makes a shallow checkout of a merge, as actions/checkout does. Meanwhile the base branch has moved on.
func pullRequest(t *testing.T, change string) (folder string, env []string) {
	folder = t.TempDir()
	commits := strings.Fields(inShell(t, folder, `
		commit() { git add -A; git commit -qm change --allow-empty; git rev-parse HEAD; }
		git init -q -b main origin; cd origin
		git config user.name test; git config user.email test@example.com
		mkdir -p mail/rules; cd mail
		echo 'bundles: [{name: all, parts: [head.txt, "rules/*"]}]' >.sievexml.yaml
		echo 'require ["fileinto", "include"];' >head.txt
		echo 'include "spam";' >rules/1
		echo 'if header :is "subject" "bill" { fileinto "Bills"; }' >rules/2
		echo 'if header :is "x-spam" "yes" { discard; stop; }' >spam.sieve
		echo 'if exists "list-id" { discard; }' >other.sieve
		echo 'keep;' >later.sieve
		commit
		git checkout -qb change
		`+change+`
		commit
		git checkout -q main; echo 'discard;' >later.sieve; commit >/dev/null
		git checkout -qb merge; git merge -q --no-edit change >/dev/null
		cd ../..; git clone -q --depth 1 --branch merge "file://$PWD/origin" checkout`))
	return filepath.Join(folder, "checkout/mail"), []string{"PULL_BASE=" + commits[0], "PULL_HEAD=" + commits[1]}
}

func TestActionComparesWhatChanged(t *testing.T) {
	const differs, same = "does or may treat mail differently\n\n    ", "treats all mail as before\n\n    "
	for _, c := range []struct {
		name, change, input string
		exitCode            int
		verdict             string
		sections            []string
	}{
		{"nothing", "true", "FAIL_ON_DIFF=true", 0, "same", nil},
		{"a part", "sed -i s/Bills/Paid/ rules/2", "", 0, "different", []string{differs + "all\n"}},
		{"a part, which must not differ", "sed -i s/Bills/Paid/ rules/2", "FAIL_ON_DIFF=true", 1, "different", []string{differs + "all\n"}},
		{"an included script", "sed -i s/yes/no/ spam.sieve", "", 0, "different", []string{differs + "all\n", differs + "spam.sieve\n"}},
		{"only some paths", "sed -i s/yes/no/ spam.sieve", "PATHS=all\nother.sieve\n", 0, "different", []string{differs + "all\n"}},
		{"a comment", "echo '# lists' >>other.sieve", "FAIL_ON_DIFF=true", 0, "same", []string{same + "other.sieve\n"}},
		{"a new name", "git mv other.sieve new.sieve", "", 0,
			"different", []string{"having none\n\n    new.sieve\n", "removed\n\n    other.sieve\n"}},
		{"a mistake", "echo 'reject \"a\";' >>rules/2", "", 1, "different", []string{"rules/2:2:1: error"}},
		{"a base of one's own", "true", "BASE=change", 0, "different", []string{differs + "later.sieve\n"}},
		{"no such base", "true", "BASE=gone", 2, "", nil},
		{"no pull request", "sed -i s/Bills/Paid/ rules/2", "PULL_BASE=", 0, "", nil},
		{"no diff", "sed -i s/Bills/Paid/ rules/2", "DIFF=false", 0, "", nil},
		{"a path outside", "true", "PATHS=../mail", 2, "", nil},
	} {
		t.Run(c.name, func(t *testing.T) {
			folder, env := pullRequest(t, c.change)
			got := runStep(t, "check", folder, append(env, cmp.Or(c.input, "DIFF=true"))...)
			verdict := strings.TrimSpace(strings.TrimPrefix(got.outputs, "verdict="))
			ok := got.exitCode == c.exitCode && verdict == c.verdict && strings.Count(got.summary, "### ") == len(c.sections)
			for _, section := range c.sections {
				ok = ok && strings.Contains(got.summary, section)
			}
			if !ok {
				t.Errorf("exit code %d, verdict %q, summary:\n%s\nlog:\n%s", got.exitCode, verdict, got.summary, got.log)
			}
			if left := inShell(t, folder, "git status --porcelain; git worktree list | sed 1d"); left != "" {
				t.Errorf("left behind: %s", left)
			}
		})
	}
}

func TestActionKeepsTextAsText(t *testing.T) {
	folder, env := pullRequest(t, `
		echo 'discard;' >'::notice::mine $(touch ran).sieve'
		echo 'discard;' >"$(printf -- '-a\n::notice::mine\r# mine.sieve')"
		printf 'fileinto "##[notice]mine\n::notice::mine\n\140\140\140\n<b>mine</b>";\n' >>rules/2`)
	for _, input := range []string{"FAIL_ON=never", "PROFILE=$(touch ran)\n::notice::mine",
		"PATHS=::notice::mine; touch ran", "BASE=--help\n::notice::mine", "DIFF=\n::notice::mine"} {
		got := runStep(t, "check", folder, append(env, input)...)
		for _, command := range got.commands() {
			if !regexp.MustCompile(`^::(group::|endgroup::$|error::(The|Each) |(error|warning|notice) file=)`).MatchString(command) {
				t.Errorf("with %q the runner would obey %q", input, command)
			}
		}
		for line := range strings.Lines(strings.ReplaceAll(got.summary, "\r", "\n")) {
			if strings.Contains(line, "mine") && !strings.HasPrefix(line, "    ") {
				t.Errorf("with %q the summary has %q outside a code block", input, line)
			}
		}
		if want := input == "FAIL_ON=never"; (got.exitCode == 0) != want || want && strings.Count(got.summary, "\n### ") != 2 {
			t.Errorf("with %q the exit code is %d:\n%s", input, got.exitCode, got.log)
		}
	}
	if left := inShell(t, folder, "git status --porcelain"); left != "" {
		t.Errorf("left behind: %s", left)
	}
}

// A stand-in for gh copies from a folder that is laid out as the release workflow publishes.
func TestActionDownloadsItsRelease(t *testing.T) {
	folder := t.TempDir()
	inShell(t, folder, `
		name=sievexml-1.2.3-linux-$(go env GOARCH)-standalone
		mkdir -p release "$name/bin"; echo released >"$name/bin/sievexml"
		tar -czf "release/$name.tar.gz" "$name"
		(cd release; sha256sum sievexml* >SHA256SUMS)
		printf '#!/bin/sh\n[ "$1 $2 $3 $4 $5" = "release download v1.2.3 --repo a/b" ] && cp "%s/release/$7" "%s/release/$9" .' "$PWD" "$PWD" >gh
		chmod +x gh`)
	download := func(env ...string) step {
		return runStep(t, "download", folder, append(env, "PATH="+folder+":"+os.Getenv("PATH"), "ACTION_REPOSITORY=a/b")...)
	}
	got := download("ACTION_REF=v1.2.3")
	if text, _ := os.ReadFile(strings.TrimSpace(strings.TrimPrefix(got.outputs, "program="))); string(text) != "released\n" {
		t.Errorf("got %+v", got)
	}
	for _, ref := range []string{"main", "v9.9.9"} {
		if got := download("ACTION_REF=" + ref); got.exitCode != 0 || got.outputs != "" || !strings.Contains(got.log, "Building") {
			t.Errorf("%s: got %+v", ref, got)
		}
	}
	if got := download("PROGRAM=./gh"); got.outputs != "program="+folder+"/./gh\n" {
		t.Errorf("got %+v", got)
	}
	inShell(t, folder, "for archive in release/*.gz; do echo >>$archive; done")
	for _, input := range []string{"ACTION_REF=v1.2.3", "PROGRAM=gone"} {
		if got := download(input); got.exitCode != 2 || got.outputs != "" {
			t.Errorf("%s: got %+v", input, got)
		}
	}
}
