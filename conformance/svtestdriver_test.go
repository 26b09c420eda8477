//go:build conformance

package conformance

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/sievexml/sievexml/internal/fileutil"
	"github.com/sievexml/sievexml/internal/interp"
	"github.com/sievexml/sievexml/internal/lang/include"
	"github.com/sievexml/sievexml/internal/lang/sema"
	"github.com/sievexml/sievexml/internal/lang/spec"
	"github.com/sievexml/sievexml/internal/mail/message"
)

// suiteExtension declares the commands and tests of Pigeonhole's suite.
func suiteExtension() spec.Extension {
	text, list := spec.Param{Name: "text", Type: spec.String}, spec.Param{Name: "list", Type: spec.List}
	number := spec.Param{Name: "number", Type: spec.Number}
	newSpec := func(name string, params ...spec.Param) spec.Spec {
		return spec.Spec{Name: name, Params: params}
	}
	with := func(s spec.Spec, tags ...spec.Tag) spec.Spec {
		s.Tags = tags
		return s
	}
	comparing := func(name string) spec.Spec {
		s := with(newSpec(name, list), spec.Tag{Name: "index", Value: number})
		s.Families = []string{spec.Compares}
		return s
	}
	selectMessage := with(newSpec("test_message", number), spec.Tag{Name: "smtp"}, spec.Tag{Name: "folder", Value: text})
	return spec.Extension{
		Capability: "vnd.dovecot.testsuite", Namespace: "tst",
		Implies: []string{"comparator-i;unicode-casemap"}, // newer Pigeonholes need no require for it
		Commands: []spec.Spec{
			{Name: "test", Params: []spec.Param{text}, Block: true},
			newSpec("test_fail", text), newSpec("test_set", text, text), newSpec("test_mailbox_create", text),
			newSpec("test_config_set", text, text), newSpec("test_config_unset", text),
			with(newSpec("test_config_reload"), spec.Tag{Name: "extension", Value: text}),
			with(newSpec("test_imap_metadata_set", text, text), spec.Tag{Name: "mailbox", Value: text}),
			newSpec("test_result_reset"), newSpec("test_result_print"), newSpec("test_message_print"),
			newSpec("test_binary_save", text), newSpec("test_binary_load", text), selectMessage,
		},
		Tests: []spec.Spec{
			newSpec("test_script_compile", text), with(newSpec("test_script_run"), spec.Tag{Name: "append_result"}),
			newSpec("test_multiscript", list), newSpec("test_result_execute"),
			comparing("test_error"), comparing("test_result_action"), selectMessage,
		},
	}
}

// A suiteTest is how one "test" block ended.
type suiteTest struct{ name, ending, failure string }

// A driver stands in for Pigeonhole's testsuite program, with mailboxes and an SMTP server in memory.
type driver struct {
	folder   string
	loader   interp.Loader
	settings *interp.Settings
	config   map[string]string
	tests    []*suiteTest
	current  *suiteTest

	message  *message.Message
	composed bool // the message at hand is one that only Dovecot could write
	script   *interp.Filter
	result   *interp.Result
	stored   map[string][]*message.Message
	sent     []sentMail
	// aboutErrors says that the condition at hand looks at Dovecot's error messages.
	aboutErrors bool
}

type sentMail struct {
	message  *message.Message // nil for one that Dovecot composes
	from, to string
}

func runSuiteFile(t *testing.T, path string) []*suiteTest {
	server, err := spec.NewServer("dovecot", strings.Fields(capabilities+" vnd.dovecot.testsuite extlists comparator-i;unicode-casemap"))
	if err != nil {
		t.Fatal(err)
	}
	server.Table = spec.NewTable(suiteExtension())
	folder := filepath.Dir(path)
	d := &driver{
		folder: folder, config: map[string]string{}, stored: map[string][]*message.Message{}, settings: &interp.Settings{Time: time.Now()},
		loader: interp.Loader{Server: server,
			Includes: &include.Resolver{Personal: folder + "/included", Global: folder + "/included-global"}},
	}
	for item, value := range map[string]string{"name": "Pigeonhole Sieve", "location": "MS", "vnd.dovecot.username": "user"} {
		d.set("environment", item, value)
	}
	filter, err := d.loader.Load(fileutil.Input{Path: path})
	if err != nil || filter.Findings != nil {
		return []*suiteTest{{name: "the file", failure: fmt.Sprint(err, filter.Findings)}}
	}
	d.message = message.Parse("From: ann@example.com\r\nTo: me@example.com\r\nSubject: Hello\r\n\r\nSee you.\r\n")
	if result := filter.Run(d.message, d.settings, interp.Options{Host: d}); result.Error != nil {
		d.tests = append(d.tests, &suiteTest{name: "outside the tests", failure: result.Error.Message})
	}
	return d.tests
}

func (d *driver) set(setting, name, value string) {
	all := interp.AllSettings()
	if err := all[slices.IndexFunc(all, func(s interp.Setting) bool { return s.Name == setting })].Set(d.settings,
		name, value); err != nil {
		panic(err)
	}
}

func (d *driver) ended() bool {
	return d.current != nil && (d.current.failure != "" || strings.HasPrefix(d.current.ending, "left out"))
}

func (d *driver) Command(m *interp.Machine, n *sema.Node) (handled bool) {
	if n.Name == "if" || n.Name == "elsif" {
		d.aboutErrors = false
	}
	if d.ended() || n.Spec == nil || n.Spec.Capability != "vnd.dovecot.testsuite" {
		return d.ended()
	}
	var args []string
	for _, param := range n.Params {
		args = append(args, m.Strings(param)...)
	}
	switch n.Name {
	case "test":
		d.current = &suiteTest{name: args[0], ending: passed}
		m.Block(n.Block)
		if e := m.Result().Error; e != nil && !d.ended() {
			d.current.failure = e.From(nil) + ": " + e.Message
		}
		d.tests, d.current, d.result = append(d.tests, d.current), nil, nil
	case "test_fail":
		if d.aboutErrors {
			d.current.ending = passedLoosely
		} else {
			d.current.failure = args[0]
		}
	case "test_set":
		if part, ok := strings.CutPrefix(args[0], "envelope."); ok {
			d.setEnvelope(part, args[1])
		} else {
			d.settings.Envelope = nil
			d.show(m, message.Parse(args[1]))
		}
	case "test_config_set":
		d.config[args[0]] = args[1]
	case "test_config_unset":
		delete(d.config, args[0])
	case "test_config_reload":
		d.configure()
	case "test_mailbox_create":
		d.set("mailbox", "", args[0])
	case "test_imap_metadata_set":
		d.set("metadata", n.TagValue("mailbox").Text()+args[0], args[1])
	case "test_result_reset":
		m.Result()
		d.result, d.sent = nil, nil
		m.SetMessage(d.message)
	case "test_message":
		if !d.selectMessage(m, n) {
			d.current.failure = "there is no such message"
		}
	}
	return true
}

// setEnvelope goes past the setting, which would refuse the broken addresses that some tests give.
func (d *driver) setEnvelope(part, value string) {
	if d.settings.Envelope == nil {
		d.settings.Envelope = map[string]string{}
	}
	d.settings.Envelope[part] = value
}

func (d *driver) show(m *interp.Machine, msg *message.Message) {
	d.message, d.composed = msg, false
	m.SetMessage(msg)
}

func (d *driver) Test(m *interp.Machine, n *sema.Node) (result, handled bool) {
	if d.ended() {
		return false, true
	}
	switch n.Name {
	case "test_script_compile":
		var err error
		d.script, err = d.loader.Load(fileutil.Input{Path: filepath.Join(d.folder, m.Strings(n.Params[0])[0])})
		if errors.Is(err, fs.ErrNotExist) {
			d.current.ending = needsFile
		} else if err != nil {
			d.current.failure = err.Error()
		}
		return err == nil && d.script.Findings == nil, true
	case "test_script_run":
		d.result = d.script.Run(d.message, d.settings, interp.Options{})
		return d.result.Error == nil, true
	case "test_multiscript":
		d.current.ending = needsSequence
		return true, true
	case "test_result_execute":
		return d.execute(cmp.Or(d.result, m.Result())), true
	case "test_result_action":
		d.result = cmp.Or(d.result, m.Result())
		return m.Match(n, atIndex(n, d.actionNames())...), true
	case "test_error":
		d.aboutErrors = true
		return m.Match(n, atIndex(n, d.errors())...), true
	case "test_message":
		return d.selectMessage(m, n), true
	case "header", "address", "envelope", "exists", "body":
		if d.composed {
			d.current.ending = needsSMTP
		}
	}
	return false, false
}

func atIndex(n *sema.Node, all []string) []string {
	if index := int(n.TagValue("index").Number()); index > 0 {
		return all[min(index-1, len(all)):min(index, len(all))]
	}
	return all
}

func (d *driver) actionNames() (names []string) {
	for _, a := range d.result.Actions {
		if !a.Implicit {
			names = append(names, strings.Replace(a.Name, "fileinto", "store", 1))
		}
	}
	return names
}

func (d *driver) errors() (messages []string) {
	if d.result != nil && d.result.Error != nil {
		return []string{d.result.Error.Message}
	}
	for _, f := range d.script.Findings {
		messages = append(messages, f.Message)
	}
	if messages != nil { // Dovecot ends with one more
		messages = append(messages, "validation failed")
	}
	return messages
}

func (d *driver) execute(result *interp.Result) bool {
	for _, a := range result.Actions {
		copied := message.Parse(a.Header.String() + "\r\n" + d.message.Body())
		switch {
		case a.Mailbox() != "":
			d.set("mailbox", "", a.Mailbox())
			d.stored[a.Mailbox()] = append(d.stored[a.Mailbox()], copied)
		case a.Name == "redirect":
			d.sent = append(d.sent, sentMail{copied, d.settings.Envelope["from"], a.Text("address")})
		case a.Get("reply") == true, a.Get("send") == true, a.Name == "reject", a.Name == "report":
			d.sent = append(d.sent, sentMail{})
		}
	}
	d.result = nil
	return result.Error == nil
}

func (d *driver) selectMessage(m *interp.Machine, n *sema.Node) bool {
	index := int(n.Params[0].Number())
	if n.Tag("smtp") == nil {
		stored := d.stored[m.Strings(n.TagValue("folder"))[0]]
		if index < len(stored) {
			d.show(m, stored[index])
		}
		return index < len(stored)
	}
	if index >= len(d.sent) {
		return false
	}
	if sent := d.sent[index]; sent.message == nil {
		d.composed = true
	} else {
		d.show(m, sent.message)
		d.setEnvelope("from", sent.from)
		d.setEnvelope("to", sent.to)
	}
	return true
}
