package libxml

// #include "glue.h"
import "C"

import (
	"runtime/cgo"
	"strconv"
	"strings"
	"unsafe"

	"github.com/sievexml/sievexml/internal/text/strutil"
)

// A Loader answers a stylesheet's request for a document, by xsl:import,
// xsl:include or document(). It returns the UTF-8 text, and the URL against
// which that text's own references resolve.
type Loader func(url string) (text, base string, err error)

//export sxLoad
func sxLoad(handle C.uintptr_t, url *C.char, text, base **C.char) C.int {
	content, at, err := cgo.Handle(handle).Value().(Loader)(C.GoString(url))
	if err != nil {
		*text = C.CString(err.Error())
		return -1
	}
	*text, *base = C.CString(content), C.CString(at)
	return C.int(len(content))
}

// A Stylesheet is compiled XSLT 1.0, with EXSLT.
type Stylesheet struct {
	perThread *perThread[C.xsltStylesheetPtr]
	keepSpace []elementName
}

type elementName struct{ namespace, local string }

func runWithLoader(load Loader, do func(job *C.sx_job)) Errors {
	handle := cgo.NewHandle(load)
	defer handle.Delete()
	return joinMessages(run(func(job *C.sx_job) {
		job.loader = C.uintptr_t(handle)
		do(job)
	}))
}

// CompileStylesheet loads and compiles a stylesheet. It is nil if that fails.
func CompileStylesheet(url string, load Loader) (*Stylesheet, Errors) {
	// Further copies are compiled from the same texts, whatever becomes of the files.
	type answer struct {
		text, base string
		err        error
	}
	answers := map[string]answer{}
	first, errors := compileStylesheet(url, func(url string) (string, string, error) {
		text, base, err := load(url)
		answers[url] = answer{text, base, err}
		return text, base, err
	})
	if first == nil {
		return nil, errors
	}
	replay := func(url string) (string, string, error) {
		a := answers[url]
		return a.text, a.base, a.err
	}
	style := &Stylesheet{}
	style.perThread = newPerThread(first, func() (C.xsltStylesheetPtr, Errors) {
		c, errors := compileStylesheet(url, replay)
		if c != nil {
			for _, name := range style.keepSpace {
				keepSpace(c, name)
			}
		}
		return c, errors
	}, func(c C.xsltStylesheetPtr) { C.xsltFreeStylesheet(c) })
	return style, errors
}

func compileStylesheet(url string, load Loader) (style C.xsltStylesheetPtr, errors Errors) {
	curl := C.CString(url)
	defer C.free(unsafe.Pointer(curl))
	errors = runWithLoader(load, func(job *C.sx_job) { style = C.sx_xslt_compile(job, curl) })
	return style, errors
}

// Method says how a result was written.
type Method int

// The methods. The first three are those of xsl:output.
const (
	AsXML  Method = C.SX_AS_XML
	AsHTML Method = C.SX_AS_HTML
	AsText Method = C.SX_AS_TEXT
	// AsTree is UTF-8 XML with no white space added, whatever xsl:output asks for.
	AsTree Method = C.SX_AS_TREE
	// Failed stands for no result.
	Failed Method = C.SX_FAILED
)

// Apply returns the result as xsl:output asks for it. The params are pairs of
// name and text. xsl:strip-space removes text from doc itself.
func (s *Stylesheet) Apply(doc *Document, params []string, load Loader) (out []byte, ok bool, errors Errors) {
	out, method, errors := s.Transform(doc, params, load, "")
	return out, method != Failed, errors
}

// Transform is Apply, except that XML whose root has the local name treeRoot is written [AsTree].
func (s *Stylesheet) Transform(doc *Document, params []string, load Loader, treeRoot string) (out []byte, method Method, errors Errors) {
	cparams, free := cStrings(params)
	defer free()
	root := C.CString(treeRoot)
	defer C.free(unsafe.Pointer(root))
	var result *C.xmlChar
	var size C.int
	errors = s.perThread.use(func(style C.xsltStylesheetPtr) Errors {
		return runWithLoader(load, func(job *C.sx_job) {
			method = Method(C.sx_xslt_apply(job, style, doc.parsed.doc, cparams, root, &result, &size))
		})
	})
	defer C.sx_free(unsafe.Pointer(result))
	return C.GoBytes(unsafe.Pointer(result), size), method, errors
}

// KeepSpace shields the elements of a name from xsl:strip-space. It must come before the stylesheet's first use.
func (s *Stylesheet) KeepSpace(namespace, name string) {
	s.keepSpace = append(s.keepSpace, elementName{namespace, name})
	first := <-s.perThread.idle
	keepSpace(first.c, elementName{namespace, name})
	s.perThread.idle <- first
}

func keepSpace(style C.xsltStylesheetPtr, name elementName) {
	namespace, local := C.CString(name.namespace), C.CString(name.local)
	defer C.free(unsafe.Pointer(namespace))
	defer C.free(unsafe.Pointer(local))
	C.sx_xslt_keep_space(style, namespace, local)
}

// errorContext matches the line that xsltPrintErrorContext prints before an error.
var errorContext = strutil.LazyRegexp(
	`^(?:runtime error|compilation error|error)(?:: (?:file (.*?)(?: line (\d+))?)?(?: ?element \S+)?)?\n$`)

// joinMessages joins the pieces that libxslt prints into errors and messages.
func joinMessages(pieces Errors) Errors {
	var whole Errors
	var context *Error
	for _, piece := range pieces {
		piece.Node = Node{}
		if piece.Level == printed {
			if match := errorContext().FindStringSubmatch(piece.Message); match != nil {
				line, _ := strconv.Atoi(match[2])
				context = &Error{File: match[1], Line: line}
				continue
			}
			piece.Level = Recoverable
		}
		if context != nil {
			piece.Level = Recoverable
			if context.File != "" {
				piece.File, piece.Line = context.File, context.Line
			}
		}
		context = nil
		piece.Message = strings.TrimSpace(piece.Message)
		if piece.Message != "" {
			whole = append(whole, piece)
		}
	}
	return whole
}
