package spec

import "strings"

// matching holds the registered extensions that mainly add tests and ways to match.
func matching() []Extension {
	zone := Tag{Name: "zone", Value: text("zone", Zone), Group: "zone"}
	datePart := text("date part", DatePart)
	relation := literal(text("relation", Relation))
	indexed := on("header", "address", "date")
	inParts := on("header", "address", "exists")
	return []Extension{
		{Capability: "body", Tests: []Spec{comparing("body").with( // RFC 5173
			Tag{Name: "raw", Group: Transform},
			Tag{Name: "text", Group: Transform},
			Tag{Name: "content", Group: Transform, Value: list("content types", Text)},
		)}},
		{ // RFC 5183
			Capability: "environment",
			Tests:      []Spec{comparing("environment", text("item", EnvironmentItem))},
			Items:      []string{"domain", "host", "location", "name", "phase", "remote-host", "remote-ip", "version"},
		},
		{ // RFC 5229
			Capability: "variables", ChangesStrings: true,
			Commands: []Spec{{Name: "set", Does: SetsVariable, Params: params(variable(VariableSet), text("value", Text))}},
			Tests:    []Spec{comparing("string", list("source", Text))},
			Tags: []Tag{
				{Name: "lower", Group: "case", On: modified},
				{Name: "upper", Group: "case", On: modified},
				{Name: "lowerfirst", Group: "case of the first letter", On: modified},
				{Name: "upperfirst", Group: "case of the first letter", On: modified},
				{Name: "quotewildcard", Group: "quoting", On: modified},
				{Name: "length", On: modified},
			},
		},
		{Capability: "relational", Tags: []Tag{ // RFC 5231
			{Name: "value", Group: MatchType, Value: relation, On: on(Compares)},
			{Name: "count", Group: MatchType, Value: relation, On: on(Compares)},
		}},
		{Capability: "subaddress", Tags: []Tag{ // RFC 5233
			{Name: "user", Group: AddressPart, On: on(AddressParts)},
			{Name: "detail", Group: AddressPart, On: on(AddressParts)},
		}},
		// RFC 5235
		{Capability: "spamtest", Tests: []Spec{{Name: "spamtest", Families: on(Compares), Params: params(text("value", Key))}}},
		{Capability: "spamtestplus", Implies: on("spamtest"), Tags: []Tag{{Name: "percent", On: on("spamtest")}}},
		{Capability: "virustest", Tests: []Spec{{Name: "virustest", Families: on(Compares), Params: params(text("value", Key))}}},
		// RFC 5260
		{Capability: "date", Tests: []Spec{
			comparing("date", text("header name", HeaderName), datePart).with(zone, Tag{Name: "originalzone", Group: "zone"}),
			comparing("currentdate", datePart).with(zone),
		}},
		{Capability: "index", Tags: []Tag{
			{Name: "index", Value: Param{Name: "position", Type: Number, Holds: Position}, On: indexed},
			{Name: "last", With: "index", On: indexed},
		}},
		{ // RFC 5463
			Capability: "ihave",
			Commands:   []Spec{{Name: "error", Does: Ends, Params: params(text("message", Text))}},
			Tests:      []Spec{{Name: "ihave", Params: params(literal(list("capabilities", Capability)))}},
		},
		// RFC 5490
		{Capability: "mboxmetadata", Tests: []Spec{
			comparing("metadata", text("mailbox", Mailbox), text("annotation", Annotation)),
			{Name: "metadataexists", Params: params(text("mailbox", Mailbox), list("annotations", Annotation))},
		}},
		{Capability: "servermetadata", Tests: []Spec{
			comparing("servermetadata", text("annotation", Annotation)),
			{Name: "servermetadataexists", Params: params(list("annotations", Annotation))},
		}},
		{Capability: "mime", Tags: []Tag{ // RFC 5703
			{Name: "mime", On: inParts},
			{Name: "anychild", With: "mime", On: inParts},
			{Name: "type", Group: "MIME option", With: "mime", On: on("header")},
			{Name: "subtype", Group: "MIME option", With: "mime", On: on("header")},
			{Name: "contenttype", Group: "MIME option", With: "mime", On: on("header")},
			{Name: "param", Group: "MIME option", With: "mime", On: on("header"), Value: list("parameter names", Text)},
		}},
		// RFC 6009
		{Capability: "envelope-dsn", EnvelopeParts: []string{"notify", "orcpt", "ret", "envid"}},
		{
			Capability:    "envelope-deliverby",
			EnvelopeParts: []string{"bytimeabsolute", "bytimerelative", "bymode", "bytrace"},
			Tags:          []Tag{{Name: "zone", Value: zone.Value, On: on("envelope")}},
		},
		{ // RFC 6134
			Capability: "extlists",
			Tests:      []Spec{{Name: "valid_ext_list", Params: params(list("list names", Text))}},
			Tags:       []Tag{{Name: "list", Group: MatchType, On: on(Compares)}, {Name: "list", On: on("redirect")}},
		},
		{Capability: "imapsieve", Items: []string{ // RFC 6785
			"imap.user", "imap.email", "imap.cause", "imap.mailbox", "imap.changedflags",
		}},
		{Capability: "duplicate", Tests: []Spec{{Name: "duplicate", Tags: []Tag{ // RFC 7352
			{Name: "handle", Value: text("handle", Text)},
			{Name: "header", Group: "identifier", Value: text("header name", HeaderName)},
			{Name: "uniqueid", Group: "identifier", Value: text("identifier", Text)},
			{Name: "seconds", Value: number("timeout")},
			{Name: "last"},
		}}}},
		{Capability: "regex", Tags: []Tag{ // draft-ietf-sieve-regex
			{Name: "regex", Group: MatchType, On: on(Compares)},
			{Name: "quoteregex", Group: "quoting", On: modified},
		}},
	}
}

// modified lists the commands that take the modifiers of RFC 5229 §4.1.
var modified = on("set", "extracttext")

// IsIMAPItem reports whether an item of the environment is there only in IMAP.
func IsIMAPItem(name string) bool {
	return strings.HasPrefix(name, "imap.") || strings.HasPrefix(name, "vnd.dovecot.mailbox-")
}
