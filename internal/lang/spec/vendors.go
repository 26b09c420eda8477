package spec

// vendors holds the extensions of single servers, and drafts that servers still take.
func vendors() []Extension {
	program := params(text("program name", Program).as("program"), optional(list("arguments", ProgramArgument)))
	filter := Spec{Name: "filter", Does: RunsProgram | EditsMessage, Params: program}
	execute := Spec{Name: "execute", Does: RunsProgram, Params: program, Tags: []Tag{
		{Name: "input", Group: "input", Value: text("input", Text)},
		{Name: "pipe", Group: "input"},
		{Name: "output", Value: variable(VariableSet)},
	}}
	logged := params(text("message", Text).as("text"))
	flags := params(list("flags", Flags))
	priorities := []Tag{{Name: "low", Group: "priority"}, {Name: "normal", Group: "priority"}, {Name: "high", Group: "priority"}}
	pattern := text("pattern", Text)
	unit := oneOf("unit", "day", "minute", "second")
	return []Extension{
		{Capability: "imapflags", Successor: "imap4flags", Commands: []Spec{ // draft-melnikov-sieve-imapflags-04
			{Name: "setflag", Does: ReplacesFlags, Params: flags}, {Name: "addflag", Does: AddsFlags, Params: flags},
			{Name: "removeflag", Does: RemovesFlags, Params: flags},
			{Name: "mark", Does: AddsFlags}, {Name: "unmark", Does: RemovesFlags},
		}},
		{Capability: "notify", Successor: "enotify", Commands: []Spec{ // draft-martin-sieve-notify-01
			{Name: "notify", Does: Sends, Tags: append([]Tag{
				{Name: "method", Value: text("method", Text)},
				{Name: "id", Value: text("id", Text)},
				{Name: "options", Value: list("options", Text)},
				{Name: "message", Value: text("message", Text)},
			}, priorities...)},
			{Name: "denotify", Does: Withdraws, Tags: append([]Tag{
				{Name: "is", Group: MatchType, Value: pattern},
				{Name: "contains", Group: MatchType, Value: pattern},
				{Name: "matches", Group: MatchType, Value: pattern},
				{Name: "regex", Group: MatchType, Value: Param{Name: "pattern", Type: String, Needs: "regex"}},
			}, priorities...)},
		}},

		{Capability: "vnd.dovecot.pipe",
			Commands: []Spec{{Name: "pipe", Does: Forwards | RunsProgram, Params: program, Tags: []Tag{{Name: "try"}}}}},
		{Capability: "vnd.dovecot.filter", Commands: []Spec{filter}, Tests: []Spec{filter}},
		{Capability: "vnd.dovecot.execute", Commands: []Spec{execute}, Tests: []Spec{execute}},
		{Capability: "vnd.dovecot.debug", Commands: []Spec{{Name: "debug_log", Does: Logs, Params: logged}}},
		{
			Capability: "vnd.dovecot.environment", Implies: on("environment"), Namespace: "env",
			Items: []string{"vnd.dovecot.default-mailbox", "vnd.dovecot.username"},
		},
		{Capability: "vnd.dovecot.imapsieve", Implies: on("imapsieve"),
			Items: []string{"vnd.dovecot.mailbox-from", "vnd.dovecot.mailbox-to"}},
		{Capability: "vnd.dovecot.report", Commands: []Spec{{
			Name: "report", Does: Sends, Tags: []Tag{{Name: "headers_only"}},
			Params: params(text("feedback type", FeedbackType).as("type"), text("message", Text).as("text"), text("address", Address)),
		}}},

		{
			Capability: "vnd.proton.expire",
			Commands: []Spec{{Name: "expire", Does: SetsExpiry | Deletes, Params: params(unit, text("amount", Text))},
				{Name: "unexpire", Does: SetsExpiry}},
			Tests: []Spec{{Name: "hasexpiration"}, expiration(unit)},
		},
		{Capability: "vnd.proton.eval", Tags: []Tag{{Name: "eval", On: on("set")}}},

		{Capability: "vnd.cyrus.jmapquery", Aliases: on("x-cyrus-jmapquery"), Tests: []Spec{
			{Name: "jmapquery", Params: params(text("query", JSON))},
		}},
		{Capability: "vnd.cyrus.log", Aliases: on("x-cyrus-log"), Commands: []Spec{{Name: "log", Does: Logs, Params: logged}}},
		{Capability: "vnd.cyrus.snooze", Aliases: on("snooze", "x-cyrus-snooze"), Commands: []Spec{{
			Name: "snooze", Does: Stores, Params: params(list("times", TimeOfDay)), Tags: []Tag{
				{Name: "mailbox", Value: text("mailbox", Mailbox)},
				{Name: "weekdays", Value: Param{Name: "weekday", Type: List, OneOf: on("0", "1", "2", "3", "4", "5", "6")}},
				{Name: "tzid", Value: text("time zone", Text)},
			},
		}}},
		{Capability: "vnd.cyrus.imip", Commands: []Spec{{Name: "processimip", Does: UpdatesCalendar, Tags: []Tag{
			{Name: "invitesonly", Group: "kind"},
			{Name: "updatesonly", Group: "kind"},
			{Name: "deletecanceled"},
			{Name: "deletecancelled"},
			{Name: "calendarid", Value: text("calendar id", Text)},
			{Name: "outcome", Value: variable(VariableSet)},
			{Name: "errstr", Value: variable(VariableSet)},
			{Name: "reason", Value: variable(VariableSet)},
		}}}},
		{Capability: "vnd.cyrus.implicit_keep_target", Commands: []Spec{
			{Name: "implicit_keep_target", Does: SetsKeepTarget, Params: params(text("mailbox", Mailbox))},
		}},
	}
}

// expiration is Proton's test, whose documentation writes a relation as a tag of its own.
func expiration(unit Param) Spec {
	spec := comparing("expiration", unit)
	spec.Needs = on("comparator-i;ascii-numeric")
	for _, relation := range Relations {
		spec.Tags = append(spec.Tags, Tag{Name: relation, Group: MatchType})
	}
	return spec
}
