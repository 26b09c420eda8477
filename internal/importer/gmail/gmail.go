// Package gmail translates Gmail's mailFilters.xml.
//
// The conversion is stylesheets/gmail.xsl. XSLT 1.0 cannot well parse Gmail's search
// syntax, so this package first puts the test for each search into its property.
package gmail

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/sievexml/sievexml/diag"
	"github.com/sievexml/sievexml/internal/importer/rule"
	"github.com/sievexml/sievexml/internal/text/source"
	"github.com/sievexml/sievexml/internal/xml/libxml"
	"github.com/sievexml/sievexml/internal/xml/xmldoc"
	"github.com/sievexml/sievexml/internal/xml/xmlform"
	"github.com/sievexml/sievexml/internal/xml/xmlvalid"
	"github.com/sievexml/sievexml/internal/xml/xslt"
	"github.com/sievexml/sievexml/sieve"
)

const (
	atomNamespace = "http://www.w3.org/2005/Atom"
	appsNamespace = "http://schemas.google.com/apps/2006"
	// ownNamespace holds what this package and the stylesheet tell each other.
	ownNamespace = "urn:x-sievexml:import"
)

// Translate reads an export. It returns either a set or errors.
func Translate(file *source.File, options rule.Options) (*rule.Set, diag.List) {
	export, findings := xmldoc.Parse(file, libxml.Expanded)
	if export == nil {
		return nil, findings
	}
	defer export.Free()
	if len(export.Undeclared) > 0 {
		return nil, export.Undeclared
	}
	if !xmldoc.Is(export.Root(), atomNamespace, "feed") {
		return nil, diag.List{export.Finding(export.Root(), diag.Error, "syntax",
			"this is not Gmail's mailFilters.xml, whose root is feed in the namespace "+atomNamespace)}
	}
	if findings := checkLimits(export); findings != nil {
		return nil, findings
	}
	feed := prepare(export, options)
	export.Free() // the stylesheet can use its memory
	result, err := transform(feed.text, options)
	feed.text = nil
	if err != nil {
		return nil, diag.List{file.Errorf(0, 0, "limit", "cannot convert these filters: %v", err)}
	}
	defer result.Free()
	return feed.collect(result), nil
}

func transform(feed []byte, options rule.Options) (*xmldoc.Doc, error) {
	doc, errors := libxml.Parse("", string(feed), libxml.AsWritten)
	if doc == nil {
		return nil, errors
	}
	out, method, errors := xslt.Gmail().Transform(doc, []string{
		"separator", options.Separator, "trash", options.Trash, "archive", options.Archive,
		"copy", strconv.FormatBool(options.Server.Has("copy")), "create", strconv.FormatBool(options.Server.Has("mailbox")),
	}, xslt.LoadBuiltin, "sieve")
	doc.Free() // the result can use its memory
	if method == libxml.Failed {
		return nil, errors
	}
	result, findings := xmlvalid.Parse(source.FromText("", string(out)), libxml.AsWritten)
	if result == nil {
		return nil, fmt.Errorf("%s", findings[0].Message)
	}
	return result, nil
}

// collect takes the commands from the stylesheet's result, and gives its remarks to the rules.
func (f *feed) collect(result *xmldoc.Doc) *rule.Set {
	set := &rule.Set{Rules: f.rules, Origins: map[*sieve.Command]*rule.Rule{}}
	commands := xmlform.Decode(result).Commands
	var origin *rule.Rule
	for element := range result.Root().Elements() {
		switch {
		case xmldoc.Is(element, ownNamespace, "filter"):
			origin = f.rules[number(element)]
			for remark := range element.Elements() {
				origin.Remarks = append(origin.Remarks,
					rule.Remark{Span: f.places[number(remark)], Kind: rule.Kind(remark.Name()), Text: remark.Text()})
			}
		case element.HasName("control") || element.HasName("action"):
			command := commands[0]
			commands = commands[1:]
			tidyComments(command)
			f.restoreTests(&command.Call)
			if command.Name != "require" {
				set.Commands = append(set.Commands, command)
				set.Origins[command] = origin
			}
			origin = nil
		}
	}
	for _, text := range f.comments {
		set.Last = append(set.Last, rule.Comment("Comment: "+strings.Join(strings.Fields(text), " ")))
	}
	return set
}

func number(element libxml.Node) int {
	text, _ := element.Attr("n")
	n, _ := strconv.Atoi(text) // cannot fail: prepare wrote the number
	return n
}

// tidyComments removes the stylesheet's remarks, which decoding has turned into comments.
func tidyComments(command *sieve.Command) {
	command.Comments = slices.DeleteFunc(command.Comments, func(c sieve.Comment) bool { return xmlform.CommentForm(c) == xmlform.Foreign })
	for i, c := range command.Comments {
		if c.Place == sieve.Before {
			command.Comments[i] = rule.Comment(strings.TrimSpace(c.Text))
			command.Comments[i].BlankBefore = i == 0
		}
	}
}
