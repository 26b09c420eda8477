package email_test

import (
	"strings"
	"testing"

	"github.com/sievexml/sievexml/email"
	"github.com/sievexml/sievexml/validate"
)

const (
	root = `<Message xmlns="urn:ietf:params:email-xml:" xmlns:h="urn:ietf:params:rfc822:" ` +
		`xmlns:hdr="urn:x-sievexml:header:" xmlns:x="urn:example:"`
	plain = `<content type="text/plain">Hi</content>`
	one   = `<Address><adrs>mailto:a@b</adrs></Address>`
)

// document puts its children on line 2.
func document(children string) string { return root + ">\n" + children + "</Message>" }

func to(address string) string {
	return document(`<h:to><Address><adrs>` + address + `</adrs></Address></h:to>` + plain)
}

func old(children string) string {
	return `<message xmlns="URN:IANA:message:rfc822:" content="#t">` + "\n" + children +
		`<message-content name="t" type="text/plain">Hi</message-content></message>`
}

// related puts the root on line 6, and its children on line 7.
func related(ref, children string, parts ...string) string {
	return "Content-Type: multipart/related; boundary=b; type=\"message/Email+XML\"\n\n--b\nContent-ID: <root>\n\n" +
		root + ` content="` + ref + "\">\n" + children + "</Message>\n--b\n" + strings.Join(parts, "\n--b\n") + "\n--b--\n"
}

// rootLast has no type=, so only the part that start= names shows what it is.
func rootLast(content string) string {
	return "Content-Type: multipart/related; boundary=b; start=\"<h>\"\n\n--b\nContent-ID: <a>\n\n" + content +
		"\n--b\nContent-Type: message/email+xml\nContent-ID: <h>\n\n" + root + " content='cid:a'/>\n--b--\n"
}

var documents = []struct {
	name, xml string
	mail      string // with LF for CRLF; "" if it is refused
	findings  string
	invalid   bool
}{
	{name: "upper-case URNs and a DOCTYPE", mail: "Subject: a\n\nHi", xml: `<!DOCTYPE e:Message SYSTEM "urn:ietf:params:xml:dtd:email-xml:">
		<e:Message xmlns:e="URN:ietf:params:email-xml:" xmlns="URN:IANA:namespace:rfc822:">` +
		`<subject>a</subject><e:content type="text/plain">Hi</e:content></e:Message>`},
	{name: "an entity of one part", xml: "Content-type: Message/Email+XML\n\n" + document(plain), mail: "\nHi"},
	{name: "copied with its indentation", xml: "\n   Content-type: Message/Email+XML\n   " + document("   "+plain), mail: "\nHi"},
	{name: "indented content", xml: document("<content type='text/plain'>\n    a\n\n      b\n  </content>"), mail: "\na\n\n  b\n"},
	{
		name: "markup", xml: document(`<content><p xmlns="">a &amp; b</p></content>`),
		mail: "Content-Type: text/xml\nMIME-Version: 1.0\n\n<p>a &amp; b</p>",
	},
	{
		name: "text beyond the field's charset",
		xml:  document(`<h:content-type>text/plain; charset=latin1</h:content-type><content type="text/plain" xml:lang="ru">я</content>`),
		mail: "Content-Type: text/plain; charset=utf-8\nContent-Language: ru\n" +
			"Content-Transfer-Encoding: quoted-printable\nMIME-Version: 1.0\n\n=D1=8F",
	},
	{
		name: "joining", xml: document(`<h:to>` + one + `</h:to><h:date>x</h:date><h:to><Group><name>G.</name></Group></h:to>` + plain),
		mail: "To: a@b, \"G.\":;\nDate: x\n\nHi",
	},
	{
		name: "two resendings", xml: document(`<h:resent-to>` + one + `</h:resent-to><h:resent-date>x</h:resent-date><h:resent-to>` +
			one + `</h:resent-to>` + plain),
		mail: "Resent-To: a@b\nResent-Date: x\nResent-To: a@b\n\nHi",
	},
	{name: "line breaks", xml: document("<h:subject>a&#13;&#10;Bcc: b\n\n c</h:subject>" + plain), mail: "Subject: a Bcc: b c\n\nHi"},
	{
		name: "text like an encoded word", xml: document("<h:subject>=?a?q?bcdefghijklmn?=</h:subject>" + plain),
		mail: "Subject: =?utf-8?Q?=3D=3Fa=3Fq=3Fbcdefghijklmn=3F=3D?=\n\nHi",
	},
	{
		name: "half of one", xml: document("<h:subject>=? abcdefgé</h:subject>" + plain),
		mail: "Subject: =?utf-8?Q?=3D=3F_abcdefg=C3=A9?=\n\nHi",
	},
	{name: "a line break in an address", xml: to("mailto:a@b%0D%0ABcc:c@d"), findings: "2:error:mail-address", invalid: true},
	{name: "a line break in a field's name", xml: document("<hdr:a_x000a_b/>" + plain), findings: "2:error:mail-structure", invalid: true},
	{
		name: "a line break in the type", xml: document(`<content type="text/plain&#10;Bcc: a@b"/>`),
		findings: "2:error:mail-content", invalid: true,
	},
	{name: "two addresses in one URI", xml: to("mailto:a@b,c@d"), findings: "2:error:mail-address", invalid: true},
	{name: "fields in a URI", xml: to("mailto:a@b?bcc=c@d"), findings: "2:error:mail-address", invalid: true},
	{name: "no scheme", xml: to("a@b"), mail: "To: a@b\n\nHi", findings: "2:warning:mail-address", invalid: true},
	{name: "im:", xml: to("im:a@b"), findings: "2:error:mail-address"},
	{
		name: "an unknown element", xml: document(`<x:a mustUnderstand="false"><x:b/></x:a>` + plain),
		mail: "\nHi", findings: "2:warning:mail-ignored",
	},
	{
		name: "a known one that must be understood", xml: document(`<h:subject mustUnderstand="true">a</h:subject>` + plain),
		mail: "Subject: a\n\nHi",
	},
	{name: "an unknown one", xml: document(`<x:a mustUnderstand="true"/>` + plain), findings: "2:error:mail-must-understand"},
	{
		name: "a misspelt field", xml: document(`<h:subjet>a</h:subjet>` + plain), mail: "Subjet: a\n\nHi",
		findings: "2:warning:mail-structure", invalid: true,
	},
	{name: "content first", xml: document(plain + "<h:subject/>"), findings: "2:error:mail-content", invalid: true},
	{name: "no content", xml: document(""), findings: "1:error:mail-content", invalid: true},
	{name: "both contents", xml: root + ` content="cid:a">` + plain + "</Message>", findings: "1:error:mail-content", invalid: true},
	{
		name: "a group in from", xml: document(`<h:from><Group><name>G</name></Group></h:from>` + plain),
		findings: "2:error:mail-address", invalid: true,
	},
	{
		name: "two addresses in an element", xml: document(`<h:to>` + one + one + `</h:to>` + plain),
		findings: "2:error:mail-address", invalid: true,
	},
	{name: "content elsewhere", xml: root + ` content="file:testdata/list.eml"/>`, findings: "1:error:mail-content"},
	{name: "cid: outside an entity", xml: root + ` content="cid:a"/>`, findings: "1:error:mail-content", invalid: true},
	{name: "cid: of no part", xml: related("cid:root", "", "Content-ID: <a>\n\nHi"), findings: "6:error:mail-content", invalid: true},
	{
		name: "a fault within an entity", xml: related("cid:a", "<h:to/>", "Content-ID: <a>\n\nHi"),
		findings: "7:error:mail-address", invalid: true,
	},
	{name: "an escaped cid:", xml: related("CID:a%2Fb", "", "Content-ID: <a/b>\n\nHi"), mail: "MIME-Version: 1.0\nContent-ID: <a/b>\n\nHi"},
	{
		name: "addresses of draft -00", xml: old(`<to>"B, A" &lt;mailto:a@b>, G: mailto:c@d, E &lt;mailto:e@f>;, mailto:g@h, None:;</to>`),
		mail: "To: \"B, A\" <a@b>, G: c@d, E <e@f>;, g@h, None:;\n\nHi",
	},
	{name: "seeNoEvil", xml: old(`<a xmlns="urn:example:" seeNoEvil="false"/>`), findings: "2:error:mail-must-understand"},
	{name: "too many fields", xml: document(strings.Repeat("<h:date/>", 20_001) + plain), findings: "1:error:limit", invalid: true},
	{
		name: "too many addresses as text", xml: old("<to>" + strings.Repeat("im:a,", 20_001) + "</to>"),
		findings: "2:error:limit", invalid: true,
	},
	{name: "too many parts", xml: related("cid:a", "", make([]string, 1000)...), findings: "1:error:limit", invalid: true},
	{name: "the name in section 3.3", xml: document(`<Message-content type="text/plain">Hi</Message-content>`), mail: "\nHi"},
	{
		name: "an Address without its namespace", xml: document(`<h:to><Address xmlns=""><adrs>mailto:a@b</adrs></Address></h:to>` + plain),
		mail: "To: a@b\n\nHi", findings: "2:warning:mail-structure 2:warning:mail-structure", invalid: true,
	},
	{
		name: "a start that names no part, and no last boundary",
		xml: strings.NewReplacer("boundary=b;", `boundary=b; start="<x>";`,
			"\n--b--\n", "").Replace(related("cid:a", "", "Content-ID: <a>\n\nHi")),
		mail: "MIME-Version: 1.0\nContent-ID: <a>\n\nHi", findings: "1:warning:mail-syntax 1:warning:mail-guess",
	},
	{
		name: "a type in the header and in the part",
		xml:  related("cid:a", "<h:content-type>a/b</h:content-type>", "Content-ID: <a>\n\nHi"),
		mail: "MIME-Version: 1.0\nContent-ID: <a>\n\nHi", findings: "7:warning:mail-ignored",
	},
	{
		name: "a file name beyond ASCII", xml: document(`<h:content-disposition>inline; filename="é"</h:content-disposition>` + plain),
		mail: "Content-Disposition: inline; filename*=utf-8''%C3%A9\n\nHi",
	},
	{name: "CRLF as references", xml: document(`<content type="text/plain">a&#13;&#10;b</content>`), mail: "\na\nb"},
	{
		name: "fields of a message in the part", xml: related("cid:a", "", "Content-ID: <a>\nBcc: c@d\nMIME-Version: 1.0\n\nHi"),
		mail: "MIME-Version: 1.0\nContent-ID: <a>\n\nHi", findings: "6:warning:mail-ignored",
	},
	{
		name: "the language of a part",
		xml:  strings.Replace(related("cid:a", "", "Content-ID: <a>\n\nHi"), " content=", ` xml:lang="de" content=`, 1),
		mail: "Content-Language: de\nMIME-Version: 1.0\nContent-ID: <a>\n\nHi",
	},
	{
		name: "a parameter in the type and in the field",
		xml:  document(`<h:content-type>text/plain; b=1; a=2</h:content-type><content type="text/plain; A*=latin1''%E9">Hi</content>`),
		mail: "Content-Type: text/plain; A*=latin1''%E9; b=1\nMIME-Version: 1.0\n\nHi",
	},
	{
		name:     "a type that can take no charset",
		xml:      document(`<h:content-type>text/plain (</h:content-type><content type="text/plain">é</content>`),
		mail:     "Content-Type: text/plain; charset=utf-8\nContent-Transfer-Encoding: quoted-printable\nMIME-Version: 1.0\n\n=C3=A9",
		findings: "2:warning:mail-ignored",
	},
	{
		name: "an open quote before an address", xml: document(`<hdr:to>"x</hdr:to><h:to>` + one + `</h:to>` + plain),
		mail: "To: \"x\nTo: a@b\n\nHi", findings: "2:warning:mail-address",
	},
	{
		name: "a name in Return-Path",
		xml:  document(`<h:return-path><Address><adrs>mailto:a@b</adrs><name>N</name></Address></h:return-path>` + plain),
		mail: "Return-Path: <a@b>\n\nHi", findings: "2:warning:mail-ignored",
	},
	{
		name: "an identifier too long for a line", xml: document("<h:message-id>" + strings.Repeat("a", 998) + "</h:message-id>" + plain),
		mail: "Message-ID:\n " + strings.Repeat("a", 998) + "\n\nHi", findings: "2:warning:mail-syntax",
	},
	{
		name: "a foreign attribute", xml: document(`<h:subject x:a="b">c</h:subject>` + plain),
		mail: "Subject: c\n\nHi", findings: "2:warning:mail-ignored",
	},
	{
		name: "elements in plain text", xml: document(`<content type="text/plain"><b xmlns=""/></content>`),
		mail: "\n<b/>", findings: "2:warning:mail-content",
	},
	{
		name: "parseType", xml: document(`<content parseType="Literal"><b xmlns=""/></content>`),
		mail: "Content-Type: text/xml\nMIME-Version: 1.0\n\n<b/>",
	},
	{
		name: "inherited xml:space",
		xml:  root + ` xml:space="preserve"><content type="text/plain">&#10; a</content></Message>`, mail: "\n\n a",
	},
	{
		name: "a cancelled language",
		xml:  root + ` xml:lang="en"><content type="text/plain" xml:lang="">Hi</content></Message>`, mail: "\nHi",
	},
	{name: "two senders as text", xml: old(`<sender>mailto:a@b, mailto:c@d</sender>`), findings: "2:error:mail-address", invalid: true},
	{
		name: "a second subject in our namespace", xml: document(`<h:subject/><hdr:subject/>` + plain),
		mail: "Subject:\nSubject:\n\nHi", findings: "2:warning:mail-structure",
	},
	{name: "two authors", xml: document(`<h:from>` + one + `</h:from><h:from>` + one + `</h:from>` + plain), mail: "From: a@b, a@b\n\nHi"},
	{name: "the root last", xml: rootLast("Hi"), mail: "MIME-Version: 1.0\nContent-ID: <a>\n\nHi"},
	{
		name: "the root after a long part", xml: rootLast(strings.Repeat("Hi\n", 30_000)),
		mail: "MIME-Version: 1.0\nContent-ID: <a>\n\n" + strings.Repeat("Hi\n", 30_000),
	},
	{
		name: "an entity with CR alone", xml: strings.ReplaceAll(rootLast("Hi"), "\n", "\r"),
		mail: "MIME-Version: 1.0\nContent-ID: <a>\n\nHi",
	},
	{name: "within RDF", xml: `<rdf:RDF` + rdfPrefix + `>` + document(plain) + `</rdf:RDF>`, mail: "\nHi"},
	{name: "draft -00 within other XML", xml: `<a><b>` + old("") + `</b></a>`, mail: "\nHi"},
	{
		name: "within a message of another kind",
		xml:  `<message xmlns="jabber:client"><body>` + strings.Repeat("x", 5000) + `</body>` + document(plain) + `</message>`,
		mail: "\nHi", findings: "1:warning:mail-ignored",
	},
	{
		name: "namespace, language and space from outside", mail: "Content-Language: de\n\n\n Hi",
		xml: `<a xmlns:e="urn:ietf:params:email-xml:" xml:lang="de" xml:space="preserve"><e:Message>` +
			`<e:content type="text/plain">&#10; Hi</e:content></e:Message></a>`,
	},
	{name: "a fault within other XML", xml: `<a>` + document(`<h:to/>`+plain) + `</a>`, findings: "2:error:mail-address", invalid: true},
	{name: "two messages", xml: `<a>` + document(plain) + document(plain) + `</a>`, findings: "2:error:mail-structure", invalid: true},
	{
		name: "a resource as content", xml: `<rdf:RDF` + rdfPrefix + `>` + document(`<content rdf:resource="cid:a"/>`) + `</rdf:RDF>`,
		findings: "1:error:mail-content", invalid: true,
	},
	{name: "a wrong fragment", xml: strings.Replace(old(""), "#t", "#u", 1), findings: "1:error:mail-content", invalid: true},
}

func TestDocuments(t *testing.T) {
	for _, c := range documents {
		t.Run(c.name, func(t *testing.T) {
			mail, findings := email.ToEML("d", []byte(c.xml))
			if strings.ReplaceAll(string(mail), "\r\n", "\n") != c.mail || places(findings) != c.findings {
				t.Errorf("got %v\n%s", findings, mail)
			}
			if faults := validate.Document("d", []byte(c.xml), validate.Both); faults.HasErrors() != c.invalid {
				t.Errorf("validation gives %v", faults)
			}
			checkUpgrade(t, []byte(c.xml))
		})
	}
}

func TestFurtherPartsStayWithTheContent(t *testing.T) {
	page, image := "Content-ID: <a>\nContent-Type: text/html\n\n<img src='cid:i'>", "Content-ID: <i>\n\npixels"
	inline := strings.Replace(related("", `<content type="text/html">&lt;img src='cid:i'></content>`, image), ` content=""`, "", 1)
	for _, xml := range []string{related("cid:a", "", image, page), inline} {
		mail, findings := email.ToEML("d", []byte(xml))
		_, rest, found := strings.Cut(string(mail), "<img src='cid:i'>")
		if findings != nil || !found || !strings.Contains(string(mail), `type="text/html"`) || !strings.Contains(rest, image) {
			t.Errorf("got %v\n%s", findings, mail)
		}
	}
}

func TestUpgradeKeepsCommentsAndExtensions(t *testing.T) {
	xml, _ := email.ToXML("d", []byte("<!--1-->"+
		old(`<!--2--><subject>a<!--3--></subject><x:a xmlns:x="urn:example:" b="c" seeNoEvil="false">d</x:a><!--4-->`)+"<!--5-->"))
	for _, want := range []string{
		"<!--1-->", "<!--2-->", "<!--3-->", "<!--4-->", "<!--5-->", `<x:a xmlns:x="urn:example:" b="c" mustUnderstand="true">d</x:a>`,
	} {
		if !strings.Contains(string(xml), want) {
			t.Errorf("%s is not in\n%s", want, xml)
		}
	}
}

func TestUpgradeKeepsTheLanguageOfAName(t *testing.T) {
	xml, _ := email.ToXML("d", []byte(document(`<h:to><Group xml:lang="de"><name>G</name></Group></h:to>`+plain)))
	if !strings.Contains(string(xml), `<emx:name xml:lang="de">G<`) {
		t.Errorf("got\n%s", xml)
	}
}

func TestExternalEntityIsNotRead(t *testing.T) {
	mail, findings := email.ToEML("d",
		[]byte(`<!DOCTYPE Message [<!ENTITY e SYSTEM "testdata/bodiless.eml">]>`+document("<content>&e;</content>")))
	if mail != nil || !findings.HasErrors() {
		t.Errorf("got %v\n%s", findings, mail)
	}
}
