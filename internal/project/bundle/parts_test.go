package bundle

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/sievexml/sievexml/internal/fileutil"
	"github.com/sievexml/sievexml/internal/parse"
	"github.com/sievexml/sievexml/internal/project/config"
)

func TestHeader(t *testing.T) {
	const (
		requires = `require ["fileinto", "copy"];`
		rule     = `fileinto "a";`
		whole    = `require "fileinto"; fileinto "a";`
	)
	// A name starts with ^ for the header, + for a part, and - for a script that stands alone.
	for _, layout := range []map[string]string{
		{"^00-x.sieve": requires, "+10-a.sieve": rule, "+20-b.sieve": `reject "a";`, "+99-end.sieve": "keep;", "-built.sieve": whole},
		{"^z.sieve": "\ufeff# a\r\n" + requires, "+rules/work/a.sieve": rule, "+rules/b.siv": `reject "a";`},
		{"^header.txt": requires, "+a.sieve": rule},
		{"^top.sieve": requires, "+a.part": rule},
		{"^common/x.sieve": requires, "+common/spam.sieve": rule, "+ann/a.sieve": rule},
		{"^src/header.sieve": requires, "+rules/a.sieve": rule},
		{"^main.sieve": requires + "discard;", "+a.sieve": rule},
		{"^main.sieve": `require "variables"; discard;`, "+a.sieve": `redirect "${a}";`},
		{"^01-spam.sieve": whole, "+02-lists.sieve": rule},
		{"^h.sieve": requires, "+a.sieve": `require "reject";` + rule, "+b.sieve": rule},
		{"^ann/header.sieve": requires, "+ann/a.sieve": rule, "-bob/a.sieve": rule, "-a.sieve": rule},
		{"^init/extensions.sieve": requires, "+rules/a.sieve": rule},
		{"^init/extensions.sieve": requires, "+init/vars.sieve": `set "a" "b";`, "+mail/a.sieve": rule},
		{"^01-setup/caps.sieve": requires, "+01-setup/spam.sieve": rule, "+02-lists/a.sieve": rule},
		{"^00-base.sieve": whole, "+lists.sieve": rule, "+work/a.sieve": `reject "a";`},
		{"^00-base.sieve": whole, "+10-a.sieve": `reject "a";`},
		{"^00-base.sieve": whole, "+10-a.sieve": rule, "-20-b.sieve": whole},
		{"^main.sieve": whole, "+rules.d/10-a.sieve": rule, "+rules.d/20-b.sieve": `reject "a";`},
		{"^.header.sieve": requires, "+a.sieve": rule},
		{"^.requires": requires, "+a.sieve": rule},
		{"-main.sieve": `require "include"; include "10-a";`, "-rules.d/10-a.sieve": rule},
		{"-main.sieve": whole, "-rules.d/10-a.sieve": rule, "-rules.d/20-b.sieve": whole},
		{"-main.sieve": whole, "-rules.d/10-a.sieve": "keep;"},
		{"-samples/empty.sieve": requires, "-samples/a.sieve": whole, "-mine/a.sieve": rule},
		{"-a.sieve": whole, "-b.sieve": rule, "-c.sieve": `require "body"; keep;`},
		{"-10-a.sieve": whole, "-20-b.sieve": rule, "-30-c.sieve": whole},
		{"-main.sieve": `require ["include", "fileinto"]; include "a";`, "-a.sieve": rule},
		{"-ann/main.sieve": requires, "-bob/main.sieve": rule},
		{"-ann/filters.sieve": requires, "-bob/roundcube.sieve": rule, "-cat/main.sieve": whole},
		{"-1001/a.sieve": requires, "-1002/b.sieve": rule},
		{"-1/main.sieve": requires, "-2/main.sieve": rule},
		{"-ann.sieve": requires, "-bob.sieve": rule, "-cat.sieve": whole, "-dan.sieve": whole, "-eve.sieve": whole},
		{"-ann/header.sieve": requires, "-ann/.sievexml.yaml": "", "-bob/a.sieve": rule},
		{"-header.sieve": requires, "-a.sieve": rule, "-.sievexml.yaml": "bundles: []"},
		{"-ann.sieve": requires, "-bob.sieve": rule},
		{"-101/main.sieve": requires, "-102/filter.sieve": rule},
		{"-first-bank/main.sieve": requires, "-head-office/main.sieve": requires, "-bob/main.sieve": rule},
		{"^imports.sieve": requires, "+a.sieve": rule},
		{"^core/main.sieve": requires, "+filters/a.sieve": rule, "+filters/b.sieve": rule},
		{"^x/y.sieve": requires, "+rules/a.sieve": rule},
		{"-a.sieve": requires, "-README": "Filters of ours.", "-b.sieve": whole},
	} {
		root, header := fileutil.Resolve(t.TempDir()), ""
		for name, text := range layout {
			path := filepath.Join(root, name[1:])
			if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
				t.Fatal(err)
			}
			if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
				t.Fatal(err)
			}
			if strings.HasPrefix(name, "^") {
				header = path
			}
		}
		for name := range layout {
			want := header
			if strings.HasPrefix(name, "-") {
				want = ""
			}
			if got := (&PartFinder{Settings: config.NewFinder(parse.NoXML, nil, nil)}).Header(filepath.Join(root, name[1:]),
				root); got != want {
				t.Errorf("%s in %q: got %q, want %q", name, layout, got, want)
			}
		}
	}
}
