package spec

// actions holds the registered extensions that mainly add commands and their tags.
func actions() []Extension {
	flags := list("flags", Flags)
	flagCommand := func(name string, does Trait) Spec {
		return Spec{Name: name, Does: does, Params: params(optional(variable(VariableSet)), flags)}
	}
	flagVariables := optional(variable(VariableRead))
	flagVariables.Type = List
	reason := params(text("reason", Text))
	editedHeader := text("header name", EditedHeader).as("name")
	subject := Tag{Name: "subject", Value: text("subject", Text)}
	from := Tag{Name: "from", Value: text("address", Address)}
	loopName := Tag{Name: "name", Value: literal(text("loop name", Text))}
	convert := Spec{Name: "convert", Does: EditsMessage, Params: params(
		text("source type", Text).as("from"), text("target type", Text).as("to"), list("parameters", Text),
	)}
	copying := on("vacation", "notify") // these take :fcc, and with it the tags of fileinto
	return []Extension{
		{Capability: "copy", Tags: []Tag{{Name: "copy", On: on("fileinto", "redirect", "pipe")}}}, // RFC 3894
		{Capability: "vacation", Commands: []Spec{{ // RFC 5230
			Name: "vacation", Does: Replies | Sends, Params: reason, Derived: on("reply", "to", "why"),
			Tags: []Tag{
				{Name: "days", Group: "period", Value: number("days")},
				subject,
				from,
				{Name: "addresses", Value: list("addresses", Text)},
				{Name: "mime"},
				{Name: "handle", Value: text("handle", Text)},
			},
		}}},
		{Capability: "vacation-seconds", Implies: on("vacation"), Tags: []Tag{ // RFC 6131
			{Name: "seconds", Group: "period", Value: number("seconds"), On: on("vacation")},
		}},
		{ // RFC 5232
			Capability: "imap4flags",
			Commands: []Spec{
				flagCommand("setflag", ReplacesFlags), flagCommand("addflag", AddsFlags), flagCommand("removeflag", RemovesFlags),
			},
			Tests: []Spec{{Name: "hasflag", Families: on(Compares), Params: params(flagVariables, list("flags", Key))}},
			Tags: []Tag{
				{Name: "flags", Value: flags, On: on("keep", "fileinto")},
				{Name: "flags", Value: flags, On: copying, With: "fcc"},
				{Name: "addflags", Value: flags, On: on("snooze")},
				{Name: "removeflags", Value: flags, On: on("snooze")},
			},
		},
		{Capability: "editheader", Commands: []Spec{ // RFC 5293
			{Name: "addheader", Does: EditsHeader, Params: params(editedHeader, text("value", HeaderValue)), Tags: []Tag{{Name: "last"}}},
			{
				Name: "deleteheader", Does: EditsHeader, Families: on(Compares),
				Params: params(editedHeader, optional(list("patterns", Key))),
				Tags: []Tag{{Name: "index", Value: Param{Name: "position", Type: Number, Holds: Position}},
					{Name: "last", With: "index"}},
			},
		}},
		// RFC 5429
		{Capability: "reject", Commands: []Spec{{Name: "reject", Does: Refuses, Params: reason}}},
		{Capability: "ereject", Commands: []Spec{{Name: "ereject", Does: Refuses, Params: reason}}},
		{ // RFC 5435 and 5436
			Capability: "enotify",
			Commands: []Spec{{Name: "notify", Does: Sends, Derived: on("send", "why"),
				Params: params(text("method", NotifyURI)), Tags: []Tag{
					{Name: "from", Value: text("sender", NotifyFrom)},
					{Name: "importance", Value: oneOf("importance", "1", "2", "3")},
					{Name: "options", Value: list("options", NotifyOption)},
					{Name: "message", Value: text("message", Text)},
				}}},
			Tests: []Spec{
				{Name: "valid_notify_method", Params: params(list("methods", Text))},
				comparing("notify_method_capability", text("method", Text), text("capability", Text)),
			},
			Tags: []Tag{{Name: "encodeurl", On: modified}},
		},
		{ // RFC 5490
			Capability: "mailbox",
			Tests:      []Spec{{Name: "mailboxexists", Params: params(list("mailboxes", Mailbox))}},
			Tags:       []Tag{{Name: "create", On: on("fileinto", "snooze")}, {Name: "create", On: copying, With: "fcc"}},
		},
		// RFC 5703
		{Capability: "foreverypart", Commands: []Spec{
			{Name: "foreverypart", Does: Loops, Block: true, Tags: []Tag{loopName}},
			{Name: "break", Does: Ends, InLoop: true, Tags: []Tag{loopName}},
		}},
		{Capability: "replace", Commands: []Spec{
			{Name: "replace", Does: EditsMessage | RemovesParts,
				Params: params(text("replacement", Text).as("text")), Tags: []Tag{{Name: "mime"}, subject, from}},
		}},
		{Capability: "enclose", Commands: []Spec{
			{Name: "enclose", Does: EditsMessage, Params: params(text("text", Text)),
				Tags: []Tag{subject, {Name: "headers", Value: list("headers", Text)}}},
		}},
		{Capability: "extracttext", Needs: on("variables", "foreverypart"), Commands: []Spec{{
			Name: "extracttext", Does: SetsVariable, InLoop: true, Params: params(variable(VariableSet)),
			Tags: []Tag{{Name: "first", Value: number("length")}},
		}}},
		// RFC 6009
		{Capability: "redirect-dsn", Tags: []Tag{
			{Name: "notify", Value: text("conditions", DeliveryReports), On: on("redirect")},
			{Name: "ret", Value: oneOf("part to return", "full", "hdrs"), On: on("redirect")},
		}},
		{Capability: "redirect-deliverby", Tags: []Tag{
			{Name: "bytimerelative", Group: "time limit", Value: number("seconds"), On: on("redirect")},
			{Name: "bytimeabsolute", Group: "time limit", Value: text("time", Text), On: on("redirect")},
			{Name: "bymode", Value: oneOf("mode", "notify", "return"), On: on("redirect")},
			{Name: "bytrace", On: on("redirect")},
		}},
		{Capability: "convert", Commands: []Spec{convert}, Tests: []Spec{convert}}, // RFC 6558
		{Capability: "include", Namespace: "global", Writable: true, Commands: []Spec{ // RFC 6609
			{Name: "include", Does: Includes, Params: params(literal(text("script name", ScriptName))), Tags: []Tag{
				{Name: "personal", Group: "location"}, {Name: "global", Group: "location"}, {Name: "once"}, {Name: "optional"},
			}},
			{Name: "return", Does: Ends},
			{Name: "global", Does: Declares, Needs: on("variables"), Params: params(literal(list("variable names", VariableDeclared)))},
		}},
		{ // RFC 8579
			Capability: "special-use",
			Tests: []Spec{{
				Name:   "specialuse_exists",
				Params: params(optional(text("mailbox", Mailbox)), list("special-use flags", SpecialUse)),
			}},
			Tags: []Tag{
				{Name: "specialuse", Group: "target", Value: text("special-use flag", SpecialUse), On: targeted},
				{Name: "specialuse", Group: "target", Value: text("special-use flag", SpecialUse), On: copying, With: "fcc"},
			},
		},
		{Capability: "fcc", Tags: []Tag{{Name: "fcc", Value: text("mailbox", Mailbox), On: copying}}}, // RFC 8580
		{ // RFC 9042
			Capability: "mailboxid",
			Tests:      []Spec{{Name: "mailboxidexists", Params: params(list("mailbox ids", Text))}},
			Tags: []Tag{
				{Name: "mailboxid", Group: "target", Value: text("mailbox id", Text), On: targeted},
				{Name: "mailboxid", Group: "target", Value: text("mailbox id", Text), On: copying, With: "fcc"},
			},
		},
		{Capability: "processcalendar", Commands: []Spec{{Name: "processcalendar", Does: UpdatesCalendar, Tags: []Tag{ // RFC 9671
			{Name: "allowpublic"},
			{Name: "addresses", Value: list("addresses", Text)},
			{Name: "organizers", Value: Param{Name: "list name", Type: String, Holds: ListName, Needs: "extlists"}},
			{Name: "updatesonly", Group: "calendar"},
			{Name: "calendarid", Group: "calendar", Value: text("calendar id", Text)},
			{Name: "deletecancelled"},
			{Name: "outcome", Value: variable(VariableSet)},
			{Name: "reason", Value: variable(VariableSet)},
		}}}},
	}
}

// targeted lists the commands that can name their mailbox by its use or its id.
var targeted = on("fileinto", "snooze", "implicit_keep_target")

// VacationDays is how long a vacation without :days or :seconds waits before it answers a sender again (RFC 5230 §4.1).
const VacationDays = 7
