//go:build !cgo && !js

package parse_test

import "testing"

// withoutFiles runs a test in an empty folder. Only under js can it take the file system away.
func withoutFiles(t *testing.T) { t.Chdir(t.TempDir()) }
