package main

// The exports that import reads, by their file extension.
const (
	gmailExport       spelling = ".gmail"
	thunderbirdExport spelling = ".dat"
)

var importCommands = []command{
	{"import from Gmail", []string{"import"}, gmailExport},
	{"import from Thunderbird", []string{"import"}, thunderbirdExport},
}

func asExports(gmail, thunderbird pattern) map[spelling]pattern {
	gmail.head = "<feed xmlns='http://www.w3.org/2005/Atom' xmlns:apps='http://schemas.google.com/apps/2006'>\n" + gmail.head
	gmail.tail += "</feed>\n"
	thunderbird.head = "version=\"9\"\n" + thunderbird.head
	return map[spelling]pattern{gmailExport: gmail, thunderbirdExport: thunderbird}
}

const thunderbirdMove = `name="Rule @@"
enabled="yes"
type="17"
action="Mark read"
action="Move to folder"
actionValue="imap://me@example.org/Folder@@"
`

var exportShapes = []shape{
	{name: "Many rules", units: 1000, patterns: asExports(
		pattern{unit: `<entry>
  <apps:property name='from' value='sender@@.a@example.com OR shop@@.example'/>
  <apps:property name='subject' value='order@@ -paid'/>
  <apps:property name='label' value='Folder@@'/>
  <apps:property name='shouldMarkAsRead' value='true'/>
  <apps:property name='shouldArchive' value='true'/>
</entry>
`},
		pattern{unit: thunderbirdMove + `condition="OR (from,is,sender@@.a@example.com) OR (subject,contains,order @@.)"` + "\n"})},
	{name: "Many rules switched off", units: 1000, findings: true, patterns: asExports(
		pattern{unit: "<entry><apps:property name='hasTheWord' value='label:l@@'/><apps:property name='shouldTrash' " +
			"value='true'/></entry>\n"},
		pattern{unit: thunderbirdMove + `condition="AND (subject,contains,order @@.) AND (from,is in ab,book)"` + "\n"})},
	{name: "One long list", units: 1000, patterns: asExports(
		pattern{"<entry><apps:property name='shouldTrash' value='true'/><apps:property name='from' value='a@example.com",
			" OR sender@@.a@example.com", "'/></entry>\n"},
		pattern{thunderbirdMove + `condition="OR (from,is,a@example.com)`, " OR (from,is,sender@@.a@example.com)", "\"\n"})},
}
