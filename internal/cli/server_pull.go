package cli

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/sievexml/sievexml/internal/cli/batch"
	"github.com/sievexml/sievexml/internal/cli/output"
	"github.com/sievexml/sievexml/internal/deploy"
	"github.com/sievexml/sievexml/internal/fileutil"
	"github.com/sievexml/sievexml/internal/managesieve"
	"github.com/sievexml/sievexml/internal/parse"
	"github.com/sievexml/sievexml/internal/project/config"
	"github.com/sievexml/sievexml/internal/rewrite/transform"
	"github.com/sievexml/sievexml/internal/xml/xmldoc"
)

// pull fetches scripts. One that cannot be fetched or written does not stop the others.
func (s *remote) pull(c *cli.Context) error {
	folder := c.String("output")
	if folder == "-" {
		folder = ""
	}
	switch to := c.String("to"); {
	case to != "xml" && to != "sieve":
		return usageError(c, "--to takes sieve or xml")
	case folder == "" && c.NArg() != 1:
		return usageError(c, "name a folder with -o, or one script to write to standard output")
	}
	return s.session(func(conn *deploy.Connection) error {
		listing, err := conn.List()
		if err != nil {
			return fmt.Errorf("cannot list the scripts: %w", err)
		}
		var wanted managesieve.Listing
		spellings := deploy.NewSpellings(conn.Capabilities, listing)
		for _, name := range c.Args().Slice() {
			if entry, ok := listing.Find(spellings.Spell(name)); !ok {
				s.console.PrintError(errNoScript(name, listing))
			} else if !slices.Contains(wanted, entry) {
				wanted = append(wanted, entry)
			}
		}
		if !c.Args().Present() {
			wanted = listing
			if len(listing) == 0 {
				s.console.PrintMessage("sievexml: the server has no scripts, so nothing was written")
			}
		}
		writer := batch.NewWriter(s.console, c.Bool("force"))
		var pulled []pulledScript
		defer func() { s.rememberPull(conn, listing, pulled) }()
		for _, entry := range wanted {
			text, err := conn.Get(entry.ID)
			path := ""
			if err == nil {
				path, err = s.writePulled(writer, folder, c.String("to") == "xml", entry.Name, text)
			} else {
				err = fmt.Errorf("cannot fetch %q: %w", entry.Name, err)
				if !managesieve.IsRefusal(err) {
					return err
				}
			}
			if err != nil {
				s.console.PrintError(err)
			} else if path != "" {
				pulled = append(pulled, pulledScript{entry.Name, path, text})
			}
		}
		return nil
	})
}

type pulledScript struct{ name, path, text string }

func (s *remote) rememberPull(conn *deploy.Connection, listing managesieve.Listing, pulled []pulledScript) {
	s.remember(conn, listing, func(m *deploy.Memory) {
		for _, script := range pulled {
			m.Pulled(script.name, script.path, script.text)
			if script.name == listing.Active().Name {
				m.Active = script.name
			}
		}
	})
}

// stdoutPath returns the file that the shell has put behind standard output.
// Anything else counts as standard input, to which a pipe may lead.
func stdoutPath() string {
	if info, err := os.Stdout.Stat(); err == nil && info.Mode().IsRegular() {
		return fileutil.Resolve("/dev/stdout")
	}
	return fileutil.Stdin
}

// writePulled writes a script into a folder, or for "" to standard output. It returns
// the path of the file that now holds the script, or "" if none does.
func (s *remote) writePulled(writer *output.Writer, folder string, asXML bool, name, text string) (string, error) {
	data, kind, suffix := []byte(text), output.Script, ".sieve"
	if asXML {
		data, kind, suffix = s.toXML(name, data), output.XMLSieve, ".xml"
		if data == nil {
			return "", nil
		}
	}
	if folder == "" {
		s.console.PrintResult(data)
		return stdoutPath(), nil
	}
	path := filepath.Join(folder, deploy.FileStem(name)+suffix)
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return "", batch.WriteError(folder, err)
	}
	if info, err := os.Lstat(path); err == nil && !info.Mode().IsRegular() && !isFileWithin(folder, path) {
		return "", batch.WriteError(path, errors.New("it is neither a file nor a link to one in that folder"))
	}
	old, err := fileutil.Read(path)
	switch {
	case err == nil && string(old) == string(data):
		s.printLine("%s: unchanged", path)
		return path, nil
	case writer.Force, errors.Is(err, fs.ErrNotExist):
	case err != nil:
		return "", batch.WriteError(path, err)
	case holds(path, old, text):
		s.printLine("%s: unchanged; it holds the same script, saved in another way", path)
		return path, nil
	default:
		s.refuse(`%s is left as it is, since it differs from the server's script; `+
			`"sievexml server diff" shows how, and --force replaces it`, path)
		return "", nil
	}
	if err := writer.Write(path, name, kind, data); err != nil {
		return "", batch.WriteError(path, err)
	}
	s.printLine("%s: written", path)
	if deploy.FileStem(name) != name {
		s.console.PrintMessage("sievexml: %q cannot be a file's name; to push %s under that name again, give --name", name, path)
	}
	if other := s.namesake(path, name); other != "" {
		s.console.PrintMessage("sievexml: %s is also %q on the server; move any edits there, and remove %s before you push the folder",
			other, name, path)
	}
	return path, nil
}

// namesake returns another filter beside a file that a push would store under the same name, or "".
func (s *remote) namesake(path, name string) string {
	settings, _ := s.settings.For(path) // a pull needs no settings, so their mistakes are none here
	if slices.ContainsFunc(settings.Bundles, func(b config.Bundle) bool { return b.Name == name }) {
		return "the bundle " + name
	}
	entries, _ := os.ReadDir(filepath.Dir(path))
	for _, entry := range entries {
		other := filepath.Join(filepath.Dir(path), entry.Name())
		if other != path && batch.WithExtension(entry.Name(), "") == name &&
			(parse.HasScriptExtension(other) || batch.XMLSieves.Matches(other)) {
			return other
		}
	}
	return ""
}

// toXML returns a script as a document, or prints why it cannot and returns nil.
func (s *remote) toXML(name string, data []byte) (document []byte) {
	in := &batch.File{Input: fileutil.Input{Path: deploy.Label(name)}, Saved: data}
	file, findings := in.Decode()
	if findings == nil {
		document, findings = transform.ToXML(file)
	}
	in.PrintFindings(s.console, findings)
	return document
}

func isFileWithin(folder, path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular() && fileutil.Within(fileutil.Resolve(folder), fileutil.Resolve(path))
}

// holds reports whether "server diff" would find a file's content the same as a script's text.
func holds(path string, content []byte, text string) bool {
	file, findings := xmldoc.Decode(path, content, nil)
	if findings != nil {
		return false
	}
	local, _ := deploy.NewScript("", path, file)
	return local != nil && local.Matches(text)
}
