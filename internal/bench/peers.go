package main

import (
	"fmt"
	"math"
	"time"
)

// A comparison is one job, done by us and by a peer.
type comparison struct {
	command command
	peer    peer
	input   input
	target  float64 // the most of the peer's time that we may take
}

// An input is generated only for the rows that are run.
type input struct {
	name string
	// tasks returns our side of a race and the peer's.
	tasks func(comparison) (ours, theirs task)
	// memoryTarget is the most of the peer's peak memory that we may take, or 0.
	memoryTarget float64
}

func (b *bench) fileOf(s shape, n int, unit string) input {
	n = b.size(n)
	return input{name: withCommas(n) + " " + unit, tasks: func(r comparison) (task, task) {
		theirs := r.command.takes
		if r.peer.name == sievec.name {
			theirs = script
		}
		return b.ours(r.command, b.filter(s, n, r.command.takes)), r.peer.on(b.filter(s, n, theirs))
	}}
}

func (b *bench) folderOf(s shape, count int, unit string) input {
	count = b.size(count)
	return input{name: withCommas(count) + " " + unit, tasks: func(r comparison) (task, task) {
		dir, names := b.folder(s, count, r.command.takes)
		if r.peer.name == sievec.name { // which alone takes a folder
			names = []string{dir}
		}
		return b.ours(r.command, dir), r.peer.on(names...)
	}}
}

// oneMessage sets a mail command against the start of a C tool, since it has no peer.
func (b *bench) oneMessage() input {
	return input{name: "1 message", tasks: func(r comparison) (task, task) {
		path := b.message(0)
		if r.command.takes == mailDocument {
			path = b.asMailDocument(path)
		}
		return b.ours(r.command, path), r.peer.on(b.filter(manyRules, rulesPerFile, script))
	}}
}

// nothing is the input of a command that only starts and ends.
func (b *bench) nothing() input {
	return input{name: "none", tasks: func(r comparison) (task, task) {
		return b.oursOn(r.command), r.peer.on(b.filter(manyRules, rulesPerFile, script))
	}}
}

func (b *bench) onSmallFiles() []comparison {
	comparisons := []comparison{{command{name: "--version", args: []string{"--version"}}, sievec, b.nothing(), 1}}
	for _, c := range commands {
		comparisons = append(comparisons, comparison{c, sievec, b.fileOf(manyRules, rulesPerFile, "rules"), 1})
	}
	for _, c := range mailCommands[:len(mailCommands)-1] {
		comparisons = append(comparisons, comparison{c, sievec, b.oneMessage(), 1})
	}
	return comparisons
}

func (b *bench) onLargeInputs() []comparison {
	folder, large := b.folderOf(manyRules, 2000, "files"), b.fileOf(manyRules, 50000, "rules")
	large.memoryTarget = 1.5
	return []comparison{
		{lint, sievec, folder, 0.35},
		{lint, sievec, large, 0.4},
		{lint, sievec, b.fileOf(warnedRules, 50000, "rules, each with a warning"), 0.4},
		{toXML, sievec, large, 0.5},
		{toSieve, checkAndApply, folder, 0.45},
		{toSieve, checkAndApply, large, 1},
		{toSieve, xsltproc, b.fileOf(longList, 20000, "strings"), 0.05},
		{validate, checkTwice, folder, 0.45},
		{validate, checkTwice, b.folderOf(unlikeRules, 2000, "files of unlike rules"), 0.45},
		{validate, checkTwice, large, 0.25},
	}
}

func (b *bench) onMailbox() (comparisons []comparison) {
	for _, f := range mailboxFilters {
		comparisons = append(comparisons, comparison{runOnMail, sieveFilter, b.mailboxWith(f), f.target})
	}
	return comparisons
}

// againstPeers prints our time, and our memory, as a share of the peer's.
func (b *bench) againstPeers() {
	b.compare("One small file", 1500*time.Millisecond, b.onSmallFiles())
	b.compare("A mailbox", 2*time.Second, b.onMailbox())
	memoryRows := b.compare("Folders and large files", 3*time.Second, b.onLargeInputs())
	memory := table{title: "Peak memory against the C tools",
		columns: []string{"Job", "Input", "Peer", "Ours", "Peer's", "Ratio", "Target"}}
	for _, row := range memoryRows {
		memory.row(row...)
	}
}

// compare prints a table of times, and returns the rows for that of memory.
func (b *bench) compare(title string, budget time.Duration, comparisons []comparison) (memoryRows [][]string) {
	times := table{title: title, columns: []string{"Job", "Input", "Peer", "Ours", "Peer's", "Ratio", "Target", "Processor time ratio"}}
	for _, r := range comparisons {
		if !b.wants("peers", r.command.name, r.input.name) {
			continue
		}
		row := func(cells ...string) []string {
			return append([]string{r.command.name, r.input.name, r.peer.name}, cells...)
		}
		ourTask, theirTask := r.input.tasks(r)
		_, _ = b.runTask(ourTask) // brings the input into the cache for both sides; a failure comes again below
		costs, err := b.measure(budget, ourTask, theirTask)
		if err != nil {
			times.row(row("", "", b.fail(err), fmt.Sprint(r.target), "")...)
			continue
		}
		ours, theirs := costs[0], costs[1]
		times.row(row(ours.time(), theirs.time(), formatRatio(ratio(ours.wall, theirs.wall), r.target), fmt.Sprint(r.target),
			formatRatio(ratio(ours.cpu, theirs.cpu), math.Inf(1)))...)
		if target := r.input.memoryTarget; target != 0 {
			memoryRows = append(memoryRows,
				row(ours.memory(), theirs.memory(), formatRatio(ratio(ours.peak, theirs.peak), target), fmt.Sprint(target)))
		}
	}
	return memoryRows
}
