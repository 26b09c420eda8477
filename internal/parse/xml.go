package parse

import (
	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/mail/mimecodec"
	"github.com/sievexml/sievexml/internal/text/source"
	"github.com/sievexml/sievexml/sieve"
)

// XMLSupport is all that the pure packages need of libxml2. Package xmlsupport has the real one, and
// [NoXML] stands in where there is no cgo. Its methods are safe for concurrent use.
type XMLSupport interface {
	// ToUTF8 is the [source.Converter] for the encoding that an XML declaration names.
	ToUTF8(label, data string) (text string, ok bool)
	// Tree reads an XML sieve. It returns either a tree or errors.
	Tree(file *source.File) (*sieve.Script, diag.List)
	// Indent returns an XML sieve's text in the formatter's style, and its tree, which is nil after an error.
	Indent(file *source.File) (string, *sieve.Script, diag.List)
	// IsMail reports whether a file is Email+XML.
	IsMail(data []byte) bool
	// ComposeMail returns the RFC 5322 message that Email+XML stands for, or else errors.
	ComposeMail(name string, data []byte) (*mimecodec.Composed, diag.List)
	// CompileXPath compiles a policy's expression.
	CompileXPath(expression string, prefixes ...Prefix) (XPath, error)
	// CheckPolicies returns a finding for each place in a script that a policy selects.
	CheckPolicies(policies []Policy, name string, script *sieve.Script) diag.List
	// SchemaLoader returns a function that loads the user's schemas, and compiles each file once.
	SchemaLoader() func(paths []string) (Schemas, error)
}

// Schemas are some of the user's schemas, or none.
type Schemas interface {
	// Check returns what they object to in a filter or Email+XML. A file that cannot be parsed has no findings.
	Check(name string, data []byte) diag.List
	// CheckMail checks Email+XML against the draft's own schemas, and lets it use the types that these define.
	CheckMail(name string, data []byte) diag.List
}

// A Policy is a rule that is broken wherever its path selects a node in the XML form of a filter.
type Policy struct {
	// Name is the rule of its findings.
	Name     string
	Message  string
	Severity diag.Severity
	Path     XPath
}

// An XPath is a compiled expression, which only the [XMLSupport] that compiled it can run.
type XPath any

// A Prefix stands for a namespace in an XPath.
type Prefix struct{ Name, URI string }
