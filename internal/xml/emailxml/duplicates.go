package emailxml

import (
	"fmt"
	"slices"

	"github.com/sievexml/sievexml/diag"
)

// RFC 5322 §3.6 allows these once in a message, or once for each time that it was resent.
// Its other such fields hold a list, which the elements of their name make up together.
var (
	oncePerMessage   = []string{"date", "sender", "message-id", "in-reply-to", "references", "subject"}
	oncePerResending = []string{"resent-date", "resent-sender", "resent-message-id"}
)

func isSender(name string) bool { return name == "sender" || name == "resent-sender" }

func allowedOnce(name string) bool {
	return slices.Contains(oncePerMessage, name) || slices.Contains(oncePerResending, name)
}

// duplicateFields returns the elements that are one too many, and are not marked as separate.
func (m *Message) duplicateFields() (extra []*field) {
	resendings := 0 // at most: each has a Resent-From
	for _, f := range m.fields {
		if f.name == "resent-from" {
			resendings++
		}
	}
	counts := map[string]int{}
	for i := range m.fields {
		f := &m.fields[i]
		if !allowedOnce(f.name) {
			continue
		}
		counts[f.name]++
		allowed := 1
		if slices.Contains(oncePerResending, f.name) {
			allowed = max(1, resendings)
		}
		if counts[f.name] > allowed && f.form&separate == 0 {
			extra = append(extra, f)
		}
	}
	return extra
}

// checkDuplicates warns of a second Subject and the like, since stored copies of such
// mail have them without a mark. It refuses a second Sender.
func (r *xmlReader) checkDuplicates(m *Message) {
	storedList := r.mayBeStoredSenderList(m)
	for _, f := range m.duplicateFields() {
		severity, rule, scope := diag.Warning, ruleStructure, ""
		if isSender(f.name) {
			rule = ruleAddress
		}
		if f.name == "sender" && !storedList {
			severity = diag.Error
		}
		if slices.Contains(oncePerResending, f.name) {
			scope = " for each Resent-From"
		}
		r.add(findingAt(f.at, severity, rule, fmt.Sprintf(
			`a message has only one %s%s; remove this one, or to write a second field all the same, `+
				`give it the attribute form="separate" of the namespace %s`,
			capitalizeFieldName(f.name), scope, nsExtension)))
		if !isSender(f.name) { // addresses without the mark were one field
			f.form |= separate
		}
	}
}

// mayBeStoredSenderList reports whether the senders are as the first release wrote a Sender with
// several addresses: side by side, in an <emx:Message>. Saving a document anew changes neither.
func (r *xmlReader) mayBeStoredSenderList(m *Message) bool {
	for i, seen := 0, false; i < len(m.fields); i++ {
		if m.fields[i].name != "sender" {
			continue
		}
		if seen && m.fields[i].form&separate == 0 && m.fields[i-1].name != "sender" {
			return false
		}
		seen = true
	}
	return r.element.QName() == "emx:Message"
}
