package parse_test

import (
	"os"
	"syscall/js"
	"testing"
)

// withoutFiles makes node's file system fail for the length of a test, as Go's wasm_exec.js does in a browser.
func withoutFiles(t *testing.T) {
	restore := js.Global().Call("eval", `(() => {
		const error = () => Object.assign(new Error("not implemented"), {code: "ENOSYS"});
		const saved = {}, cwd = process.cwd;
		for (const name of ["open", "stat", "lstat", "readdir", "readlink"]) {
			saved[name] = fs[name];
			fs[name] = (...args) => args.at(-1)(error());
		}
		process.cwd = () => { throw error(); };
		return () => { Object.assign(fs, saved); process.cwd = cwd; };
	})()`)
	t.Cleanup(func() { restore.Invoke() })
	if _, err := os.Stat("/"); err == nil {
		t.Fatal("the file system still works")
	}
}
