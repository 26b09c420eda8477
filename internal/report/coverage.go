package report

import (
	"maps"
	"slices"
	"strings"

	"github.com/sievexml/sievexml/internal/fileutil"
	"github.com/sievexml/sievexml/internal/interp"
	"github.com/sievexml/sievexml/internal/lang/sema"
	"github.com/sievexml/sievexml/internal/text/textpos"
	"github.com/sievexml/sievexml/sieve"
)

// Coverage counts which commands and branches of filters have run. A branch is the block of an
// if, elsif or else that no constant test switches off.
//
// The counts are kept by file and offset, since several filters may include one script, or share a part.
// The zero value is ready to use; it is not safe for concurrent use.
type Coverage struct {
	// Scripts holds each script that has been added, once.
	Scripts []*interp.Script
	// Files holds each file that those scripts are written in, once.
	Files []*CoveredFile

	files      map[*textpos.File]*CoveredFile
	ran, taken map[location]int
	indexed    bool // whether the files know their commands
}

// A CoveredFile is a script that stands alone, or a part of some bundles.
type CoveredFile struct {
	*textpos.File
	// Path is absolute and without links.
	Path string
	// commands holds the commands that can run, by their offset in the file.
	commands map[int]interp.Place
}

type location struct {
	file   *CoveredFile
	offset int
}

func (c *Coverage) locationOf(p interp.Place) location {
	file, offset, _ := p.Script.File.Locate(p.Node.Pos, p.Node.End)
	return location{c.files[file], offset}
}

// Add takes in the scripts of a filter, before its results are counted.
func (c *Coverage) Add(filter *interp.Filter) {
	if c.ran == nil {
		c.ran, c.taken, c.files = map[location]int{}, map[location]int{}, map[*textpos.File]*CoveredFile{}
	}
	for _, script := range filter.Scripts {
		for _, part := range script.File.Files() {
			path := script.Path
			if script.File.Parts != nil {
				path = fileutil.Resolve(part.Name)
			}
			at := slices.IndexFunc(c.Files, func(f *CoveredFile) bool { return f.Path == path })
			if at < 0 {
				at, c.Files = len(c.Files), append(c.Files, &CoveredFile{File: part.File, Path: path})
			}
			c.files[part.File] = c.Files[at]
		}
		if !slices.ContainsFunc(c.Scripts, func(s *interp.Script) bool { return s.Path == script.Path }) {
			c.Scripts, c.indexed = append(c.Scripts, script), false
		}
	}
}

// Visit counts a command that runs.
func (c *Coverage) Visit(p interp.Place) { c.ran[c.locationOf(p)]++ }

// Count counts the branches that a run took.
func (c *Coverage) Count(result *interp.Result) {
	for _, p := range result.Taken {
		c.taken[c.locationOf(p)]++
	}
}

// commandsIn lists the commands of a file that can run, in order.
func (c *Coverage) commandsIn(file *CoveredFile) (commands []interp.Place) {
	if !c.indexed {
		for _, script := range c.Scripts {
			c.index(script, script.Commands)
		}
		c.indexed = true
	}
	for _, offset := range slices.Sorted(maps.Keys(file.commands)) {
		commands = append(commands, file.commands[offset])
	}
	return commands
}

func (c *Coverage) index(script *interp.Script, nodes []*sema.Node) {
	for _, n := range nodes {
		if n.Dead {
			continue
		}
		p := interp.Place{Script: script, Node: n}
		at := c.locationOf(p)
		if at.file.commands == nil {
			at.file.commands = map[int]interp.Place{}
		}
		at.file.commands[at.offset] = p
		c.index(script, n.Block)
	}
}

// BranchesIn lists the branches that start in a file, in order. It does not set Hidden.
func (c *Coverage) BranchesIn(file *CoveredFile) (branches []Branch) {
	for _, p := range c.commandsIn(file) {
		if p.Node.IsBranch() && p.Node.Truth != sema.Never {
			branches = append(branches, Branch{Place: p, Taken: c.taken[c.locationOf(p)]})
		}
	}
	return branches
}

// A Branch is the place of a branch, and the number of runs that took it.
type Branch struct {
	interp.Place
	Taken int
	// Hidden says that it lies in a branch that was never taken.
	Hidden bool
}

// Branches lists the branches of a script, in order.
func (c *Coverage) Branches(script *interp.Script) (branches []Branch) {
	var walk func(nodes []*sema.Node, hidden bool)
	walk = func(nodes []*sema.Node, hidden bool) {
		for _, n := range nodes {
			p := interp.Place{Script: script, Node: n}
			switch taken := c.taken[c.locationOf(p)]; {
			case n.Dead || n.Truth == sema.Never:
			case n.IsBranch():
				branches = append(branches, Branch{p, taken, hidden})
				walk(n.Block, hidden || taken == 0)
			default:
				walk(n.Block, hidden)
			}
		}
	}
	walk(script.Commands, false)
	return branches
}

// String gives the branch's test, and its rule's name.
func (b Branch) String() string {
	if name := RuleName(b.Node); name != "" {
		return interp.DescribeBranch(b.Node) + "  # " + name
	}
	return interp.DescribeBranch(b.Node)
}

// RuleName returns the first line of the comment right above a command, which usually names the rule, or "".
func RuleName(n *sema.Node) (name string) {
	for _, comment := range n.Comments {
		if comment.Place == sieve.Before && (name == "" || comment.BlankBefore) {
			name, _, _ = strings.Cut(strings.TrimSpace(comment.Text), "\n")
		}
	}
	return textpos.Truncate(name)
}
