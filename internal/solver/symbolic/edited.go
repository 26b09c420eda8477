package symbolic

// This file models the common header edits, for examples only. A proof treats an edited field as unknown.

import (
	"strings"

	"github.com/sievexml/sievexml/internal/interp"
	"github.com/sievexml/sievexml/internal/lang/sema"
	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/mail/address"
	"github.com/sievexml/sievexml/internal/mail/message"
	"github.com/sievexml/sievexml/internal/solver/condition"
	"github.com/sievexml/sievexml/internal/solver/sat"
	"github.com/sievexml/sievexml/internal/text/strutil"
)

// fieldDeleted, followed by a field name, is the entry in state.happened saying that the original fields of that name were deleted.
const fieldDeleted = "deleted field "

func (x *run) followEdit(n *sema.Node, where string) {
	name := strutil.LowerASCII(x.text(n, n.Params[0]))
	if n.Name == "addheader" {
		x.addField(n, name, where)
		return
	} else if name == "received" || name == "auto-submitted" { // RFC 5293 §6
		return
	}
	deletion := x.deletions.cell(x.spell(n))
	x.set(deletion, cellValue{truth: x.Or(deletion.truth, x.findsField(n, name))})
	x.note(where, sat.True)
	if n.Params[1] == nil && n.Tag("index") == nil {
		x.note(fieldDeleted+name, sat.True)
		for _, c := range x.addedFields(name) {
			x.setTruth(c, sat.False)
		}
	}
}

// maxNeighbours bounds the number of earlier added fields whose order relative to a new field is recorded.
const maxNeighbours = 16

func (x *run) addField(n *sema.Node, name, where string) {
	field := x.added.cell(name + ":" + x.text(n, n.Params[1]))
	for _, earlier := range x.added.live[max(0, len(x.added.live)-maxNeighbours):] {
		x.effect(joinParts("adds after", earlier.name, field.name), earlier.truth)
	}
	x.effect(x.spell(n), sat.True)
	x.setTruth(field, sat.True)
	x.note(where, sat.True)
}

// findsField returns the condition that a deleteheader matches a field of the original message.
func (x *run) findsField(n *sema.Node, name string) sat.Formula {
	if !address.IsFieldName(name) {
		return sat.False
	}
	of, index := condition.Subject{Kind: condition.Header, Name: name}, min(n.TagValue("index").Number(), maxIndex)
	finds := x.And(x.has(fieldDeleted+name).Not(), x.AtLeast(of, max(1, index)))
	if n.Params[1] == nil {
		return finds
	}
	of.Index = int(index)
	if n.Tag("last") != nil {
		of.Index = -of.Index
	}
	return x.And(finds, x.compare(x.matcher(n), of, "", x.keys(n)))
}

func (x *run) addedFields(name string) (fields []*cell) {
	x.steps.Spend(len(x.added.live))
	for _, c := range x.added.live {
		if strings.HasPrefix(c.name, name+":") && c.truth != sat.False {
			fields = append(fields, c)
		}
	}
	return fields
}

// afterEdits returns the result of a test on the edited message, given its result on the original message.
func (x *run) afterEdits(n *sema.Node, before result) result {
	x.opaque("it reads what the filter has edited")
	if n.Name == "size" || n.Name == "body" || n.MatchType() == "count" || n.Tag("index") != nil || n.Tag("mime") != nil {
		return before
	}
	r, all := result{sat.False, before.ifTrue, before.ifFalse}, sat.True
	for i, name := range x.texts(n, n.Params[0]) {
		narrow := *n
		narrow.Params = append([]sema.Value{n.Params[0][i : i+1]}, n.Params[1:]...)
		one := x.And(x.has(fieldDeleted+strutil.LowerASCII(name)).Not(), x.testVersion(&narrow, "").holds)
		for _, field := range x.addedFields(strutil.LowerASCII(name)) {
			text := field.name[len(name)+1:]
			takes := x.And(field.truth, x.takesAdded(&narrow, name, text))
			one = x.Or(one, takes)
			if x.matches != nil && setsMatches(n) && n.Name == "header" {
				r.ifTrue = choose(takes, x.captureOf(n, x.computed(text), "", field.name), r.ifTrue)
			}
		}
		r.holds, all = x.Or(r.holds, one), x.And(all, one)
	}
	if n.Name == "exists" {
		r.holds = all
	}
	return r
}

// takesAdded returns the condition that a test of one name is true of a field that the filter has added.
func (x *run) takesAdded(n *sema.Node, name, text string) (holds sat.Formula) {
	switch {
	case n.Name == "exists":
		return sat.True
	case n.Name == "header":
		return x.compareText(n, strings.TrimSpace(text), x.keys(n))
	case n.Name == "address" && isConstant(text):
		for _, mailbox := range message.NewField(name, text).Addresses() {
			if part, ok := interp.AddressPart(mailbox, n.TagInGroup(spec.AddressPart, "all"), "+"); ok {
				holds = x.Or(holds, x.compareText(n, part, x.keys(n)))
			}
		}
	}
	return holds
}
