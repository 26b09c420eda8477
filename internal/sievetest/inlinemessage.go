package sievetest

import (
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/sievexml/sievexml/internal/limits"
	"github.com/sievexml/sievexml/internal/mail/address"
	"github.com/sievexml/sievexml/internal/mail/message"
	"github.com/sievexml/sievexml/internal/project/config"
	"github.com/sievexml/sievexml/internal/text/textpos"
)

// message returns the text of an inline message. It rejects YAML mistakes that would silently change the message, since a case could still
// pass on it.
func (p *parser) message(n *yaml.Node) string {
	var header, body string
	var sizeAt *yaml.Node
	p.Fields(n, config.Keys{
		"headers": func(n *yaml.Node) {
			if n.Kind == yaml.ScalarNode {
				header = p.headerText(n)
			} else {
				header = p.headerFields(n)
			}
		},
		"body": func(n *yaml.Node) {
			p.rejectAccidentalComment(n)
			body = p.scalar(n)
		},
		"size": func(n *yaml.Node) { sizeAt = n },
	}, "headers")
	if sizeAt != nil {
		return p.padded(message.CRLF(header+"\r\n"+body), sizeAt)
	}
	return header + "\r\n" + body
}

// padded fills a message up to the size that a node gives.
func (p *parser) padded(text string, n *yaml.Node) string {
	size, err := strconv.Atoi(p.Text(n))
	p.padding += max(size, 0)
	switch {
	case err != nil || size < len(text) || size > limits.FileSize:
		p.Errorf(n, "the size must be a number of bytes from %d, which the message has already, to %d", len(text), limits.FileSize)
	case p.padding > maxPadding:
		p.Errorf(n, "the sizes in this file add up to more than %d MiB; move some cases to another file", maxPadding>>20)
	default:
		return message.Pad(text, size)
	}
	return text
}

const maxPadding = 1 << 30

// rejectAccidentalComment reports a value such as Invoice #42, whose end YAML reads as a comment.
func (p *parser) rejectAccidentalComment(n *yaml.Node) {
	if comment := n.LineComment; n.Style == 0 && len(comment) > 1 && comment[1] != ' ' {
		p.Errorf(n, `YAML takes %q for a comment; put the value in quotes, or a space behind the "#"`, textpos.Truncate(comment))
	}
}

func (p *parser) headerText(n *yaml.Node) string {
	text := strings.TrimSpace(p.Text(n))
	if text != "" && (n.Style == 0 || n.Style&yaml.FoldedStyle != 0) {
		p.Errorf(n, `YAML joins these lines into one; write "headers: |", or a "Name: value" with its space on each line`)
		return ""
	}
	for line := range strings.Lines(text) {
		name, _, found := strings.Cut(line, ":")
		continues := line[0] == ' ' || line[0] == '\t'
		starts := found && address.IsFieldName(strings.TrimRight(name, " \t"))
		if strings.TrimSpace(line) == "" || !continues && !starts {
			p.Errorf(n, `%q is no header field; write a "Name: value" on each line, with no empty line between them`,
				textpos.Truncate(strings.TrimSpace(line)))
			break
		}
	}
	return text + "\n"
}

func (p *parser) headerFields(n *yaml.Node) string {
	var header message.Header
	p.Pairs(n, func(key, value *yaml.Node) {
		switch {
		case !address.IsFieldName(key.Value):
			p.Errorf(key, "%q is no name for a header field", key.Value)
		case key.Value == "body" || key.Value == "expect":
			p.Errorf(key, "%q is indented too far, and would be a header field", key.Value)
		case value.Style&yaml.FlowStyle != 0: // "Subject: [urgent]" would lose its brackets
			p.Errorf(value, `put a value that starts with a bracket in quotes; to repeat a field, give each value a line that starts with "-"`)
		case value.Tag == "!!null": // none, or the word null
			p.rejectAccidentalComment(key)
			header = append(header, message.NewField(key.Value, value.Value))
		default:
			for _, item := range p.List(value) {
				p.rejectAccidentalComment(item)
				header = append(header, message.NewField(key.Value, p.scalar(item)))
			}
		}
	})
	return header.String()
}
