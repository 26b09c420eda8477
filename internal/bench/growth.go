package main

import (
	"slices"
	"strings"
	"time"
)

const (
	// maxGrowth is how many times the time and memory ten times the input may take.
	maxGrowth = 12
	// maxFlatGrowth is how much memory may grow over ten times the files or messages, and count as flat.
	maxFlatGrowth = 1.5
)

// memoryOverLongInputs prints peak memory over a folder or mbox, and over one ten times as long.
func (b *bench) memoryOverLongInputs() {
	t := table{title: "Peak memory over a folder or mbox ten times as long",
		columns: []string{"Job", "Input", "Shorter", "Longer", "Ratio"}}
	for _, c := range slices.Concat(commands[:len(commands)-1], mailCommands) {
		count, unit := b.size(200), "files"
		over := func(n int) task {
			dir, _ := b.folder(manyRules, n, c.takes)
			return b.ours(c, dir)
		}
		if c.takes == mail {
			count, unit = b.size(5000), "messages"
		}
		if c.takes == mail || c.takes == mailDocument {
			over = func(n int) task { return b.ours(c, b.mailOf(n, c.takes)) }
		}
		input := withCommas(count) + " and " + withCommas(10*count) + " " + unit
		if !b.wants("flat", c.name, input) {
			continue
		}
		if costs, err := b.measure(0, over(count), over(10*count)); err != nil {
			t.row(c.name, input, "", "", b.fail(err))
		} else {
			t.row(c.name, input, costs[0].memory(), costs[1].memory(), formatRatio(ratio(costs[1].peak, costs[0].peak), maxFlatGrowth))
		}
	}
}

// scaling prints, for each command and shape, what ten times the input costs.
func (b *bench) scaling(what string, commands []command, shapes []shape) {
	t := table{title: "Ten times the " + what + ": times the time / times the memory", columns: []string{"Shape"}}
	for _, c := range commands {
		t.columns = append(t.columns, c.name)
	}
	for _, s := range shapes {
		var cells []string
		for _, c := range commands {
			cells = append(cells, b.growth(c, s))
		}
		if slices.Max(cells) != "" {
			t.row(append([]string{s.name + ", from " + withCommas(b.size(s.units))}, cells...)...)
		}
	}
}

func (b *bench) growth(c command, s shape) string {
	if !b.wants("scaling", c.name, s.name) {
		return ""
	}
	var tasks []task
	for _, n := range []int{b.size(s.units), 10 * b.size(s.units)} {
		t := b.ours(c, b.filter(s, n, c.takes))
		t.findings = s.findings
		tasks = append(tasks, t)
	}
	costs, err := b.measure(250*time.Millisecond, tasks...)
	if err != nil {
		return b.fail(err)
	}
	longer := ratio(costs[1].wall, costs[0].wall)
	if b.busy {
		longer = ratio(costs[1].cpu, costs[0].cpu)
	}
	larger := ratio(costs[1].peak, costs[0].peak)
	b.growths = append(b.growths, growth{c.name, s.name, longer, larger})
	return formatRatio(longer, maxGrowth) + " / " + formatRatio(larger, maxGrowth)
}

// A growth is how many times the time and memory ten times an input took.
type growth struct {
	command, shape string
	time, memory   float64
}

// worstGrowth prints the largest factors of each command.
func (b *bench) worstGrowth() {
	t := table{title: "The worst growth", columns: []string{"Command", "Time", "Worst shape for time", "Memory"}}
	for rest := b.growths; len(rest) > 0; {
		worst := rest[0]
		rest = slices.DeleteFunc(rest, func(g growth) bool {
			if g.command != worst.command {
				return false
			}
			if g.time > worst.time {
				worst.time, worst.shape = g.time, g.shape
			}
			worst.memory = max(worst.memory, g.memory)
			return true
		})
		t.row(worst.command, formatRatio(worst.time, maxGrowth), strings.ToLower(worst.shape), formatRatio(worst.memory, maxGrowth))
	}
}
