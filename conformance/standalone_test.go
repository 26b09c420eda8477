//go:build conformance

package conformance

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// checkStandalone runs the unpacked archive in a root that holds nothing else: no C library, shell, /proc or /dev.
func checkStandalone(t *testing.T, root string) {
	t.Helper()
	enter := []string{"chroot", root}
	if os.Getuid() != 0 {
		enter = []string{"unshare", "--map-root-user", "--root", root}
	}
	inRoot := func(program string, args ...string) (string, string, bool) {
		stdout, stderr, ok := run(t,
			"env", append(append(append([]string{"-i", "PATH=/usr/sbin:/usr/bin:/sbin:/bin"}, enter...), program), args...)...)
		return string(stdout), stderr, ok
	}
	const prefix = "/opt/with space"
	inShell(t, root, `
		cp -R "$ROOT/examples" .
		ln -s "opt/with space/bin/sievexml" link
		cp "opt/with space/bin/sievexml" copy
		sieve() { printf '<?xml version="1.0" encoding="%s"?><sieve xmlns="urn:ietf:params:xml:ns:sieve"><action name="reject"><str>%b</str></action></sieve>' "$@"; }
		sieve EUC-JP '\0306\0374' >japanese.xml
		sieve KOI8-T '\0200' >tajik.xml # which only the C library's modules know`)
	for _, args := range [][]string{
		{"--version"},
		{"validate", "examples/filter.xml"},
		{"to-sieve", "examples/filter.xml"},
		{"to-sieve", "japanese.xml"},
		{"to-sieve", "tajik.xml"},
		{"to-xml", "examples/home.sieve"},
		{"transform", "--stylesheet", "html", "examples/home.sieve"},
		{"lint", "--format", "json", "examples/repository"},
		{"test", "--format", "json", "examples/repository"},
	} {
		want := must(t, "env", append([]string{"-C", root, binary}, args...)...)
		if got, stderr, ok := inRoot("/link", args...); !ok || got != string(want) {
			t.Errorf("%q in the empty root gives\n%s%s\nwant\n%s", args, got, stderr, want)
		}
	}
	if _, _, ok := inRoot(prefix+"/lib/sievexml/sievexml", "--version"); ok {
		t.Error("the program runs without its launcher, so the root is not empty")
	}
	if _, stderr, ok := inRoot("/copy", "--version"); ok || !strings.Contains(stderr, "unpack the whole archive") {
		t.Errorf("a copy of the launcher alone says %q", stderr)
	}
	checkInstalled(t, filepath.Join(root, prefix))
	inShell(t, filepath.Join(root, prefix, "share/doc/sievexml"), `
		grep -q 'go.yaml.in/yaml' copyright
		test -s libraries/common-licenses/LGPL-2.1
		grep -q '^libxslt1.1 libxslt=' libraries/README
		grep -q '^libc6 glibc=' libraries/README
		for package in $(sed '1,/^$/d; s/ .*//' libraries/README); do test -s "libraries/$package.copyright"; done`)
}
