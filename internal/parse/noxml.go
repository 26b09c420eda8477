package parse

import (
	"errors"
	"fmt"
	"strings"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/mail/mimecodec"
	"github.com/sievexml/sievexml/internal/text/source"
	"github.com/sievexml/sievexml/internal/text/strutil"
	"github.com/sievexml/sievexml/internal/text/textpos"
	"github.com/sievexml/sievexml/sieve"
)

// ErrNoXML is why [NoXML] refuses.
var ErrNoXML = errors.New("this build has no XML support, which needs cgo and libxml2")

// NoXML refuses XML, XPath policies and schemas, each with an error that says why.
var NoXML XMLSupport = noXML{}

type noXML struct{}

func cannotRead(name string) diag.List {
	return diag.List{textpos.NewFile(name, "").Errorf(0, 0, "xml-syntax", "cannot read this file: %v", ErrNoXML)}
}

func (noXML) ToUTF8(_, _ string) (string, bool) { return "", false }

func (noXML) Tree(file *source.File) (*sieve.Script, diag.List) { return nil, cannotRead(file.Name) }

func (noXML) Indent(file *source.File) (string, *sieve.Script, diag.List) {
	return "", nil, cannotRead(file.Name)
}

// IsMail takes all XML for Email+XML, since either is refused. It also finds the MIME entity around
// a document, which would otherwise pass for an ordinary message: that has no field but MIME's own.
func (noXML) IsMail(data []byte) bool {
	file, _ := source.Decode("", data, nil, nil)
	if file.XML {
		return true
	}
	fields := 0
	for line := range strings.Lines(strings.TrimSpace(file.Text)) {
		line = strutil.LowerASCII(strings.TrimSpace(line))
		if line == "" {
			break
		}
		if strings.HasPrefix(line, "content-") || strings.HasPrefix(line, "mime-version") {
			fields++
		} else if name, _, isField := strings.Cut(line, ":"); fields == 0 || isField && !strings.Contains(name, "=") {
			return false
		}
	}
	text := strutil.LowerASCII(file.Text)
	return strings.Contains(text, "message/email+xml") || strings.Contains(text, "message/rfc822+xml")
}

func (noXML) ComposeMail(name string, _ []byte) (*mimecodec.Composed, diag.List) {
	return nil, cannotRead(name)
}

func (noXML) CompileXPath(string, ...Prefix) (XPath, error) {
	return nil, fmt.Errorf("cannot use an XPath: %w", ErrNoXML)
}

func (noXML) CheckPolicies(policies []Policy, name string, _ *sieve.Script) (findings diag.List) {
	for _, p := range policies {
		findings = append(findings, textpos.NewFile(name, "").Errorf(0, 0, p.Name, "cannot run this policy: %v", ErrNoXML))
	}
	return findings
}

func (noXML) SchemaLoader() func([]string) (Schemas, error) {
	return func(paths []string) (Schemas, error) {
		if len(paths) > 0 {
			return nil, fmt.Errorf("cannot use the schema %s: %w", paths[0], ErrNoXML)
		}
		return noSchemas{}, nil
	}
}

type noSchemas struct{}

func (noSchemas) Check(string, []byte) diag.List { return nil }

func (noSchemas) CheckMail(name string, _ []byte) diag.List { return cannotRead(name) }
