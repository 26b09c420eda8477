package assist

import (
	"slices"
	"strings"

	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/lsp/tolerant"
	"github.com/sievexml/sievexml/sieve"
)

// Help says what a command, test or tag is. It holds none of the user's text.
type Help struct {
	sieve.Span
	Usage string
	spec.Description
	// Capability is the extension that it belongs to, or "".
	Capability string
}

// Hover returns the help for the word at an offset.
func (f *Filter) Hover(offset int) (help Help, ok bool) {
	call := f.CallAt(offset)
	if call == nil || f.specOf(call) == nil {
		return Help{}, false
	}
	s := f.specOf(call)
	if tolerant.Covers(call.NameSpan, offset) {
		return Help{call.NameSpan, f.usage(s, call.IsTest, true), s.Describe(), s.Capability}, true
	}
	_, arg := call.ArgAt(offset)
	if tag := s.Tag(arg.Value); arg.Kind == sieve.Tag && tag != nil {
		return Help{arg.Span, tagUsage(tag), s.DescribeTag(tag), tag.Capability}, true
	}
	return Help{}, false
}

// usage shows how a command or test is written, in the notation of RFC 5228 §1.1.
// With tags, it has those that the server knows, and several lines if they are many.
func (f *Filter) usage(s *spec.Spec, isTest, withTags bool) string {
	words := []string{s.Name}
	if withTags {
		words = append(words, f.tagChoices(s)...)
	}
	for _, param := range s.Params {
		words = append(words, paramUsage(param))
	}
	switch s.Takes {
	case spec.OneTest:
		words = append(words, "<test>")
	case spec.TestList:
		words = append(words, "(<test>, ...)")
	}
	if s.Block {
		words = append(words, "{ ... }")
	} else if !isTest {
		words[len(words)-1] += ";"
	}
	if !withTags {
		return strings.Join(words, " ")
	}
	return wrap(words)
}

// tagChoices returns a word for each tag, or for each group of tags that exclude one another.
func (f *Filter) tagChoices(s *spec.Spec) (words []string) {
	tags := slices.DeleteFunc(slices.Clone(s.Tags), func(tag spec.Tag) bool {
		return tag.Capability != s.Capability && tag.Capability != "" && !f.Server.Has(tag.Capability) ||
			slices.Contains(f.Server.Lacks, ":"+tag.Name)
	})
	for len(tags) > 0 {
		first := tags[0]
		var choices []string
		tags = slices.DeleteFunc(tags, func(tag spec.Tag) bool {
			together := tag.Name == first.Name || tag.Group != "" && tag.Group == first.Group
			if together {
				choices = append(choices, tagUsage(&tag))
			}
			return together
		})
		if word := strings.Join(choices, " / "); first.Group != "" && first.Group == s.NeedsGroup {
			words = append(words, "<"+word+">")
		} else {
			words = append(words, "["+word+"]")
		}
	}
	return words
}

func tagUsage(tag *spec.Tag) string {
	if tag.Value.Type == spec.None {
		return ":" + tag.Name
	}
	return ":" + tag.Name + " " + paramUsage(tag.Value)
}

func paramUsage(param spec.Param) string {
	kind := "string"
	switch param.Type {
	case spec.List:
		kind = "string-list"
	case spec.Number:
		kind = "number"
	}
	if param.Optional {
		return "[<" + param.Name + ": " + kind + ">]"
	}
	return "<" + param.Name + ": " + kind + ">"
}

func wrap(words []string) string {
	const width = 80
	lines := []string{words[0]}
	for _, word := range words[1:] {
		if last := len(lines) - 1; len(lines[last])+len(word) < width {
			lines[last] += " " + word
		} else {
			lines = append(lines, "    "+word)
		}
	}
	return strings.Join(lines, "\n")
}
