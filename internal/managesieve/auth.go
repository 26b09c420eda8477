package managesieve

// This file logs in (RFC 5804 §2.1).

import (
	"cmp"
	"encoding/base64"
	"errors"
	"fmt"
	"slices"
	"strings"
)

func (c *Client) logIn() error {
	if err := c.checkOwner(); err != nil {
		return err
	}
	name, err := c.chooseMechanism()
	if err != nil {
		return fmt.Errorf("cannot log in to %s: %w", c.options.Address(), err)
	}
	password, err := c.options.Password()
	if err != nil {
		return err
	}
	err = c.authenticate(name, password)
	if err == nil {
		err = c.refreshCapabilities()
	}
	if err == nil {
		return c.checkOwner()
	}
	advice := ""
	if IsRefusal(err) && !HasCode(err, "TRYLATER") {
		advice = "; check the user name and the password"
		// A server offers SCRAM to all its users, but cannot use it with every kind of stored password.
		if c.options.Mechanism == "" && name != plain && c.offers(plain) {
			advice += ", or try --sasl PLAIN"
		}
	}
	return fmt.Errorf("cannot log in to %s as %s with %s: %w%s", c.options.Address(), c.options.User, name, err, advice)
}

// checkOwner refuses a session that would work on the administrator's own scripts instead of the requested user's. Some servers are known
// to do this, and others reveal it by naming the owner after the login (RFC 5804 §1.7).
func (c *Client) checkOwner() error {
	user, as, profile := c.options.User, c.options.AuthorizeAs, c.Capabilities.Profile()
	switch {
	case as == "" || strings.EqualFold(as, user):
	case profile.IgnoresAuthorizationID:
		return fmt.Errorf("%s ignores --as, so this would work on the scripts of %s, and not on those of %s; "+
			"leave --as out, and log in as that user, or through a master user as sieve://%s@HOST",
			profile.Title, user, as, profile.MasterLogin)
	case strings.EqualFold(c.Capabilities["OWNER"], user):
		return fmt.Errorf("the server has ignored --as, and offers the scripts of %s, and not those of %s; "+
			"leave --as out, and log in as that user", user, as)
	}
	return nil
}

func (c *Client) offers(mechanism string) bool {
	return slices.Contains(strings.Fields(strings.ToUpper(c.Capabilities["SASL"])), mechanism)
}

func (c *Client) chooseMechanism() (string, error) {
	wanted := Mechanisms()
	if c.options.Mechanism != "" {
		wanted = []string{c.options.Mechanism}
	}
	at := slices.IndexFunc(wanted, c.offers)
	if at < 0 {
		return "", fmt.Errorf("the server does not offer %s; its SASL mechanisms are: %s",
			strings.Join(wanted, " or "), cmp.Or(c.Capabilities["SASL"], "none"))
	}
	return wanted[at], nil
}

func (c *Client) authenticate(name, password string) error {
	if password != "" {
		c.secrets = []string{password}
	}
	m := newExchange(name, c.options.User, password, c.options.AuthorizeAs)
	command, challenge := []argument{word("AUTHENTICATE"), stringArgument(name)}, ""
	for {
		response, err := c.respond(m, challenge)
		if err != nil {
			return err
		}
		if err := c.send(append(command, response)...); err != nil {
			return err
		}
		reader := replyReader{from: c.reader}
		l, err := reader.readLine()
		if err != nil {
			return c.fail(err)
		}
		if s, isLast := l.status(); isLast {
			return c.finishLogin(m, s)
		}
		c.trace("S:", hidden)
		text, ok := l.single()
		if !ok {
			return c.unexpected(l)
		}
		command, challenge = nil, text
	}
}

// respond answers a challenge, which is in base64. The answer to Dovecot's final SCRAM challenge is empty.
func (c *Client) respond(m *exchange, challenge string) (argument, error) {
	decoded, err := base64.StdEncoding.DecodeString(challenge)
	if err != nil {
		return argument{}, errors.New("the server's challenge is not base64")
	}
	response, err := m.respond(string(decoded))
	if err != nil {
		return argument{}, errors.New(c.redact(err.Error()))
	}
	encoded := base64.StdEncoding.EncodeToString([]byte(response))
	if encoded != "" {
		c.secrets = slices.Insert(c.secrets, 0, encoded)
	}
	return argument{stringArgument(encoded).sent, hidden}, nil
}

func (c *Client) finishLogin(m *exchange, s status) error {
	c.trace("S:", strings.TrimSpace(s.word+" "+c.redact(s.text)))
	if err := c.check(s); err != nil {
		return err
	}
	if s.code == "SASL" && !m.isDone { // Cyrus puts its last message here
		if _, err := c.respond(m, s.codeData); err != nil {
			return err
		}
	}
	if !m.isDone {
		return errNoProof
	}
	// Stop redacting short secrets: hiding one inside an ordinary word that happens to contain it would give it away.
	c.secrets = slices.DeleteFunc(c.secrets, func(secret string) bool { return len(secret) < 8 })
	return nil
}
