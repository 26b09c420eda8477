package main

import (
	"fmt"
	"log"
	"os"
	"path/filepath"
	"strings"
)

// maildir is the folder that dovecot.conf names as the user's mail.
const maildir = "mail"

// A mailboxFilter is a filter that run and sieve-filter take a whole Maildir through.
// Each files some of the messages, and compares the others with every key.
type mailboxFilter struct {
	name string // of the units, after their number
	size int
	pattern
	target float64
}

const fileIntoFound = `"last"] { fileinto "Found"; }` + "\n"

var mailboxFilters = []mailboxFilter{
	{"rules", 100, manyRules.patterns[script], 0.15},
	{"rules", 1000, manyRules.patterns[script], 0.15},
	{":is keys", 20000, pattern{`require "fileinto"; if address :is "from" [`, `"sender@@0@example.com",` + "\n", fileIntoFound}, 0.15},
	{":matches keys", 2000, pattern{`require "fileinto"; if header :matches "subject" [`, `"*order @@0 of*",` + "\n", fileIntoFound}, 0.15},
	{"body keys", 100, pattern{`require ["fileinto", "body"]; if body :text :contains [`, `"invoice @@0 is",` + "\n", fileIntoFound}, 1},
}

// mailboxMessage returns mail from a sender of its own, on one of 4,000 lists.
func mailboxMessage(i int) string {
	return strings.NewReplacer(
		"Ann Example <ann@", fmt.Sprintf("Sender %d <sender%[1]d@", i),
		fmt.Sprintf("number %d", i), fmt.Sprintf("order %d of this week", i),
		fmt.Sprintf("<list%d.", i%40), fmt.Sprintf("<list%d.", i%4000),
	).Replace(message(i)) + fmt.Sprintf("The invoice %d is attached.\n", i)
}

// fillMaildir writes the messages, and has Dovecot index them, as a server would have.
func (b *bench) fillMaildir(count int) {
	if _, err := os.Stat(filepath.Join(b.dir, maildir, "dovecot.index.log")); err == nil {
		return
	}
	for _, folder := range []string{"", "cur", "new", "tmp"} {
		if err := makeSharedFolder(filepath.Join(b.dir, maildir, folder)); err != nil {
			log.Panic(err)
		}
	}
	for i := range count {
		b.generate(fmt.Sprintf("%s/cur/%d.M%d.bench:2,S", maildir, 1767600000+i, i), mailboxMessage(i), 0, nil, "")
	}
	if _, err := b.runTask(sieveFilter.on(b.filter(manyRules, 1, script), "INBOX")); err != nil {
		log.Print(err) // the row that needs it fails too
	}
}

func (b *bench) mailboxWith(f mailboxFilter) input {
	count, size := b.size(5000), b.size(f.size)
	return input{name: fmt.Sprintf("%s messages, %s %s", withCommas(count), withCommas(size), f.name),
		tasks: func(r comparison) (ours, theirs task) {
			b.fillMaildir(count)
			file := fmt.Sprintf("mailbox-%d-%s%s", size, strings.NewReplacer(":", "", " ", "-").Replace(f.name), script)
			b.generate(file, f.head, size, f.repetition, f.tail)
			return b.oursOn(r.command, file, maildir), r.peer.on(file, "INBOX")
		}}
}
