package emailxml

import (
	"errors"
	"net/url"
	"strings"
	"unicode/utf8"

	"github.com/sievexml/sievexml/internal/mail/address"
	"github.com/sievexml/sievexml/internal/mail/mimecodec"
	"github.com/sievexml/sievexml/internal/text/strutil"
)

// scheme returns the scheme of an absolute URI in lower case, or "".
func scheme(uri string) string {
	name, _, found := strings.Cut(uri, ":")
	name = strutil.LowerASCII(name)
	if !found || name == "" || name[0] < 'a' || strings.Trim(name, "abcdefghijklmnopqrstuvwxyz0123456789+-.") != "" {
		return ""
	}
	return name
}

// addrSpec returns the one address of a mailto: URI, as a header field has it.
func addrSpec(uri string) (string, error) {
	rest, _ := address.CutMailto(uri)
	if strings.Contains(rest, "?") {
		return "", errors.New(`it may hold only an address; write a "?" in that as %3F`)
	}
	text, err := url.PathUnescape(rest)
	switch {
	case err != nil:
		return "", errors.New(`write a "%" as %25`)
	case !utf8.ValidString(text) || strings.ContainsFunc(text, mimecodec.IsControl):
		return "", errors.New("it holds a control character, or bytes that are not UTF-8")
	}
	// Within brackets, anything more than one bare address fails to parse.
	entries, ok := address.ParseList("<" + text + ">")
	if !ok || len(entries) != 1 || entries[0].Mailboxes[0].Domain == "" || entries[0].Mailboxes[0].Name != "" {
		return "", errors.New("write one address, as mailto:name@example.com")
	}
	box := entries[0].Mailboxes[0]
	if literal := box.Domain; literal[0] == '[' && strings.ContainsAny(literal[1:len(literal)-1], `[]\"<>(),;`) {
		return "", errors.New("its domain is not valid")
	}
	if strings.HasPrefix(box.Local, ".") || strings.HasSuffix(box.Local, ".") || strings.Contains(box.Local, "..") {
		return address.Quote(box.Local) + "@" + box.Domain, nil
	}
	return box.String(), nil
}
