//go:build conformance

package conformance

import (
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// How a test of Pigeonhole's suite can end, other than by failing.
const (
	passed        = "passed"
	passedLoosely = "passed, but for the number and wording of Dovecot's error messages"
	needsSMTP     = "left out: reads a reply, bounce or notification that Dovecot composes, or how it sends mail"
	needsPrograms = "left out: runs external programs"
	needsStorage  = "left out: needs Dovecot's storage"
	needsSequence = "left out: runs a sequence of scripts, which Dovecot's configuration sets up"
	needsClock    = "left out: expects Dovecot to run out of processor time"
	needsFile     = "left out: its script is not in the corpus"
)

// leftOut gives the reason for a folder, a file, or a file and a test's name.
var leftOut = map[string]string{
	"plugins/extprograms/":                                     needsPrograms,
	"execute/errors.svtest: Fileinto missing folder":           needsStorage,
	"execute/errors.svtest: Fileinto invalid folder name":      needsStorage,
	"editheader/errors.svtest: Implicit keep at runtime error": needsStorage,
	"imap4flags/execute.svtest":                                needsStorage,
	"imap4flags/flagstore.svtest":                              needsStorage,
	"execute/errors-cpu-limit.svtest":                          needsClock,
	"multiscript/":                                             needsSequence,
	"execute/smtp.svtest":                                      needsSMTP,
	"reject/smtp.svtest":                                       needsSMTP,
	"vacation/reply.svtest: Reply for any recipient":           needsSMTP,
}

func reasonToLeaveOut(test string) string {
	for part, reason := range leftOut {
		if strings.Contains(test, part) {
			return reason
		}
	}
	return ""
}

// TestPigeonholeSuite runs the *.svtest files below $CORPUS, and one of our own.
// With -v it prints the counts that docs/code.md gives.
func TestPigeonholeSuite(t *testing.T) {
	for _, root := range []string{"testdata", os.Getenv("CORPUS")} {
		if root == "" {
			continue
		}
		counts := map[string]int{}
		err := filepath.WalkDir(root, func(path string, _ fs.DirEntry, err error) error {
			if filepath.Ext(path) != ".svtest" {
				return err
			}
			for _, test := range runSuiteFile(t, path) {
				name := filepath.ToSlash(path) + ": " + test.name
				switch reason := reasonToLeaveOut(name); {
				case reason != "":
					counts[reason]++
				case test.failure != "":
					t.Errorf("%s: %s", name, test.failure)
				default:
					counts[test.ending]++
				}
			}
			return err
		})
		if err != nil {
			t.Fatal(err)
		}
		for _, ending := range slices.Sorted(maps.Keys(counts)) {
			t.Logf("%s: %3d %s", root, counts[ending], ending)
		}
	}
}
