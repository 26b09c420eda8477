package mimecodec

import (
	"strings"

	"github.com/sievexml/sievexml/internal/limits"
)

// A Structure lists the problems in the nesting of a message's parts.
type Structure struct {
	// Unclosed holds the Content-Type of each multipart entity without a last boundary.
	Unclosed []Field
	// OverLimit is the first header that lies deeper than [limits.Nesting], or is longer
	// than [limits.HeaderSize], which TooLong then says.
	OverLimit *Span
	TooLong   bool
}

// A container is an entity that holds others.
type container struct {
	field    Field
	boundary string // "" for an enclosed message
	digest   bool
}

type structureChecker struct {
	Structure
	text       string
	containers []container
	open       map[string]int // by boundary: the outermost level that has it, plus 1
}

// CheckStructure walks all the parts of a message in one pass.
func CheckStructure(text string) Structure {
	s := structureChecker{text: text, open: map[string]int{}}
	for at := s.enter(0, false); at < len(text) && s.OverLimit == nil && len(s.open) > 0; {
		line := lineAt(text, at)
		at += len(line)
		mark, ok := boundaryText(line)
		if !ok {
			continue
		}
		if depth := s.open[mark]; depth > 0 {
			s.leave(depth, true)
			at = s.enter(at, s.containers[depth-1].digest)
		} else if boundary, last := strings.CutSuffix(mark, "--"); last && s.open[boundary] > 0 {
			depth := s.open[boundary]
			s.leave(depth, true)
			s.leave(depth-1, false)
		}
	}
	s.leave(0, s.OverLimit == nil)
	return s.Structure
}

// leave closes the containers nested deeper than depth. With unclosed, it records the multiparts among them as Unclosed.
func (s *structureChecker) leave(depth int, unclosed bool) {
	for _, l := range s.containers[depth:] {
		if s.open[l.boundary] > depth {
			delete(s.open, l.boundary)
		}
		if unclosed && l.boundary != "" {
			s.Unclosed = append(s.Unclosed, l.field)
		}
	}
	s.containers = s.containers[:depth]
}

// enter reads the header of an entity, and of each message that it directly encloses.
func (s *structureChecker) enter(at int, inDigest bool) int {
	for at < len(s.text) && !strings.HasPrefix(s.text[at:], "--") {
		s.TooLong = HeaderSize(s.text[at:]) > limits.HeaderSize
		if s.TooLong || len(s.containers) > limits.Nesting {
			s.OverLimit = &Span{at, at + len(trimLineEnding(lineAt(s.text, at)))}
			break
		}
		e := ParseEntity(s.text, at)
		field := e.Get("content-type")
		mediaType, parameters := MediaType(field.Value)
		boundary := strings.TrimRight(parameters["boundary"], " \t")
		at = e.BodyStart()
		if strings.HasPrefix(mediaType, "multipart/") && boundary != "" {
			s.containers = append(s.containers, container{field, boundary, mediaType == "multipart/digest"})
			if s.open[boundary] == 0 {
				s.open[boundary] = len(s.containers)
			}
			break
		}
		if mediaType != "message/rfc822" && mediaType != "message/global" && (mediaType != "" || !inDigest) {
			break
		}
		s.containers, inDigest = append(s.containers, container{}), false
	}
	return at
}
