package symbolic

import (
	"math"
	"slices"
	"strings"

	"github.com/sievexml/sievexml/internal/lang/match"
	"github.com/sievexml/sievexml/internal/lang/sema"
	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/mail/address"
	"github.com/sievexml/sievexml/internal/mail/message"
	"github.com/sievexml/sievexml/internal/solver/condition"
	"github.com/sievexml/sievexml/internal/solver/sat"
	"github.com/sievexml/sievexml/internal/text/strutil"
)

// An input is one thing that a test looks at.
type input struct {
	condition.Subject
	// exists is a precondition for the subject to have any value.
	exists sat.Formula
}

// messageTest models a test of the message. Where the filter has edited what the test reads, it tests the edited version.
func (x *run) messageTest(n *sema.Node) result {
	edited, readsParts := x.isEdited(n), n.Tag("mime") != nil || n.Name == "body"
	if readsParts {
		x.readParts()
	}
	r := x.testVersion(n, "")
	if x.mode == ForExamples && edited != sat.False {
		return x.afterEdits(n, r)
	} else if edited != sat.False {
		x.HidesExamples = true
		x.opaque("it reads what the filter has edited")
		version := x.editHistory
		if readsParts {
			version += x.partsHistory
		}
		other := x.testVersion(n, version)
		r.holds, r.ifTrue = x.If(edited, other.holds, r.holds), choose(edited, other.ifTrue, r.ifTrue)
	}
	return r
}

func (x *run) isEdited(n *sema.Node) sat.Formula {
	switch {
	case x.editHistory == "" && len(x.added.live)+len(x.deletions.live) == 0 || n.Name == "envelope" || n.Name == "currentdate":
		return sat.False
	case n.Name == "size" || n.Name == "body":
		return x.has(anyEdit)
	}
	edited := x.has(wideEdit)
	for _, name := range x.texts(n, n.Params[0]) {
		if !isConstant(name) {
			return x.has(anyEdit)
		}
		edited = x.Or(edited, x.has(fieldEdit+strutil.LowerASCII(name)))
	}
	if edited != x.has(anyEdit) && x.filter.Server().MayHaveQuirk(spec.EditsCutAtNUL) && !x.assumes(NoNULInHeader) {
		return x.has(anyEdit)
	}
	return edited
}

func (x *run) testVersion(n *sema.Node, version string) result {
	if n.Name == "size" {
		of, limit := condition.Subject{Kind: condition.Size, Version: version}, n.Params[0].Number()
		if n.Tag("over") == nil {
			return x.plainResult(x.AtLeast(of, limit).Not())
		}
		return x.plainResult(x.AtLeast(of, min(limit, math.MaxUint64-1)+1))
	}
	sources, part, ok := x.sourcesOf(n, version)
	holds := sat.False
	switch {
	case !ok:
	case n.Name == "exists":
		holds = sat.True
		for _, s := range sources {
			holds = x.And(holds, x.And(s.exists, x.AtLeast(s.Subject, 1)))
		}
	case n.MatchType() == "count":
		holds, ok = x.countSources(n, sources, version)
	default:
		keys := x.keys(n)
		for _, s := range sources {
			holds = x.Or(holds, x.And(s.exists, x.compare(x.matcher(n), s.Subject, part, keys)))
		}
	}
	if !ok {
		holds = x.unknown(n, "this form of the "+n.Name+" test is not understood", version)
		return x.withCapture(n, holds, func() *choice { return x.unknownCapture(x.spell(n), version, x.dialect()) })
	}
	return x.withCapture(n, holds, func() *choice {
		of := condition.Subject{Kind: condition.Computed}
		if len(sources) > 0 {
			of = sources[0].Subject
		}
		return x.captureOf(n, of, part, version)
	})
}

// sourcesOf returns the inputs of a test, and the address part or date part that it compares.
func (x *run) sourcesOf(n *sema.Node, version string) (sources []input, part string, ok bool) {
	switch n.Name {
	case "address", "envelope":
		part = n.TagInGroup(spec.AddressPart, "all")
	case "date", "currentdate":
		part = strutil.LowerASCII(x.text(n, n.Param(spec.DatePart)))
		if !slices.Contains(spec.DateParts, part) || n.MatchType() == "count" {
			return nil, "", isConstant(part) && n.MatchType() != "count"
		}
	}
	switch n.Name {
	case "body":
		sources, ok = x.bodySources(n, version)
	case "envelope":
		sources, ok = x.envelopeSources(n)
	case "currentdate":
		zone, known := x.zone(n)
		sources, ok = []input{{condition.Subject{Kind: condition.Now, Variant: zone}, sat.True}}, known
	default:
		sources, ok = x.fieldSources(n, version)
	}
	return sources, part, ok
}

func (x *run) zone(n *sema.Node) (zone string, ok bool) {
	zone = x.text(n, n.TagValue("zone"))
	if n.Tag("originalzone") != nil {
		return condition.OriginalZone, true
	}
	if n.Tag("zone") == nil || message.Zone(zone) != nil {
		return zone, true
	}
	x.HidesExamples = true // the interpreter falls back to the local zone if the zone is invalid
	return condition.LocalZone, x.mode == ForExamples
}

func (x *run) bodySources(n *sema.Node, version string) (sources []input, ok bool) {
	variants := []string{":" + n.TagInGroup(spec.Transform, "text")}
	if n.Tag("content") != nil {
		variants = x.texts(n, n.TagValue("content"))
	}
	for _, variant := range variants {
		if !isConstant(variant) || n.Tag("content") != nil && (variant == condition.BodyText || variant == condition.BodyRaw) {
			return nil, false
		}
		sources = append(sources,
			input{condition.Subject{Kind: condition.Body, Variant: strutil.LowerASCII(variant), Version: version}, sat.True})
	}
	holdsParts := func(variant string) bool {
		main, _, _ := strings.Cut(strutil.LowerASCII(variant), "/")
		return main == "" || main == "multipart" || main == "message"
	}
	hidesParts := len(variants) > 1 && slices.ContainsFunc(variants, holdsParts) && x.departs(spec.ContainerHidesParts)
	return sources, n.MatchType() != "count" && !hidesParts
}

func (x *run) envelopeSources(n *sema.Node) (sources []input, ok bool) {
	for _, name := range x.texts(n, n.Params[0]) {
		of := condition.Subject{Kind: condition.Envelope, Name: strutil.LowerASCII(name)}
		if of.Name != "from" && of.Name != "to" {
			if !isConstant(name) || of.Name == "notify" || n.Tag("zone") != nil || n.MatchType() == "count" {
				return nil, false
			}
			// A server may cut "auth" and "orcpt" into address parts, so each part is a setting of its own.
			of = condition.Subject{Kind: condition.Setting, Name: "envelope",
				Variant: of.Name, Version: n.TagInGroup(spec.AddressPart, "all")}
		}
		sources = append(sources, input{of, sat.True})
	}
	return sources, true
}

// maxIndex bounds the :index that is reasoned about.
const maxIndex = maxCount

func (x *run) fieldSources(n *sema.Node, version string) (sources []input, ok bool) {
	names, index := x.texts(n, n.Params[0]), n.TagValue("index").Number()
	inParts := n.Tag("anychild") != nil || n.TagInGroup("MIME option", "") != "" || n.Tag("mime") != nil && len(x.loops) > 0
	of := condition.Subject{Kind: condition.Header, Version: version}
	ok = true
	switch n.Name {
	case "address":
		of.Kind = condition.Addresses
		if x.filter.Server().HasQuirk(spec.EmptyGroupIsText) {
			of.Variant = "with empty groups"
		}
	case "date":
		of.Kind, index = condition.Date, max(index, 1)
		of.Variant, ok = x.zone(n)
		ok = ok && (!hasIndexBeforeZone(n) || !x.departs(spec.IndexBeforeZone))
	}
	ok = ok && (index == 0 || len(names) == 1 || !x.departs(spec.IndexPerName))
	if !ok || index > maxIndex || index > 0 && (inParts || n.MatchType() == "count") || slices.ContainsFunc(names, isSymbolic) {
		return nil, false
	}
	direction := 1
	if n.Tag("last") != nil && n.Tag("index") != nil {
		direction = -1
		slices.Reverse(names)
	}
	var earlier []counter // an index counts through the fields of all the names (RFC 5260 §6)
	for _, name := range names {
		of.Name = strutil.LowerASCII(name)
		fields := condition.Subject{Kind: condition.Header, Name: of.Name, Version: version}
		mayExist := sat.Constant(address.IsFieldName(name) || x.departs(spec.FindsOddFieldNames))
		count := func(least uint64) sat.Formula { return x.And(mayExist, x.AtLeast(fields, least)) }
		if inParts {
			more, known := x.mimeSources(n, fields)
			sources, ok = append(sources, more...), ok && known
		} else if index == 0 {
			sources = append(sources, input{of, count(1)})
		}
		for before := range index {
			atLeast, _ := x.atLeast(earlier, before)
			more, _ := x.atLeast(earlier, before+1)
			if exactly := x.And(atLeast, more.Not()); exactly != sat.False {
				of.Index = direction * int(index-before)
				sources = append(sources, input{of, x.And(exactly, count(index-before))})
			}
		}
		earlier = append(earlier, count)
	}
	return sources, ok
}

func hasIndexBeforeZone(n *sema.Node) bool {
	index := slices.IndexFunc(n.Tags, func(tag sema.Tagged) bool { return tag.Name == "index" })
	return index >= 0 && slices.ContainsFunc(n.Tags[index:], func(tag sema.Tagged) bool { return strings.HasSuffix(tag.Name, "zone") })
}

// mimeSources returns the inputs of a test with :mime (RFC 5703 §4).
func (x *run) mimeSources(n *sema.Node, fields condition.Subject) (sources []input, ok bool) {
	variants := []string{n.TagInGroup("MIME option", condition.MIMEField)}
	if params := n.TagValue("param"); params != nil {
		variants = x.texts(n, params)
		for i := range variants {
			variants[i] = condition.MIMEParam + variants[i]
		}
	}
	for _, variant := range variants {
		of := condition.Subject{Kind: condition.MIME, Name: fields.Name, Variant: variant, Version: fields.Version + x.dialect()}
		if n.Tag("anychild") != nil || len(x.loops) > 0 {
			of.Version += condition.AnyPart
		}
		sources = append(sources, input{of, sat.True})
	}
	isPlain := n.Name == "header" && n.MatchType() != "count" || n.Name == "exists"
	return sources, isPlain && x.values.isConstant() &&
		(len(variants) == 1 || !x.mayTakeEmpty(x.matcher(n), x.keys(n)) || x.follows(spec.AbsentParamIsEmpty) == sat.False)
}

func (x *run) countSources(n *sema.Node, sources []input, version string) (sat.Formula, bool) {
	var counters []counter
	for _, s := range sources {
		if s.Kind == condition.Envelope { // the null sender does not count (RFC 5231 §4.2)
			isNull, _ := x.Match(s.Subject, "all", condition.Matcher{Type: "is", Comparator: match.Octet}, []string{""})
			counters = append(counters, once(isNull.Not()))
			continue
		}
		if s.Kind == condition.Addresses && x.departs(spec.OwnOddAddresses) { // a malformed address may be counted, yet have no value
			s.View = "counted"
		}
		counters = append(counters, func(least uint64) sat.Formula { return x.And(s.exists, x.AtLeast(s.Subject, least)) })
	}
	return x.count(n, counters, x.keys(n), version)
}
