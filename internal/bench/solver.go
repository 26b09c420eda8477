package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"
)

// solver prints what diff, and lint's rules on the solver, cost beside plain lint.
func (b *bench) solver() {
	t := table{title: "The solver against lint",
		columns: []string{"Job", "Input", "Compared with", "Time", "That one's", "Ratio", "Target"}}
	row := func(job, input, other string, target float64, tasks func() (ours, theirs task, err error)) {
		if !b.wants("solver", job, input) {
			return
		}
		ours, theirs, err := tasks()
		var costs []cost
		if err == nil {
			costs, err = b.measure(3*time.Second, ours, theirs)
		}
		if err != nil {
			t.row(job, input, other, "", "", b.fail(err), fmt.Sprint(target))
			return
		}
		t.row(job, input, other, costs[0].time(), costs[1].time(),
			formatRatio(ratio(costs[0].wall, costs[1].wall), target), fmt.Sprint(target))
	}
	rules, addresses := b.size(1000), b.size(20000)
	ruleFile := func() string { return b.filter(manyRules, rules, script) }
	listFile := func() string {
		key := func(i int) string { return fmt.Sprintf("    \"a%d@example.com\",\n", i) }
		return b.generate("addresses.sieve", "if address :is \"from\" [\n", addresses, key, "    \"z@example.com\"] {\n    discard;\n}\n")
	}
	diff := func(input string, file func() string, from, to string) {
		row("diff", input, "lint on both", 5, func() (task, task, error) {
			old := file()
			text, err := os.ReadFile(filepath.Join(b.dir, old))
			if err == nil {
				err = os.WriteFile(filepath.Join(b.dir, "edited.sieve"), []byte(strings.Replace(string(text), from, to, 1)), 0o666)
			}
			return task{[][]string{{b.binary, "diff", old, "edited.sieve"}}, true},
				task{[][]string{{b.binary, "lint", old, "edited.sieve"}}, true}, err
		})
	}
	middle := fmt.Sprint(rules / 2)
	diff(withCommas(rules)+" rules, a key changed", ruleFile, `"a`+middle+"@", `"c`+middle+"@")
	diff(withCommas(rules)+" rules, a folder changed", ruleFile, "Lists/"+middle, "Other")
	diff(withCommas(rules)+" rules, a stop removed", ruleFile, middle+"\";\n    stop;", middle+`";`)
	diff(withCommas(rules)+" rules, a test reworded", ruleFile,
		`:contains "list-id" "<list`+middle+`.example.com>"`, `:regex "list-id" "<list`+middle+`[.]example[.]com>"`)
	diff(withCommas(addresses)+" addresses, one changed", listFile, `"a`+middle+"@", `"c`+middle+"@")

	for _, n := range []int{rules, b.size(50000)} {
		row("lint", withCommas(n)+" rules", "its other rules", 1.3, func() (task, task, error) { return b.lintWithAndWithoutSolver(n) })
	}
}

func (b *bench) lintWithAndWithoutSolver(rules int) (with, without task, err error) {
	text, err := os.ReadFile(filepath.Join(b.dir, b.filter(manyRules, rules, script)))
	var tasks []task
	for _, level := range []string{"warning", "off"} {
		folder, settings := filepath.Join(b.dir, "solver-"+level), "rules:\n"
		for _, rule := range []string{"dead-rule", "shadowed-key", "constant-test", "discard-undone", "redirect-loses-copy"} {
			settings += "  " + rule + ": " + level + "\n"
		}
		err = errors.Join(err, os.MkdirAll(folder, 0o777), os.WriteFile(filepath.Join(folder, ".sievexml.yaml"), []byte(settings), 0o666),
			os.WriteFile(filepath.Join(folder, "main.sieve"), text, 0o666))
		tasks = append(tasks, b.ours(lint, filepath.Join(folder, "main.sieve")))
	}
	return tasks[0], tasks[1], err
}
