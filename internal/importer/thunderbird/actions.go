package thunderbird

import (
	"errors"
	"fmt"
	"net/url"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/sievexml/sievexml/internal/importer/rule"
	"github.com/sievexml/sievexml/internal/lang/sema"
	"github.com/sievexml/sievexml/internal/mail/address"
	"github.com/sievexml/sievexml/internal/mail/mimecodec"
	"github.com/sievexml/sievexml/internal/text/strutil"
	"github.com/sievexml/sievexml/internal/text/textpos"
	"github.com/sievexml/sievexml/sieve"
)

// An action is one action of a filter. The embedded attribute is its actionValue, or else only the span of the action's line.
type action struct {
	name string
	// line is the attribute with the name.
	line attribute
	attribute
}

func (f filter) actions() (actions []action) {
	for _, a := range f {
		if a.key == "action" {
			actions = append(actions, action{a.value, a, attribute{Span: a.Span}})
		} else if a.key == "actionvalue" && len(actions) > 0 {
			actions[len(actions)-1].attribute = a
		}
	}
	return actions
}

// effects holds a rule's actions in the order that Thunderbird runs them, whatever their order in the file: marks and forwards, then
// copies, then one move.
type effects struct {
	marks, forwards, copies []*sieve.Command
	move                    *sieve.Command
	// ends says that no later rule sees the message, and stops that the cause is an explicit "Stop execution".
	ends, stops bool
	// risky says that the rule throws mail away or sends it on.
	risky bool
}

func (r *translator) effects(f filter) (e effects) {
	for _, a := range f.actions() {
		if err := r.action(&e, a); err != nil {
			r.remark(rule.Changed, a.line, fmt.Sprintf("the action %q is left out: %v", a.name, err))
		}
	}
	return e
}

func (r *translator) action(e *effects, a action) error {
	mark := func(command, flag string) { e.marks = append(e.marks, rule.Command(command, rule.Strings(flag))) }
	switch a.name {
	case "Move to folder", "Delete":
		return r.move(e, a)
	case "Copy to folder":
		command, err := r.fileinto(a)
		if err != nil {
			return err
		}
		e.copies = append(e.copies, command)
	case "Stop execution":
		e.ends, e.stops = true, true
	case "Mark read":
		mark("addflag", `\Seen`)
	case "Mark unread":
		mark("removeflag", `\Seen`)
	case "Mark flagged":
		mark("addflag", `\Flagged`)
	case "Label": // what tags were before version 2
		a.value = "$label" + a.value
		fallthrough
	case "AddTag":
		if !sema.IsAtom(a.value) {
			return fmt.Errorf("IMAP allows no keyword %q", textpos.Truncate(a.value))
		}
		mark("addflag", a.value)
	case "JunkScore":
		r.remark(rule.Approximated, a.attribute, "the junk status becomes the keyword Junk or NonJunk, which moves no message")
		if a.value == "100" {
			mark("addflag", "Junk")
			e.risky = true
		} else {
			mark("addflag", "NonJunk")
		}
	case "Forward":
		if _, err := address.ParseOutbound(a.value); err != nil || rule.HasControl(a.value) {
			return fmt.Errorf("%q is not one address", textpos.Truncate(a.value))
		}
		r.remark(rule.Approximated, a.attribute, "redirect sends a message on as it is, where Thunderbird wrote a new one from you")
		e.forwards, e.risky = append(e.forwards, rule.Command("redirect", rule.Strings(a.value))), true
	case "Change priority", "Reply", "Ignore thread", "Ignore subthread", "Watch thread", "Custom",
		"Delete from Pop3 server", "Leave on Pop3 server", "Fetch body from Pop3Server":
		return errors.New("it has no counterpart in Sieve")
	default:
		r.remark(rule.SwitchedOff, a.line,
			fmt.Sprintf("the action %q is not known, so Thunderbird does not run this rule either", textpos.Truncate(a.name)))
	}
	return nil
}

func (r *translator) move(e *effects, a action) (err error) {
	e.ends = true
	switch {
	case e.move != nil:
		return errors.New("the message has been moved already")
	case a.name == "Delete":
		e.move, e.risky = r.createAndFile(r.Trash), true
		return nil
	}
	e.move, err = r.fileinto(a)
	if err == nil {
		e.risky = e.risky || r.isBin(e.move.Args[len(e.move.Args)-1].Value)
	}
	return err
}

// isBin reports a folder for trash or junk, which a server may empty by itself.
func (r *translator) isBin(folder string) bool {
	folder = strings.ToLower(folder)
	return slices.Contains(strings.Split(folder, r.Separator), "bin") || slices.ContainsFunc([]string{
		strings.ToLower(r.Trash), "trash", "deleted", "junk", "spam", "papierkorb", "gelöscht", "corbeille", "supprimés", "indésirable",
		"papelera", "eliminad", "no deseado", "cestino", "indesiderata", "lixeira", "prullenbak", "verwijderde", "papperskorg",
		"корзина", "удаленные", "спам", "ゴミ箱", "ごみ箱", "迷惑メール", "垃圾", "已删除", "휴지통",
	}, func(word string) bool { return strings.Contains(folder, word) })
}

// block returns the commands for a rule's effects.
func (r *translator) block(e effects, name attribute) *sieve.Block {
	var extras []*sieve.Command
	seen := map[string]bool{}
	if e.move != nil {
		seen[rule.Text(&e.move.Call)] = true // Dovecot would take the copy for the move, and keep the message too
	}
	for _, command := range slices.Concat(e.forwards, e.copies) {
		text := rule.Text(&command.Call)
		if seen[text] {
			continue
		}
		seen[text] = true
		if r.Server.Has("copy") {
			command.Args = slices.Insert(command.Args, 0, rule.Tag("copy"))
		}
		extras = append(extras, command)
	}
	commands := slices.Concat(e.marks, extras)
	if e.move != nil {
		commands = append(commands, e.move)
	} else if len(extras) > 0 && !r.Server.Has("copy") {
		r.remark(rule.Approximated, name,
			r.Server.Title+" has no :copy, so a message that is copied or forwarded stays in the inbox even if a later rule moves it")
		commands = append(commands, rule.Command("keep"))
	}
	if e.ends {
		commands = append(commands, rule.Command("stop"))
	}
	return &sieve.Block{Commands: commands}
}

func (r *translator) createAndFile(folder string) *sieve.Command {
	if r.Server.Has("mailbox") {
		return rule.Command("fileinto create", rule.Strings(folder))
	}
	return rule.Command("fileinto", rule.Strings(folder))
}

// fileinto returns the command for the folder whose URI an action has.
func (r *translator) fileinto(a action) (*sieve.Command, error) {
	account, levels, err := parseFolderURI(a.value)
	if err != nil {
		return nil, err
	}
	for i, level := range levels {
		if strings.Contains(level, r.Separator) {
			levels[i] = strings.ReplaceAll(level, r.Separator, "_")
			r.remark(rule.Changed, a.attribute,
				fmt.Sprintf(`the %q in this folder's name would start a subfolder, and becomes "_"`, r.Separator))
		}
	}
	folder := strings.Join(levels, r.Separator)
	switch {
	case isLocal(account):
		r.remark(rule.Changed, a.attribute, fmt.Sprintf("%q is a local folder, which a server cannot reach; "+
			"the rule uses a folder of that name on the server", textpos.Truncate(folder)))
	case account != r.account:
		r.remark(rule.Changed, a.attribute, fmt.Sprintf("%q is in another account than most folders here; "+
			"the rule uses a folder of that name in this one", textpos.Truncate(folder)))
	default:
		return rule.Command("fileinto", rule.Strings(folder)), nil
	}
	return r.createAndFile(folder), nil
}

func isLocal(account string) bool { return strings.HasPrefix(account, "mailbox:") }

// parseFolderURI does without url.Parse, as Thunderbird leaves spaces, "#", "?" and "%" in an IMAP folder's URI as they are.
func parseFolderURI(uri string) (account string, levels []string, err error) {
	scheme, rest, _ := strings.Cut(uri, "://")
	host, path, _ := strings.Cut(rest, "/")
	for level := range strings.SplitSeq(path, "/") {
		if plain, err := url.PathUnescape(level); err == nil && utf8.ValidString(plain) {
			level = plain
		}
		if plain, ok := mimecodec.IMAPUTF7.Decode(level); ok && scheme == "imap" {
			level = plain
		}
		if level != "" {
			levels = append(levels, level)
		}
	}
	if name := strings.Join(levels, ""); name == "" || rule.HasControl(name) || strings.Contains(name, "\t") {
		return "", nil, fmt.Errorf("%q is not the URI of a folder", textpos.Truncate(uri))
	}
	if strutil.LowerASCII(levels[0]) == "inbox" {
		levels[0] = "INBOX"
	}
	return strutil.LowerASCII(scheme + "://" + host), levels, nil
}

// mainAccount returns the account on a server that most folders of the rules are in. The file does not say whose it is.
func mainAccount(filters []filter) (most string) {
	counts := map[string]int{}
	for _, f := range filters {
		for _, a := range f.actions() {
			account, _, err := parseFolderURI(a.value)
			if err != nil || isLocal(account) || !strings.HasSuffix(a.name, " to folder") {
				continue
			}
			counts[account]++
			if counts[account] > counts[most] {
				most = account
			}
		}
	}
	return most
}
