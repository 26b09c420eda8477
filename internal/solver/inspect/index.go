package inspect

import (
	"math/bits"
	"strings"

	"github.com/sievexml/sievexml/internal/lang/match"
	"github.com/sievexml/sievexml/internal/lang/sema"
	"github.com/sievexml/sievexml/internal/lang/spec"
)

// A hash is of a field's name and a key, in lower case (FNV-1a). A collision costs only a needless question.
type hash uint64

func (h hash) add(c byte) hash {
	if 'A' <= c && c <= 'Z' {
		c += 'a' - 'A'
	}
	return (h ^ hash(c)) * 1099511628211
}

func (h hash) addAll(text string) hash {
	for i := range len(text) {
		h = h.add(text[i])
	}
	return h
}

// A fieldSet holds the fields that tests look at, each as a bit of its hash.
type fieldSet uint64

// eachField yields the hash of each thing that a test looks at.
func eachField(test *sema.Node, yield func(hash)) {
	start, names := hash(14695981039346656037), namesOf(test)
	if names == nil || test.Name == "envelope" {
		start = start.addAll(test.Name)
	}
	if names == nil {
		yield(start)
	}
	for i := range names {
		yield(start.addAll(names[i].Value).add(':'))
	}
}

func fieldsOf(test *sema.Node) (set fieldSet) {
	eachField(test, func(h hash) { set |= 1 << (h >> 40 % 64) })
	return set
}

// A fact is a branch whose test must have been false, for a run to get to the command at hand.
type fact struct {
	branch *sema.Node
	shape
	expired bool
}

// What stands for a key where a test is taken as a whole.
const (
	wholeTest   = -1
	negatedTest = -2
)

// A hit is a key of a fact's test.
type hit struct {
	fact *fact
	test *sema.Node
	key  int32
	// In the index, next is the entry before it with the same hash, counted from 1.
	next int32
}

// An index finds the earlier keys that may take all that a later one does.
type index struct {
	entries []hit
	last    map[hash]int32 // the last entry with each hash, counted from 1
	size    int            // of the script
	// Of the keys that may stand anywhere in a text, lengths has a bit for each length, and starts one for each first two bytes.
	lengths uint64
	starts  [64]uint64
	// hasGeneral says that some test is filed under its field alone.
	hasGeneral bool
	// hasParts says that some key is for a part of an address.
	hasParts bool
}

// What a hash goes on with after the field, for the kinds of entries.
const (
	wholeKey = 'w'
	innerKey = 'i'
	general  = 'g'
)

const (
	maxInner = 63 // bytes of a key that are looked for
	maxHits  = 16 // for one hash
)

func startOf(text string) (word, bit uint) {
	pair := uint(text[0]|0x20)*61 + uint(text[min(1, len(text)-1)]|0x20)
	return pair / 64 % 64, pair % 64
}

func (x *index) put(h hash, entry hit) {
	if x.last == nil {
		const bytesPerKey = 48
		x.last, x.entries = make(map[hash]int32, x.size/bytesPerKey), make([]hit, 0, x.size/bytesPerKey)
	}
	entry.next = x.last[h]
	x.entries = append(x.entries, entry)
	x.last[h] = int32(len(x.entries))
}

// add files a leaf that is not negated under each of its keys.
func (x *index) add(f *fact, test *sema.Node) {
	kind, keys := test.MatchType(), keysOf(test)
	if keys == nil || kind != "is" && kind != "contains" && kind != "matches" || test.Name == "date" || test.Name == "currentdate" {
		x.addGeneral(f, test, wholeTest)
		return
	}
	x.hasParts = x.hasParts || test.TagInGroup(spec.AddressPart, "all") != "all"
	for i := range keys {
		text, as := keys[i].Value, byte(innerKey)
		if kind == "is" || kind == "matches" && !strings.ContainsAny(text, `*?\`) {
			as = wholeKey
		} else if kind == "matches" {
			text = longestPiece(text)
		}
		if as == innerKey && len(text) < 2 {
			as, text, x.hasGeneral = general, "", true
		} else if as == innerKey {
			text = text[:min(len(text), maxInner)]
			word, bit := startOf(text)
			x.lengths, x.starts[word] = x.lengths|1<<len(text), x.starts[word]|1<<bit
		}
		eachField(test, func(field hash) { x.put(field.add(as).addAll(text), hit{fact: f, test: test, key: int32(i)}) })
	}
}

func (x *index) addGeneral(f *fact, test *sema.Node, key int32) {
	x.hasGeneral = true
	eachField(test, func(field hash) { x.put(field.add(general), hit{fact: f, test: test, key: key}) })
}

// eachPiece yields the texts between a pattern's wildcards.
func eachPiece(pattern string, yield func(string)) {
	if strings.Contains(pattern, `\`) {
		for _, piece := range match.Pieces(pattern) {
			yield(piece.Text)
		}
		return
	}
	for pattern != "" {
		end := strings.IndexAny(pattern, "*?")
		if end < 0 {
			yield(pattern)
			return
		}
		yield(pattern[:end])
		pattern = pattern[end+1:]
	}
}

func longestPiece(pattern string) (longest string) {
	eachPiece(pattern, func(piece string) {
		if len(piece) > len(longest) {
			longest = piece
		}
	})
	return longest
}

func (x *index) get(hits []hit, h hash, tested fieldSet) []hit {
	first := x.last[h]
	latest := first
	for link, seen := &latest, 0; *link != 0 && seen < maxHits; {
		entry := &x.entries[*link-1]
		if entry.fact.expired {
			*link = entry.next
			continue
		}
		if entry.fact.needs&^tested == 0 {
			hits = append(hits, *entry)
		}
		link, seen = &entry.next, seen+1
	}
	if latest != first {
		x.last[h] = latest
	}
	return hits
}

// find appends the entries that may take a key of a leaf, or the leaf as a whole. Tested holds the fields that are looked at here.
func (x *index) find(hits []hit, test *sema.Node, key int, tested fieldSet) []hit {
	if x.last == nil {
		return hits
	}
	eachField(test, func(field hash) {
		if x.hasGeneral {
			hits = x.get(hits, field.add(general), tested)
		}
		if key < 0 {
			return
		}
		switch text := keysOf(test)[key].Value; test.MatchType() {
		case "is", "contains", "regex": // a pattern shows its plain pieces as they are
			hits = x.findText(hits, test, field, text, tested)
		case "matches":
			eachPiece(text, func(piece string) { hits = x.findText(hits, test, field, piece, tested) })
		}
	})
	return hits
}

func (x *index) findText(hits []hit, test *sema.Node, field hash, text string, tested fieldSet) []hit {
	whole, before, after := field.add(wholeKey), "", ""
	hits = x.get(hits, whole.addAll(text), tested)
	if test.Name == "address" || test.Name == "envelope" {
		switch test.TagInGroup(spec.AddressPart, "all") {
		case "domain":
			before = "@"
		case "localpart":
			after = "@"
		}
	}
	if x.hasParts {
		local, domain, isWhole := strings.Cut(text, "@")
		if isWhole {
			hits = x.get(x.get(hits, whole.addAll(domain), tested), whole.addAll(local), tested)
		}
		if user, detail, found := strings.Cut(local, "+"); found {
			hits = x.get(x.get(hits, whole.addAll(user), tested), whole.addAll(detail), tested)
		}
	}
	if x.lengths == 0 {
		return hits
	}
	text = before + text + after
	inner, shortest := field.add(innerKey), bits.TrailingZeros64(x.lengths)
	for start := 0; start+shortest <= len(text); start++ {
		if word, bit := startOf(text[start:]); x.starts[word]>>bit&1 == 0 {
			continue
		}
		h := inner
		for length := 1; start+length <= len(text) && x.lengths>>length != 0; length++ {
			h = h.add(text[start+length-1])
			if x.lengths>>length&1 == 1 {
				hits = x.get(hits, h, tested)
			}
		}
	}
	return hits
}
