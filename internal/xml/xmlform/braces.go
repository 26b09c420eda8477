package xmlform

// This file decides which commands have braces. The schemas cannot tell an empty
// block from none, and allow a displayblock in any command.

import (
	"github.com/sievexml/sievexml/internal/parse"
	"github.com/sievexml/sievexml/internal/xml/libxml"
)

// bracesAttribute marks the displayblock that keeps the mistake in a script's "keep { }".
const bracesAttribute = ` stands-for="braces"`

// StandsForBraces reports whether a command's first displayblock is only that mark.
func StandsForBraces(displayblock libxml.Node) bool {
	value, _ := displayblock.Attr("stands-for")
	return value == "braces" && displayblock.FirstElement().IsNil()
}

// DisplayblocksFollow reports whether a command has displayblocks that must follow its
// semicolon, because they hold no command and servers would refuse braces around them.
func DisplayblocksFollow(command libxml.Node) bool {
	found := false
	for child := range command.Elements() {
		switch ElementOf(child) {
		case "test", "control", "action":
			return false
		case "displayblock":
			if !found && StandsForBraces(child) || holdsCommand(child) {
				return false
			}
			found = true
		}
	}
	return found && parse.TakesNoBlock(NameOf(command))
}

func holdsCommand(displayblock libxml.Node) bool {
	for child := range displayblock.Elements() {
		element := ElementOf(child)
		if element == "control" || element == "action" || element == "displayblock" && holdsCommand(child) {
			return true
		}
	}
	return false
}
