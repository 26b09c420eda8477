package xmlform

import (
	"github.com/sievexml/sievexml/internal/parse"
)

// isControl follows RFC 5784 §4, whose examples add elsif and else to its list.
func isControl(name string) bool {
	return parse.NeedsBlock(name) || name == "stop" || name == "require" || name == "break"
}

// CommandElement returns the element that [Encode] writes for a command of a name.
func CommandElement(name string) string {
	if isControl(name) {
		return "control"
	}
	return "action"
}
