// Package xmlvalid checks documents against RFC 5784's schemas. libxml2 gives the
// verdict; this package says in plain words what lies behind it.
package xmlvalid

import (
	"fmt"
	"strings"
	"sync"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/limits"
	"github.com/sievexml/sievexml/internal/text/source"
	"github.com/sievexml/sievexml/internal/xml/libxml"
	"github.com/sievexml/sievexml/internal/xml/xmldoc"
	"github.com/sievexml/sievexml/schemas"
)

// Namespace is the namespace of RFC 5784's elements.
const Namespace = "urn:ietf:params:xml:ns:sieve"

// A Set holds kinds of schema.
type Set int

// The sets of schemas.
const (
	XSD Set = 1 << iota
	RelaxNG
	Both = XSD | RelaxNG
)

// A Pair is the two schemas of one vocabulary, compiled on first use.
type Pair struct{ xsd, rng func() *libxml.Schema }

// relaxNGWindow is how many siblings the Relax NG check sees at once.
const relaxNGWindow = 32

// Both of RFC 5784's schemas allow libxml2 to be shown a document in part.
var (
	sieveSchemas = Pair{
		xsd: sync.OnceValue(func() *libxml.Schema { return mustCompile("sieve.xsd", libxml.CompileXSD).WithoutRepeats(repeats()) }),
		rng: sync.OnceValue(func() *libxml.Schema {
			return mustCompile("sieve.rng", libxml.CompileRelaxNG).WithoutRepeats(repeats()).InWindows(relaxNGWindow)
		}),
	}
	repeats = sync.OnceValue(func() *libxml.Repeats { return libxml.NewRepeats("displaydata", "str", "comment") })
)

func mustCompile(name string, compile func(string) (*libxml.Schema, error)) *libxml.Schema {
	text, err := schemas.FS.ReadFile(name)
	if err != nil {
		panic(err)
	}
	compiled, err := compile(string(text))
	if err != nil {
		panic(fmt.Sprintf("the embedded %s does not compile: %v", name, err))
	}
	return compiled
}

// Validate gives libxml2's verdict under one schema. It has findings if and
// only if the document is not valid.
func (p Pair) Validate(doc *xmldoc.Doc, one Set) diag.List {
	compiled := p.xsd
	if one == RelaxNG {
		expanded, findings := doc.WithEntities() // as xmllint does for this schema alone
		if expanded == nil {
			return findings
		}
		if expanded != doc {
			defer expanded.Free()
		}
		compiled, doc = p.rng, expanded
	}
	valid, errors := compiled().Validate(doc.Document)
	if valid {
		return nil
	}
	// Only the first is kept: libxml2 repeats an error for each ancestor.
	at := doc.Root()
	if len(errors) > 0 && !errors[0].Node.IsNil() {
		at = errors[0].Node
	}
	message := strings.ReplaceAll(errors.Error(), "{"+doc.Root().Namespace()+"}", "")
	return diag.List{doc.Finding(at, diag.Error, "schema", message)}
}

var indented = sync.OnceValue(func() libxml.Indented {
	return libxml.NewIndented(Namespace, "sieve", "control", "action", "test", "list", "preamble", "postamble", "displayblock")
})

// Parse reads a document of any kind. In a sieve it leaves out the white space
// between elements, which both schemas and Appendix D ignore.
func Parse(file *source.File, reading libxml.Reading) (*xmldoc.Doc, diag.List) {
	return xmldoc.ParseUnindented(file, reading, indented())
}

// Check returns the errors that the schemas find in a sieve document.
// It warns of elements that they accept, but that lack the namespace by mistake.
func Check(doc *xmldoc.Doc, schemas Set) diag.List {
	expanded := doc // what Relax NG sees
	if schemas&RelaxNG != 0 {
		var findings diag.List
		expanded, findings = doc.WithEntities()
		if expanded == nil {
			return findings
		}
		if expanded != doc {
			defer expanded.Free()
		}
	}
	if deep := checkDepth(expanded); deep != nil {
		return deep
	}
	findings := schemaErrors(doc, expanded, schemas)
	if schemas == RelaxNG || expanded != doc { // otherwise the XML Schema has refused them
		findings = appendAtNewPlaces(findings, missingNamespaces(expanded, diag.Warning))
	}
	findings.Sort()
	return findings
}

func schemaErrors(doc, expanded *xmldoc.Doc, schemas Set) diag.List {
	var rejecting Set
	seen := [...]*xmldoc.Doc{XSD: doc, RelaxNG: expanded}
	var libxmlErrors [len(seen)]diag.List
	for _, one := range []Set{XSD, RelaxNG} {
		if schemas&one != 0 {
			libxmlErrors[one] = validateSieve(seen[one], one)
			if libxmlErrors[one] != nil {
				rejecting |= one
			}
		}
	}
	if rejecting == 0 {
		return nil
	}
	violations := explain(doc)
	if expanded != doc {
		violations = merge(violations, explain(expanded))
	}
	var findings diag.List
	var explained Set
	for _, violation := range violations {
		if rejectedBy := violation.rejectedBy & rejecting; rejectedBy != 0 {
			explained |= rejectedBy
			violation.Message += rejectedBy.Alone(schemas)
			findings = append(findings, violation.Finding)
		}
	}
	for _, one := range []Set{XSD, RelaxNG} {
		if rejecting&^explained&one != 0 {
			libxmlErrors[one][0].Message += one.Alone(schemas)
			findings = append(findings, libxmlErrors[one]...)
		}
	}
	return findings
}

// merge joins the errors of two readings of a document, one for each schema.
func merge(forXSD, forRelaxNG []violation) []violation {
	var merged []violation
	index := map[diag.Finding]int{}
	add := func(violations []violation, one Set) {
		for _, f := range violations {
			at, known := index[f.Finding]
			if !known {
				at, index[f.Finding] = len(merged), len(merged)
				merged = append(merged, violation{Finding: f.Finding})
			}
			merged[at].rejectedBy |= f.rejectedBy & one
		}
	}
	add(forXSD, XSD)
	add(forRelaxNG, RelaxNG)
	return merged
}

// Alone returns words that say so if s is just one of the two schemas asked.
func (s Set) Alone(asked Set) string {
	switch {
	case asked != Both || s == Both:
		return ""
	case s == XSD:
		return " (only the XML Schema objects; Relax NG allows it)"
	}
	return " (only the Relax NG schema objects; the XML Schema allows it)"
}

// CheckEither returns nothing if the document is a sieve that at least one
// schema accepts, and otherwise its errors. It also refuses a command that has
// lost its namespace, which Relax NG takes for foreign markup.
func CheckEither(doc *xmldoc.Doc) diag.List {
	switch {
	case !IsSieve(doc):
	case ValidXSD(doc):
		return checkDepth(doc)
	case validateSieve(doc, RelaxNG) == nil:
		return append(checkDepth(doc), missingNamespaces(doc, diag.Error)...)
	}
	return Check(doc, Both)
}

// ValidXSD reports whether the XML Schema accepts the document.
func ValidXSD(doc *xmldoc.Doc) bool { return validateSieve(doc, XSD) == nil }

// IsSieve reports whether the document's root is RFC 5784's.
func IsSieve(doc *xmldoc.Doc) bool { return xmldoc.Is(doc.Root(), Namespace, "sieve") }

// checkDepth applies the limit that the Sieve parser has.
func checkDepth(doc *xmldoc.Doc) diag.List {
	var find func(parent libxml.Node, depth int) diag.List
	find = func(parent libxml.Node, depth int) diag.List {
		if depth > limits.Nesting {
			message := fmt.Sprintf("commands and tests are nested more than %d deep", limits.Nesting)
			return diag.List{doc.Finding(parent, diag.Error, "limit", message)}
		}
		for child := range parent.Elements() {
			var found diag.List
			if child.HasName("test") || child.HasName("action") || child.HasName("control") {
				found = find(child, depth+1)
			} else if child.HasName("displayblock") {
				found = find(child, depth)
			}
			if found != nil {
				return found
			}
		}
		return nil
	}
	return find(doc.Root(), 0)
}
