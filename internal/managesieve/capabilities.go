package managesieve

import (
	"strings"

	"github.com/sievexml/sievexml/internal/lang/spec"
)

// Capabilities holds what a server offers (RFC 5804 §1.7), by names in upper case.
type Capabilities map[string]string

// Has reports whether the server names a capability.
func (c Capabilities) Has(name string) bool {
	_, ok := c[name]
	return ok
}

// List returns the words of a capability's value. It is not nil.
func (c Capabilities) List(name string) []string {
	return append([]string{}, strings.Fields(c[name])...)
}

// Profile returns the profile of the server, which has no name if the server is not known.
func (c Capabilities) Profile() *spec.Profile { return spec.ProfileOf(c["IMPLEMENTATION"]) }

// readCapabilities reads a list of capabilities, which replaces the previous list.
func (c *Client) readCapabilities() error {
	lines, _, err := c.readReply(false)
	if err != nil {
		return err
	}
	c.Capabilities = Capabilities{}
	for _, l := range lines {
		if len(l.tokens) == 0 {
			return c.fail(c.unexpected(l))
		}
		value := ""
		if len(l.tokens) > 1 {
			value = l.tokens[1].text
		}
		c.Capabilities[strings.ToUpper(l.tokens[0].text)] = value
	}
	return nil
}

// refreshCapabilities asks again after a login, since a user may have extensions of their own.
// The mechanisms, which servers then leave out, are kept.
func (c *Client) refreshCapabilities() error {
	mechanisms := c.Capabilities["SASL"]
	if err := c.send(word("CAPABILITY")); err != nil {
		return err
	}
	if err := c.readCapabilities(); err != nil && !IsRefusal(err) {
		return err
	}
	c.Capabilities["SASL"] = mechanisms
	return nil
}
