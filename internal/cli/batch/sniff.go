package batch

import (
	"strings"

	"github.com/sievexml/sievexml/internal/fileutil"
	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/text/source"
	"github.com/sievexml/sievexml/internal/text/strutil"
)

// otherExtensions are not worth opening: they say what else a file is, or that it is a leftover copy.
var otherExtensions = []string{
	".md", ".rst", ".html", ".css", ".json", ".yaml", ".yml", ".toml", ".xml", ".xsl", ".eml", ".emlx", ".mbox", ".svtest", ".svbin",
	".c", ".h", ".cc", ".cpp", ".go", ".java", ".js", ".ts", ".php", ".pl", ".pm", ".py", ".rb", ".rs", ".lua", ".sh",
	".png", ".jpg", ".gif", ".svg", ".pdf", ".gz", ".zip", ".o", ".bak", ".orig", ".swp",
}

var (
	firstRequire = strutil.LazyRegexp(`(?i)^require\s*(\[[^;]*\]|"[^"]*")\s*;`)
	firstRule    = strutil.LazyRegexp(`(?i)^(?:(?:els)?if\s+(?:not\s+)*(?:(?:allof|anyof)\s*\(|true\s*\{|` +
		`(?:address|body|currentdate|date|envelope|environment|exists|hasflag|header|size|spamtest|string)\s+(?::[a-z]|"|\[\s*"))|` +
		`(?:addflag|fileinto|redirect|reject|set|vacation)\s+(?::[a-z]|"[^;]*";|text:)|(?:keep|discard)\s*;)`)
)

// looksLikeScript reports whether a file starts as a Sieve script does, whatever its name.
func looksLikeScript(path string) bool {
	if fileutil.HasExtension(path, otherExtensions...) || strings.HasSuffix(path, "~") {
		return false
	}
	head, err := fileutil.Input{Path: path}.Head(16 << 10)
	if err != nil {
		return false
	}
	file, _ := source.Decode(path, head, nil, nil) // the cut may fall inside a character
	text := withoutLeadingComments(file.Text)
	require := firstRequire().FindStringSubmatch(text)
	if require == nil {
		return firstRule().MatchString(text)
	}
	// Perl and Ruby have such a line too, but for other names.
	anyServer, _ := spec.NewServer("", nil)
	for name := range strings.SplitSeq(require[1], `"`) {
		if anyServer.Extension(name) != nil {
			return true
		}
	}
	return false
}

func withoutLeadingComments(text string) string {
	for {
		switch text = strings.TrimSpace(text); {
		case strings.HasPrefix(text, "#"):
			_, text, _ = strings.Cut(text, "\n")
		case strings.HasPrefix(text, "/*"):
			_, text, _ = strings.Cut(text[2:], "*/")
		default:
			return text
		}
	}
}
