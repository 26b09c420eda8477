package bundle

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/sievexml/sievexml/internal/fileutil"
	"github.com/sievexml/sievexml/internal/lang/sema"
	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/parse"
	"github.com/sievexml/sievexml/internal/text/source"
	"github.com/sievexml/sievexml/sieve"
)

// A looseScript is a file in no bundle, with the capabilities that it requires, lacks and leaves unused.
type looseScript struct {
	path                      string
	required, unused, missing []string
	hasRules                  bool // a command other than require, set and global
	includes                  bool
	namedAsHeader             bool
	namedAsFirst              bool // such as 00-base.sieve
	inFolderOfParts           bool
}

var otherExtensions = []string{
	"", ".txt", ".inc", ".in", ".part", ".frag", ".head", ".header", ".hdr", ".rule", ".rules", ".conf", ".tpl", ".tmpl", ".j2",
}

// largestOther bounds the files that are read though their names do not say Sieve.
const largestOther = 256 << 10

func mayHoldSieve(name string) bool {
	return parse.HasScriptExtension(name) || fileutil.HasExtension(name, otherExtensions...) ||
		filepath.Ext(name) == name && headerName().MatchString(name)
}

// readScript returns nil for a file that is no Sieve.
func readScript(path string) *looseScript {
	named := parse.HasScriptExtension(path)
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() || !named && info.Size() > largestOther {
		return nil
	}
	data, err := fileutil.Read(path)
	file, findings := source.Decode(path, data, nil, nil)
	if err != nil || findings != nil || file.XML {
		return nil
	}
	tree, findings := sieve.Parse(path, file.Text)
	anyServer, _ := spec.NewServer("", nil)
	program := sema.Check(file, tree, anyServer)
	if !named && (findings != nil || program.Partial) && len(program.Requires) == 0 {
		return nil
	}
	s := &looseScript{
		path: path, missing: program.Missing, includes: program.Used["include"],
		namedAsHeader: headerName().MatchString(filepath.Base(path)),
	}
	s.namedAsFirst = sharedName().MatchString(strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)))
	for _, n := range program.Requires {
		for _, item := range n.Params[0] {
			s.required = append(s.required, item.Value)
			if !program.Used[item.Value] {
				s.unused = append(s.unused, item.Value)
			}
		}
	}
	// These two change what a string means, so that a script loads without them.
	if text := strings.ToLower(file.Text); len(s.required) == 0 &&
		(strings.Contains(text, "${hex:") || strings.Contains(text, "${unicode:")) {
		s.missing = append(s.missing, "encoded-character")
	} else if len(s.required) == 0 && strings.Contains(text, "${") {
		s.missing = append(s.missing, "variables")
	}
	s.hasRules = slices.ContainsFunc(tree.Commands, func(c *sieve.Command) bool {
		return c.Name != "require" && c.Name != "set" && c.Name != "global"
	})
	return s
}

func (s *looseScript) isNamedAsSetup() bool {
	return s.namedAsHeader || s.namedAsFirst || setupName().MatchString(filepath.Base(s.path))
}

func (s *looseScript) isPart() bool {
	return len(s.required) == 0 && (s.hasRules || len(s.missing) > 0)
}

// mayBeHeader leaves out a script that includes others, as each of those needs its own requires (RFC 6609 §3.2).
func (s *looseScript) mayBeHeader() bool {
	return len(s.required) > 0 && (!s.hasRules || s.namedAsHeader || !s.includes)
}

// heads reports whether a part shows that the script is its header. The less
// the script looks like one, the better its requires must fit.
func (s *looseScript) heads(part *looseScript) bool {
	switch {
	case !s.hasRules && (s.namedAsHeader || s.namedAsFirst || filepath.Dir(s.path) == filepath.Dir(part.path)):
		return true
	case !s.includes && len(part.missing) > 0 &&
		(s.namedAsFirst || part.inFolderOfParts && filepath.Dir(filepath.Dir(part.path)) == filepath.Dir(s.path)):
		return true
	case !s.hasRules || s.namedAsHeader:
		return s.supplies(part)
	}
	return overlap(s.unused, part.missing)
}

// supplies reports whether the script requires something that another lacks.
func (s *looseScript) supplies(other *looseScript) bool { return overlap(s.required, other.missing) }

func overlap(a, b []string) bool {
	return slices.ContainsFunc(a, func(name string) bool { return slices.Contains(b, name) })
}
