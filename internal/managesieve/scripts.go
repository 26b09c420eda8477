package managesieve

// This file holds the commands on scripts. One that exists is named by its [Entry.ID].

import (
	"errors"
	"strconv"
	"strings"
)

// List returns the user's scripts.
func (c *Client) List() (Listing, error) {
	lines, _, err := c.command("LISTSCRIPTS")
	if err != nil {
		return nil, err
	}
	for _, l := range lines { // accepting capabilities as the list would put every later reply out of step
		if strings.HasPrefix(strings.ToUpper(l.raw), `"IMPLEMENTATION" "`) {
			return nil, c.fail(errors.New("the server has sent its capabilities unasked"))
		}
	}
	listing, wrong := parseListing(lines, c.Capabilities.Profile())
	if wrong != nil {
		return nil, c.fail(c.unexpected(*wrong))
	}
	return listing, nil
}

// Get returns a script, byte for byte.
func (c *Client) Get(id string) (string, error) {
	lines, _, err := c.command("GETSCRIPT", stringArgument(id))
	if err != nil {
		return "", err
	}
	if len(lines) != 1 { // taking it for an empty script would save an empty copy
		return "", c.fail(errors.New("the server's reply to GETSCRIPT does not hold one script"))
	}
	text, ok := lines[0].single()
	if !ok {
		return "", c.fail(c.unexpected(lines[0]))
	}
	return text, nil
}

// Put stores a script, and returns the server's warnings, if any.
func (c *Client) Put(id, text string) (warnings string, err error) {
	return c.commandWithWarnings("PUTSCRIPT", stringArgument(id), scriptArgument(text))
}

// CanCheck reports whether the server has the command behind [Client.Check] (RFC 5804 §1.7).
func (c *Client) CanCheck() bool { return c.Capabilities.Has("VERSION") }

// Check asks whether a script is valid, and stores nothing. It returns the server's warnings, if any.
func (c *Client) Check(text string) (warnings string, err error) {
	return c.commandWithWarnings("CHECKSCRIPT", scriptArgument(text))
}

// HaveSpace asks whether a script of a size would fit.
func (c *Client) HaveSpace(id string, size int) error {
	_, _, err := c.command("HAVESPACE", stringArgument(id), word(strconv.Itoa(size)))
	return err
}

// SetActive makes a script the active one, or with "" none.
func (c *Client) SetActive(id string) error {
	_, _, err := c.command("SETACTIVE", stringArgument(id))
	return err
}

// Delete removes a script.
func (c *Client) Delete(id string) error {
	_, _, err := c.command("DELETESCRIPT", stringArgument(id))
	return err
}

func (c *Client) commandWithWarnings(name string, arguments ...argument) (warnings string, err error) {
	_, s, err := c.command(name, arguments...)
	if err != nil || s.code != "WARNINGS" {
		return "", err
	}
	return s.text, nil
}
