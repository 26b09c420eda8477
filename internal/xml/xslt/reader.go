package xslt

import (
	"errors"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"strings"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/fileutil"
	"github.com/sievexml/sievexml/internal/parse"
	"github.com/sievexml/sievexml/internal/text/source"
	"github.com/sievexml/sievexml/internal/text/textpos"
	"github.com/sievexml/sievexml/internal/xml/libxml"
	"github.com/sievexml/sievexml/internal/xml/xmldoc"
	"github.com/sievexml/sievexml/internal/xml/xmlform"
)

// A reader hands a stylesheet the documents that it may have, during one compilation or run.
type reader struct {
	url        string                  // the stylesheet's
	folders    []string                // with links resolved
	files      map[string]*source.File // by URL
	pending    map[string][]byte       // what the caller has read already, by URL
	names      map[string]string       // what the caller calls those
	fileErrors diag.List               // of the files that were asked for
	paths      []string                // of the files that it has read itself
	inspect    func(*xmldoc.Doc)
}

func newReader() *reader {
	return &reader{files: map[string]*source.File{}, pending: map[string][]byte{}, names: map[string]string{}}
}

// allow opens a file's folder, and those below it. Standard input and pipes have none.
func (r *reader) allow(path string) {
	if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() && !strings.HasPrefix(path, "/dev/") {
		r.folders = append(r.folders, fileutil.Resolve(filepath.Dir(path)))
	}
}

// add makes a file known by its bytes, and returns its URL.
func (r *reader) add(path string, data []byte) string {
	at := xmldoc.FileURL(path)
	r.pending[at], r.names[at] = data, path
	return at
}

var errUnreadable = errors.New("cannot read the file")

// load is a [libxml.Loader].
func (r *reader) load(address string) (text, base string, err error) {
	name, data, base, err := r.fetch(address)
	if err != nil {
		return "", "", err
	}
	file, fileErrors := xmldoc.Decode(name, data, nil)
	r.files[base] = file
	switch {
	case fileErrors != nil:
	case r.inspect == nil && parse.IsScript(file): // document() gives a script as XML
		_, data, fileErrors = xmlform.EncodeFile(file)
		if !fileErrors.HasErrors() {
			return string(data), base, nil
		}
	default:
		fileErrors = r.checkSyntax(file)
	}
	if fileErrors != nil {
		r.fileErrors = append(r.fileErrors, fileErrors...)
		return "", "", errUnreadable
	}
	return textpos.LoneCRToLF(file.Text), base, nil
}

// checkSyntax parses what libxslt will parse again: only here do errors get their place and plain words.
func (r *reader) checkSyntax(file *source.File) diag.List {
	doc, findings := xmldoc.Parse(file, libxml.Expanded)
	if doc == nil {
		return findings
	}
	defer doc.Free()
	if r.inspect != nil {
		r.inspect(doc)
	}
	return doc.Undeclared
}

func (r *reader) fetch(address string) (name string, data []byte, base string, err error) {
	if strings.HasPrefix(address, scheme) {
		text, base, err := LoadBuiltin(address)
		return strings.Replace(base, "/", "", 1), []byte(text), base, err
	}
	parsed, err := url.Parse(address)
	if err != nil || !xmldoc.IsLocalURL(parsed) {
		return "", nil, "", fmt.Errorf("cannot read %s: a stylesheet reads only local files; save a copy beside it", address)
	}
	base = xmldoc.FileURL(parsed.Path)
	if data, ok := r.pending[base]; ok {
		return r.names[base], data, base, nil
	}
	r.paths = append(r.paths, parsed.Path)
	data, err = xmldoc.ReadLocal(parsed.Path, r.folders, "a stylesheet reads only in its own folder and the input's; move the file there")
	return xmldoc.DisplayName(parsed.Path), data, base, err
}
