package report

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/sievexml/sievexml/internal/interp"
)

// LCOV writes the counts as a tracefile of lcov (see geninfo(1)).
func (c *Coverage) LCOV() (out []byte) {
	for _, file := range c.Files {
		out = fmt.Appendf(out, "TN:\nSF:%s\n", strings.ReplaceAll(file.Name, "\n", " "))
		lines, hit := map[int]int{}, 0
		for _, p := range c.commandsIn(file) {
			lines[p.Line()] = max(lines[p.Line()], c.ran[c.locationOf(p)])
		}
		out = c.appendBranches(out, file, lines)
		for _, line := range slices.Sorted(maps.Keys(lines)) {
			out, hit = fmt.Appendf(out, "DA:%d,%d\n", line, lines[line]), hit+min(1, lines[line])
		}
		out = fmt.Appendf(out, "LF:%d\nLH:%d\nend_of_record\n", len(lines), hit)
	}
	return out
}

// appendBranches writes two ways for each test: into its block, and past it. lcov refuses
// a line that ran if none of its ways was taken, so a line on which only some other command
// ran gets none. An else has only the first.
func (c *Coverage) appendBranches(out []byte, file *CoveredFile, lines map[int]int) []byte {
	branches, reached := c.BranchesIn(file), map[int]bool{}
	for _, b := range branches {
		reached[b.Line()] = reached[b.Line()] || c.ran[c.locationOf(b.Place)] > 0
	}
	found, hit := 0, 0
	for block, b := range branches {
		if lines[b.Line()] > 0 && !reached[b.Line()] {
			continue
		}
		ran, entered := c.ran[c.locationOf(b.Place)], c.entered(b.Place)
		edges := []int{entered, ran - entered}
		if b.Node.Name == "else" {
			edges = edges[:1]
		}
		for edge, count := range edges {
			taken := fmt.Sprint(count)
			if ran == 0 {
				taken = "-" // never reached
			}
			out = fmt.Appendf(out, "BRDA:%d,%d,%d,%s\n", b.Line(), block, edge, taken)
			found, hit = found+1, hit+min(1, count)
		}
	}
	return fmt.Appendf(out, "BRF:%d\nBRH:%d\n", found, hit)
}

// entered returns how often a branch's block ran. In a loop that is more than the runs that took it.
func (c *Coverage) entered(p interp.Place) int {
	if len(p.Node.Block) == 0 {
		return c.taken[c.locationOf(p)]
	}
	return c.ran[c.locationOf(interp.Place{Script: p.Script, Node: p.Node.Block[0]})]
}
