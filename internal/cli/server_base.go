package cli

// This file reads the earlier checkout that --base names.

import (
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/sievexml/sievexml/internal/cli/batch"
	"github.com/sievexml/sievexml/internal/cli/console"
	"github.com/sievexml/sievexml/internal/deploy"
	"github.com/sievexml/sievexml/internal/fileutil"
)

// A checkout holds the filters as they were last pushed. It may be the whole repository, or only the folder that was pushed.
type checkout struct {
	folder  string
	scripts []batch.Script
	// unread is the first message about a file that cannot be read. It matters only if that file is needed.
	unread string
}

// readCheckout returns nil for the folder "".
func readCheckout(folder string, files serverFiles) (*checkout, error) {
	if folder == "" {
		return nil, nil
	} else if !fileutil.IsFolder(folder) {
		return nil, fmt.Errorf("--base names %s, which is no folder; check the commit that was last pushed out there", folder)
	}
	var messages strings.Builder
	scripts, complete := batch.ReadScripts(console.New(io.Discard, &messages), files.settings, []string{folder + "/"}, files.encoding)
	c := &checkout{folder: folder, scripts: slices.DeleteFunc(scripts, func(s batch.Script) bool {
		return isGlobal(serverFiles{settings: files.settings, paths: []string{folder}}, s.Path)
	})}
	if !complete {
		c.unread, _, _ = strings.Cut(strings.TrimPrefix(messages.String(), "sievexml: "), "\n")
	}
	return c, nil
}

// find returns a script as it was in the checkout, or nil. That is the filter of its name whose folder fits best.
// A filter in another folder may be another account's. It counts only if the server has its text, which shows that it was moved.
func (c *checkout) find(plan *deploy.Plan, script *deploy.Script) (found *deploy.Script) {
	folder, _ := filepath.Abs(filepath.Dir(script.Path))
	root, _ := filepath.Abs(c.folder)
	stem, now, longest := batch.WithExtension(filepath.Base(script.Path), ""), plan.Before.Scripts[script.Name], -1
	var moved *deploy.Script
	for _, old := range c.scripts {
		if old.Name != stem && plan.Before.Spell(old.Name) != script.Name {
			continue
		}
		earlier, _ := deploy.NewScript(script.Name, old.Path, old.File)
		if earlier == nil {
			continue
		}
		at, _ := filepath.Abs(filepath.Dir(old.Path))
		below := strings.TrimPrefix(at, root)
		if strings.HasSuffix(folder, below) && len(below) > longest {
			found, longest = earlier, len(below)
		}
		if now != nil && earlier.Matches(now.Text) {
			moved = earlier
		}
	}
	if found == nil {
		return moved
	}
	return found
}
