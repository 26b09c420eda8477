package cli

import (
	"strings"
	"testing"

	"github.com/sievexml/sievexml/internal/testgen"
)

// expect runs a command line, and checks its exit code and that it prints these texts in this order.
func expect(t *testing.T, line string, exitCode int, texts ...string) (printed string) {
	t.Helper()
	var both strings.Builder
	if code := Run(Release{}, strings.Fields("sievexml "+line), &both, &both); code != exitCode {
		t.Errorf("exit code %d, want %d:\n%s", code, exitCode, &both)
	}
	testgen.ExpectInOrder(t, both.String(), texts...)
	return both.String()
}
