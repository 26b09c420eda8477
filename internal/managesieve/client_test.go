package managesieve

import (
	"encoding/base64"
	"errors"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/xdg-go/scram"
	"github.com/xdg-go/stringprep"

	"github.com/sievexml/sievexml/internal/managesieve/mockserver"
)

func start(t *testing.T, behaviour mockserver.Options) (*mockserver.Server, Options) {
	server := mockserver.Start(behaviour)
	t.Cleanup(server.Close)
	account, err := ParseURL(server.URL())
	if err != nil {
		t.Fatal(err)
	}
	return server, Options{Account: account, Roots: mockserver.Roots(), Timeout: time.Minute, Password: password(mockserver.Password)}
}

func password(text string) func() (string, error) {
	return func() (string, error) { return text, nil }
}

// replying returns a server's options by which it answers one command with a reply.
func replying(command, reply string) mockserver.Options {
	return mockserver.Options{Intercept: func(words []string) string {
		if words[0] == command {
			return reply
		}
		return ""
	}}
}

func dial(t *testing.T, options Options) *Client {
	t.Helper()
	c, err := Dial(options)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(c.Close)
	return c
}

func wantError(t *testing.T, err error, text string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), text) {
		t.Errorf("got the error %v, want %q", err, text)
	}
}

func TestParseURL(t *testing.T) {
	for text, want := range map[string]Account{
		"sieve://ann@example.com":                   {"ann", "example.com", "4190"},
		"SIEVE://ann@example.com@example.net:20/\n": {"ann@example.com", "example.net", "20"},
		"sieve://a%40b@[::1]:4191":                  {"a@b", "::1", "4191"},
		"sieve://example.com":                       {"", "example.com", "4190"},
	} {
		if got, err := ParseURL(text); err != nil || got != want {
			t.Errorf("%s: got %v, %v", text, got, err)
		}
	}
	for _, text := range []string{
		"sieve://a:secret@h", "sieve://a:secret/@h", "sieve://a:1/secret@h", "a:secret@h", "imap://secret@h", "sieve://a@h?secret",
		"sieve://a:@h", "sieve://a@h:0", "sieve://a@h:65536", "sieve://a@", "",
	} {
		if _, err := ParseURL(text); err == nil || strings.Contains(err.Error(), "secret") {
			t.Errorf("%s: got the error %v", text, err)
		}
	}
}

func TestLogin(t *testing.T) {
	for _, cyrus := range []bool{false, true} {
		for _, mechanism := range Mechanisms() {
			_, options := start(t, mockserver.Options{Cyrus: cyrus, Mechanisms: "LOGIN " + mechanism})
			var trace strings.Builder
			options.Trace = &trace
			if c := dial(t, options); c.Capabilities["MAXREDIRECTS"] != "4" || c.Capabilities["SASL"] != "LOGIN "+mechanism {
				t.Errorf("the capabilities after the login are %v", c.Capabilities)
			}
			if !strings.Contains(trace.String(), "C: AUTHENTICATE \""+mechanism+"\" <hidden>\n") {
				t.Errorf("the trace is\n%s", &trace)
			}
			options.User, options.AuthorizeAs = mockserver.Admin, mockserver.User
			dial(t, options)
			options.Password = password("wrong")
			_, err := Dial(options)
			wantError(t, err, "as admin with "+mechanism+": Authentication failed; check")
		}
	}
}

func TestNoPasswordWithoutVerifiedTLS(t *testing.T) {
	for _, c := range []struct {
		want      string
		behaviour mockserver.Options
		change    func(*Options)
	}{
		{"does not offer STARTTLS", mockserver.Options{NoTLS: true}, func(*Options) {}},
		{"unknown authority", mockserver.Options{}, func(o *Options) { o.Roots, o.AllowPlaintext = nil, true }},
		{"certificate is not valid", mockserver.Options{}, func(o *Options) { o.Host = "localhost" }},
		{"STARTTLS failed: not today", replying("STARTTLS", `NO "not today"`), func(o *Options) { o.AllowPlaintext = true }},
		{"outside of TLS", replying("STARTTLS", "OK\r\n\"SASL\" \"PLAIN\"\r\nOK"), func(*Options) {}},
		{"not ManageSieve", replying("GREETING", "* OK IMAP ready"), func(*Options) {}},
		{"refers to sieve://other", replying("GREETING", `BYE (REFERRAL "sieve://other")`), func(*Options) {}},
		{"connection was closed", replying("GREETING", mockserver.HangUp), func(*Options) {}},
		{"did not answer in time", replying("GREETING", mockserver.Silent), func(o *Options) { o.Timeout = 50 * time.Millisecond }},
		{"mechanisms are: GSSAPI", mockserver.Options{Mechanisms: "GSSAPI"}, func(*Options) {}},
	} {
		server, options := start(t, c.behaviour)
		c.change(&options)
		_, err := Dial(options)
		wantError(t, err, c.want)
		if slices.Contains(server.Commands(), "AUTHENTICATE") {
			t.Errorf("%s: the client logged in", c.want)
		}
	}
	_, options := start(t, mockserver.Options{NoTLS: true})
	options.AllowPlaintext = true
	dial(t, options)
}

func TestSCRAMChecksTheServer(t *testing.T) {
	challenge := func(text string) string { return `"` + base64.StdEncoding.EncodeToString([]byte(text)) + `"` }
	for reply, want := range map[string]string{
		"OK": "did not prove", `"!"`: "not base64", challenge("r=a,s=YQ==,i=4096,"): "is not SCRAM",
		challenge("r=a,s=YQ==,i=4096"):       "nonce",
		challenge("r=a,s=YQ==,i=2000000000"): "rounds of hashing", challenge("r=a,s=YQ==,i=1"): "rounds of hashing",
		challenge("r=a,s=YQ==,i=4096,i=2000000000"): "is not SCRAM",
	} {
		_, options := start(t, replying("AUTHENTICATE", reply))
		_, err := Dial(options)
		wantError(t, err, want)
	}
}

func TestSCRAMChecksTheSignature(t *testing.T) {
	e := newExchange("SCRAM-SHA-1", "a,b", "c", "d=e")
	first, _ := e.respond("")
	nonce, ok := strings.CutPrefix(first, "n,a=d=3De,n=a=2Cb,r=")
	if _, err := e.respond("r=" + nonce + "x,s=YQ==,i=4096"); err != nil || !ok {
		t.Fatalf("%q, %v", first, err)
	}
	if _, err := e.respond("v=YQ=="); err == nil || e.isDone {
		t.Error("a wrong signature is taken")
	}
}

func TestSCRAMServerFinalMessage(t *testing.T) {
	user, _ := scram.SHA256.NewClient("a", "b", "")
	stored, _ := user.GetStoredCredentialsWithError(scram.KeyFactors{Salt: "salt", Iters: 4096})
	server, _ := scram.SHA256.NewServer(func(string) (scram.StoredCredentials, error) { return stored, nil })
	for form, want := range map[string]string{"%": "", "%,x=more": "", "%A": "did not prove",
		"x=y,%": "did not prove", "e=invalid-proof": "check the user name"} {
		e, conversation, challenge := newExchange("SCRAM-SHA-256", "a", "b", ""), server.NewConversation(), ""
		for !conversation.Done() {
			response, _ := e.respond(challenge)
			challenge, _ = conversation.Step(response)
		}
		_, err := e.respond(strings.Replace(form, "%", challenge, 1))
		if e.isDone != (want == "") {
			t.Errorf("%s: got %v", form, err)
		} else if want != "" {
			wantError(t, err, want)
		}
	}
}

func TestCapabilitiesAreNotTakenForScripts(t *testing.T) {
	_, options := start(t, replying("CAPABILITY", "\"IMPLEMENTATION\" \"a\"\r\nOK\r\n\"IMPLEMENTATION\" \"a\"\r\nOK"))
	_, err := dial(t, options).List()
	wantError(t, err, "unasked")
}

// The reference is another library's SASLprep, for each character that it allows.
func TestPrepare(t *testing.T) {
	for r := range rune(0x10000) {
		want, err := stringprep.SASLprep.Prepare(string(r))
		if got := prepare(string(r)); err == nil && got != want && r != 0x1806 { // which table B.1 has, and the library lacks
			t.Errorf("%U: got %+q, want %+q", r, got, want)
		}
	}
}

func TestPasswordIsHiddenIfTheServerRepeatsIt(t *testing.T) {
	for _, form := range []string{`NO "%"`, `BYE "%"`, `% what`} {
		_, options := start(t, mockserver.Options{Mechanisms: "PLAIN", Intercept: func(words []string) string {
			if words[0] == "AUTHENTICATE" {
				return strings.Replace(form, "%", mockserver.Password+" "+words[2], 1)
			}
			return ""
		}})
		var trace strings.Builder
		options.Trace = &trace
		_, err := Dial(options)
		wantError(t, err, "<hidden> <hidden>")
		if strings.Contains(trace.String(), "horse") || strings.Contains(trace.String(), "AGFsaWNl") {
			t.Errorf("the trace is\n%s", &trace)
		}
	}
}

func TestPasswordStaysHiddenAfterTheLogin(t *testing.T) {
	_, options := start(t, replying("LISTSCRIPTS", `NO "not with `+mockserver.Password+`"`))
	_, err := dial(t, options).List()
	wantError(t, err, "not with <hidden>")
}

func TestScripts(t *testing.T) {
	const text = "keep;\r\nOK\r\n# \xe9 {3}\n# " + mockserver.WarnWord
	for _, cyrus := range []bool{false, true} {
		for _, name := range []string{"main", "büro", `a" ACTIVE`, `b\`} {
			_, options := start(t, mockserver.Options{Cyrus: cyrus})
			c := dial(t, options)
			if warnings, err := c.Put(name, text); err != nil || warnings != "line 4: warning: think again." {
				t.Fatalf("Put: %q, %v", warnings, err)
			}
			listing, err := c.List()
			entry, found := listing.Find(name)
			if err != nil || !found || entry.Active {
				t.Fatalf("List: %v, %v", listing, err)
			}
			if got, err := c.Get(entry.ID); err != nil || got != text {
				t.Errorf("Get: %q, %v", got, err)
			}
			if err := errors.Join(c.SetActive(entry.ID), c.Delete(entry.ID)); !HasCode(err, "ACTIVE") {
				t.Errorf("deleting the active script: %v", err)
			}
			if err := errors.Join(c.SetActive(""), c.Delete(entry.ID)); err != nil {
				t.Error(err)
			}
		}
	}
}

func TestBrokenSessionSendsNoMore(t *testing.T) {
	for reply, want := range map[string]string{"OK": "does not hold one script", "{99999999}": "16 MiB", `BYE "tired"`: "tired"} {
		server, options := start(t, replying("GETSCRIPT", reply))
		c := dial(t, options)
		_, err := c.Get("a")
		wantError(t, err, want)
		wantError(t, c.Delete("a"), want)
		if IsRefusal(err) || slices.Contains(server.Commands(), "DELETESCRIPT") {
			t.Errorf("%s: the session went on", reply)
		}
	}
}
