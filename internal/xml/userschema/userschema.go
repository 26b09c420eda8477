// Package userschema checks filters and Email+XML against a user's own XML Schema,
// Relax NG or Schematron. docs/validate.md describes what each of them checks.
package userschema

import (
	"fmt"
	"path/filepath"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/sievexml/sievexml/internal/text/strutil"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/fileutil"
	"github.com/sievexml/sievexml/internal/parse"
	"github.com/sievexml/sievexml/internal/xml/libxml"
	"github.com/sievexml/sievexml/internal/xml/xmldoc"
)

const rule = "schema"

// A Schema is compiled, and safe for concurrent use.
type Schema struct {
	// Name is what messages call the schema's file.
	Name string
	// AppliesTo says what the schema is about, as in `an element of the namespace "urn:u"`.
	AppliesTo string

	grammar  *grammar  // of an XML Schema or Relax NG
	patterns []pattern // of Schematron
	matched  atomic.Bool
}

// Matched reports whether the schema has applied to anything in the files checked so far.
func (s *Schema) Matched() bool { return s.matched.Load() }

// A violation is what a schema objects to at one element.
type violation struct {
	at       libxml.Node
	severity diag.Severity
	message  string
}

// A Cache compiles each schema once. Its zero value is ready, and safe for concurrent use.
type Cache struct{ compiled sync.Map }

// Load returns the schemas in the files, each once. The errors of a schema come
// as a [parse.Error], which is the same for every call.
func (c *Cache) Load(paths []string) (schemas []*Schema, err error) {
	for _, path := range paths {
		absolute, err := filepath.Abs(path)
		if err != nil {
			return nil, err
		}
		once, _ := c.compiled.LoadOrStore(absolute, sync.OnceValues(func() (*Schema, error) { return compile(absolute) }))
		s, err := once.(func() (*Schema, error))()
		if err != nil {
			return nil, err
		}
		if !slices.Contains(schemas, s) {
			schemas = append(schemas, s)
		}
	}
	return schemas, nil
}

func compile(path string) (*Schema, error) {
	s := &Schema{Name: xmldoc.DisplayName(path)}
	extension := strutil.LowerASCII(filepath.Ext(path))
	if extension == ".rnc" {
		return nil, fmt.Errorf(
			`%s is in Relax NG's compact syntax, which libxml2 does not read; convert it with "trang %[1]s %s.rng", and give the result`,
			s.Name, s.Name[:len(s.Name)-len(extension)])
	}
	if !slices.Contains([]string{".xsd", ".rng", ".sch"}, extension) {
		return nil, fmt.Errorf("cannot use %s as a schema: its name must end in .xsd (XML Schema), .rng (Relax NG) or .sch (Schematron)",
			s.Name)
	}
	path = fileutil.Resolve(path) // the includes of a linked schema are beside the real file
	r := &reader{folder: filepath.Dir(path), docs: map[string]*xmldoc.Doc{}}
	defer r.free()
	doc, err := r.open(path)
	if err != nil {
		return nil, err
	}
	if doc != nil {
		switch root := (element{doc.Root(), doc, path}); {
		case xmldoc.Is(root.Node, xsdNamespace, "schema"):
			r.compileXSD(s, root)
		case root.In(relaxNGNamespace):
			r.compileRelaxNG(s, root)
		case xmldoc.Is(root.Node, schematronNamespace, "schema"):
			r.compileSchematron(s, root)
		case root.In(oldSchematronNamespace):
			r.errorf(root, "Schematron 1.5 is not supported; write ISO Schematron, with xmlns=%q", schematronNamespace)
		default:
			r.errorf(root, "this is not a schema: its root must be <schema> in %q or %q, or a pattern in %q",
				xsdNamespace, schematronNamespace, relaxNGNamespace)
		}
	}
	if len(r.errors) > 0 {
		return nil, &parse.Error{Findings: sortedUnique(r.errors)}
	}
	return s, nil
}

// sortedUnique sorts findings, and drops those that repeat another.
func sortedUnique(findings diag.List) diag.List {
	seen := map[diag.Finding]bool{}
	findings = slices.DeleteFunc(findings, func(f diag.Finding) bool {
		repeated := seen[f]
		seen[f] = true
		return repeated
	})
	findings.Sort()
	return findings
}
