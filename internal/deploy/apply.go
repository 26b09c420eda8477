package deploy

// This file changes the server. ManageSieve has no transactions, so a
// push notes what it has done, and after a failure undoes that in reverse.

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/sievexml/sievexml/internal/managesieve"
)

// A Version is what the server holds under a script's name.
type Version int

const (
	// Old is the script from before the push, or none if there was none.
	Old Version = iota
	// New is the script that was pushed.
	New
	// Unknown is either Old or New: the server did not answer the command that would change it.
	Unknown
)

// reconnects is how often a push tries to get a new connection, in order to undo its changes.
const reconnects = 2

// A Connection is a ManageSieve session that can be reopened.
type Connection struct {
	*managesieve.Client
	// Account names the folder of the saved copies.
	Account string
	Dial    func() (*managesieve.Client, error)
	// Pause is the wait before a new session, in which the server can finish the last command of the old.
	Pause time.Duration
}

// Reconnect replaces the session with a new one.
func (c *Connection) Reconnect() error {
	client, err := c.Dial()
	if err != nil {
		return err
	}
	c.Close()
	c.Client = client
	return nil
}

// A Failure describes a failed push, and the state of the server after the attempt to undo it.
type Failure struct {
	// Cause is why the push stopped, and UndoError why it could not be fully undone.
	Cause, UndoError error
	// Versions maps the name of each changed script to its version on the server. Activation is the same for the choice of active script.
	Versions   map[string]Version
	Activation Version
	// Strays maps a script's name to the path of a saved copy, if the undo overwrote a text that was neither the old nor the new one.
	Strays map[string]string
}

var errEdited = errors.New(`someone has changed it on the server since the push began; "sievexml server diff" shows how`)

// IsRefused reports whether the push was stopped with the connection still good.
func (f *Failure) IsRefused() bool {
	return managesieve.IsRefusal(f.Cause) || errors.Is(f.Cause, errEdited)
}

// IsUndone reports whether the server is known to be as it was.
func (f *Failure) IsUndone() bool {
	for _, version := range f.Versions {
		if version != Old {
			return false
		}
	}
	return f.Activation == Old
}

type push struct {
	*Plan
	Failure
	conn *Connection
}

// SaveReplaced is [SaveCopies] for the scripts that the plan replaces.
func (p *Plan) SaveReplaced(account string) (paths map[string]string, err error) {
	var replaced []*Stored
	for _, s := range p.Changes {
		if old := p.Before.Scripts[s.Name]; old != nil {
			replaced = append(replaced, old)
		}
	}
	return SaveCopies(account, replaced...)
}

// Apply stores the changes and sets the active script, and returns nil on success. If a step fails, it undoes the earlier steps,
// reconnecting if necessary, and returns the outcome. It deletes only scripts that it created.
func (p *Plan) Apply(conn *Connection) *Failure {
	work := &push{Plan: p, conn: conn, Failure: Failure{Versions: map[string]Version{}, Strays: map[string]string{}}}
	work.Cause = work.store()
	if work.Cause == nil {
		return nil
	}
	versions, activation := maps.Clone(work.Versions), work.Activation
	if work.IsRefused() && !work.IsUndone() {
		work.UndoError = work.undo()
	}
	for attempt := range reconnects {
		if work.IsUndone() || managesieve.IsRefusal(work.UndoError) {
			break
		}
		time.Sleep(conn.Pause << attempt)
		work.UndoError = work.undoOnNewConnection()
	}
	if errors.Is(work.Cause, managesieve.ErrTimeout) { // a slow server may still carry out the command after the undo
		maps.DeleteFunc(versions, func(_ string, v Version) bool { return v != Unknown })
		maps.Copy(work.Versions, versions)
		if activation == Unknown {
			work.Activation = Unknown
		}
	}
	return &work.Failure
}

// after returns the version on the server after a command that should have changed from into to, and that returned err.
func after(err error, from, to Version) Version {
	switch {
	case err == nil:
		return to
	case managesieve.IsRefusal(err):
		return from
	}
	return Unknown
}

func (p *push) store() error {
	for _, s := range p.Changes {
		err := p.checkUnedited(s)
		if err == nil {
			_, err = p.conn.Put(p.id(s), s.Text) // Plan.Check has already reported the warnings
			p.Versions[s.Name] = after(err, Old, New)
			if p.conn.IsBroken() { // a server that crashes may say NO, whatever it has done
				p.Versions[s.Name] = Unknown
			}
		}
		if err != nil {
			return fmt.Errorf("cannot store %q: %w", s.Name, p.explain(s, err))
		}
	}
	if !p.Activates() {
		return nil
	}
	listing, err := p.conn.List() // for the ID of a new script
	if err == nil {
		entry, _ := listing.Find(p.Active)
		err = p.conn.SetActive(cmp.Or(entry.ID, p.Active))
		p.Activation = after(err, Old, New)
	}
	if err != nil {
		return fmt.Errorf("cannot activate %q: %w", p.Active, err)
	}
	return nil
}

// checkUnedited fails if a script has changed on the server since the plan was made, because no saved copy holds such an edit.
func (p *push) checkUnedited(s *Script) error {
	now, err := get(p.conn.Client, p.Before.Listing, s.Name)
	if err == nil && !isSame(now, p.Before.Scripts[s.Name]) {
		return errEdited
	}
	return err
}

// isSame reports whether two scripts have the same text, or both do not exist.
func isSame(a, b *Stored) bool { return a == b || a != nil && b != nil && a.Text == b.Text }

func (p *push) undoOnNewConnection() error {
	if err := p.conn.Reconnect(); err != nil {
		return errors.New(err.Error()) // unwrapped, so that a refused login does not count as a refused undo
	}
	return p.undo()
}

// undo restores as much as it can. It returns a refusal only if the connection is still usable.
func (p *push) undo() error {
	listing, err := p.conn.List()
	if err != nil {
		return fmt.Errorf("cannot list the scripts: %w", err)
	}
	var refused error
	if p.Activation != Old {
		err = p.reactivate(listing)
	}
	for _, s := range slices.Backward(p.Changes) {
		if err != nil && !managesieve.IsRefusal(err) {
			break
		}
		refused, err = cmp.Or(refused, err), nil
		if p.Versions[s.Name] != Old {
			err = p.restore(s, listing)
		}
	}
	return cmp.Or(err, refused)
}

func (p *push) reactivate(listing managesieve.Listing) (err error) {
	old := p.Before.Active()
	if listing.Active().ID != old.ID {
		err = p.conn.SetActive(old.ID)
	}
	p.Activation = after(err, New, Old)
	if err != nil {
		return fmt.Errorf("cannot set the active script back: %w", err)
	}
	return nil
}

// restore puts back the old version of a script. It fetches the script first, since an unanswered command may have been carried out.
func (p *push) restore(s *Script, listing managesieve.Listing) error {
	old := p.Before.Scripts[s.Name]
	now, err := get(p.conn.Client, listing, s.Name)
	version := New
	switch {
	case err != nil:
		return fmt.Errorf("cannot fetch %q: %w", s.Name, err)
	case isSame(now, old):
		p.Versions[s.Name] = Old
		return nil
	case now == nil:
		version = Unknown
	case !SameText(now.Text, s.Text): // someone has edited it since, or the server kept half of it
		version = Unknown
		paths, err := SaveCopies(p.conn.Account, now)
		if err != nil {
			p.Versions[s.Name] = version
			return err
		}
		p.Strays[s.Name] = paths[now.Name]
	}
	if old == nil {
		err = p.conn.Delete(now.ID)
	} else {
		_, err = p.conn.Put(old.ID, old.Text)
	}
	p.Versions[s.Name] = after(err, version, Old)
	if err != nil {
		return fmt.Errorf("cannot put %q back: %w", s.Name, err)
	}
	return nil
}
