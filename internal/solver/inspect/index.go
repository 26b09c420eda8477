package inspect

import (
	"math/bits"
	"strings"

	"github.com/sievexml/sievexml/internal/lang/match"
	"github.com/sievexml/sievexml/internal/lang/sema"
	"github.com/sievexml/sievexml/internal/lang/spec"
)

// A hash is the FNV-1a hash of a field name and a key, in lower case. A collision costs only a needless solver call.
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

// A fieldSet is an approximate set of the fields that tests read: each field sets one bit, chosen by its hash.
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

// Special values of hit.key, for a test that is indexed as a whole and not by key.
const (
	wholeTest   = -1
	negatedTest = -2
)

// A hit is a key of a fact's test.
type hit struct {
	fact *fact
	test *sema.Node
	key  int32
	// next links to the previous index entry with the same hash, counted from 1.
	next int32
}

// An index finds the earlier keys that may match everything that a later key matches.
type index struct {
	entries []hit
	last    map[hash]int32 // the last entry with each hash, counted from 1
	size    int            // the script's size in bytes
	// A prefilter for substring keys: lengths has a bit for each key length, and starts a bit for each key's first two bytes.
	lengths uint64
	starts  [64]uint64
	// hasGeneral says that some test is filed under its field alone.
	hasGeneral bool
	// hasParts says that some key is for a part of an address.
	hasParts bool
}

// The kinds of index entry. The kind is hashed after the field name.
const (
	wholeKey = 'w'
	innerKey = 'i'
	general  = 'g'
)

const (
	maxInner = 63 // the longest prefix of a substring key that is indexed
	maxHits  = 16 // the most entries that one lookup examines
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

// find appends the entries that may cover one key of a leaf, or the whole leaf if key is negative. Tested holds the fields read here.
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
		case "is", "contains", "regex": // a regex is searched as plain text, which finds its literal parts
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
