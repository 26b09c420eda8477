package match

import "slices"

// An Index finds, among many keys, the few that may match a value, in a time that hardly grows with their number. It never misses a match,
// but the caller must still try each candidate. It is safe for concurrent use.
//
// A key is filed under its whole text, or under one gram: a few bytes that a value must contain. An Aho-Corasick automaton would give fewer
// false candidates, but needs a state for each byte of each key, where this has one entry per key.
type Index struct {
	whole  map[string][]int
	grams  map[gram]int // an index into keysOf
	keysOf [][]int
	always []int
	sizes  []int    // the gram sizes in use
	seen   []uint64 // a bit for each gram's hash, which saves most map lookups
}

// A Need is a necessary condition for a value to match a key. The zero Need allows any value.
type Need struct {
	// Texts must each occur in the value. If Whole is set, there is one text, and it must equal the value.
	Texts []string
	Whole bool
}

// NeedOf returns the need of a folded key of :is, :contains, or :matches byte by byte.
func NeedOf(kind, key string) Need {
	if kind != "matches" {
		return Need{Texts: []string{key}, Whole: kind == "is"}
	}
	var need Need
	pieces := Pieces(key)
	for _, piece := range pieces {
		if piece.Wildcard == 0 {
			need.Texts = append(need.Texts, piece.Text)
		}
	}
	need.Whole = len(pieces) == 1 && len(need.Texts) == 1
	return need
}

// A gram holds up to 8 bytes, the last one lowest.
type gram struct {
	bytes uint64
	size  int
}

func lastBytes(recent uint64, size int) gram {
	return gram{recent & (^uint64(0) >> (64 - 8*size)), size}
}

// hash returns a number below 1<<32.
func (g gram) hash() uint64 { return (g.bytes + uint64(g.size)) * 0x9e3779b97f4a7c15 >> 32 }

// gramSize returns the size of a text's grams. It uses only a few sizes, since a search tries each size at every byte.
func gramSize(text string) int { return [...]int{0, 1, 2, 3, 4, 4, 6, 6, 8}[min(len(text), 8)] }

func (n Need) eachGram(visit func(gram)) {
	if n.Whole {
		return
	}
	for _, text := range n.Texts {
		size, recent := gramSize(text), uint64(0)
		for i := range len(text) {
			recent = recent<<8 | uint64(text[i])
			if i+1 >= size {
				visit(lastBytes(recent, size))
			}
		}
	}
}

// NewIndex builds an index of keys from their needs. A key's number is its position in needs.
func NewIndex(needs []Need) *Index {
	x := &Index{whole: map[string][]int{}, grams: map[gram]int{}, seen: make([]uint64, powerOfTwo(len(needs)+16))}
	total := 0
	for _, need := range needs {
		need.eachGram(func(gram) { total++ })
	}
	uses := make([]int32, powerOfTwo(min(4*total, 1<<20))) // by hash: a collision only makes the choice of gram worse
	usesOf := func(g gram) *int32 { return &uses[g.hash()&uint64(len(uses)-1)] }
	for _, need := range needs {
		need.eachGram(func(g gram) { *usesOf(g)++ })
	}
	for key, need := range needs {
		// The best gram is one that few keys share, and long enough for few values to have it.
		var best gram
		var least int
		need.eachGram(func(g gram) {
			if cost := int(*usesOf(g)) * (1 + 256>>(2*g.size)); best.size == 0 || cost < least {
				best, least = g, cost
			}
		})
		switch {
		case need.Whole:
			x.whole[need.Texts[0]] = append(x.whole[need.Texts[0]], key)
		case best.size == 0:
			x.always = append(x.always, key)
		default:
			x.add(best, key)
		}
	}
	return x
}

func powerOfTwo(least int) int {
	n := 1
	for n < least {
		n *= 2
	}
	return n
}

func (x *Index) bitOf(g gram) (word *uint64, bit uint64) {
	hash := g.hash()
	return &x.seen[hash/64&uint64(len(x.seen)-1)], 1 << (hash % 64)
}

func (x *Index) add(g gram, key int) {
	at, known := x.grams[g]
	if !known {
		at, x.grams[g] = len(x.keysOf), len(x.keysOf)
		x.keysOf = append(x.keysOf, nil)
	}
	x.keysOf[at] = append(x.keysOf[at], key)
	word, bit := x.bitOf(g)
	*word |= bit
	if !slices.Contains(x.sizes, g.size) {
		x.sizes = append(x.sizes, g.size)
	}
}

// Candidates returns in order the numbers of the keys that may match a folded value.
func (x *Index) Candidates(folded string) []int {
	keys := slices.Concat(x.always, x.whole[folded])
	var found []uint64 // a bit for each entry of keysOf
	for _, size := range x.sizes {
		recent := uint64(0)
		for i := range len(folded) {
			recent = recent<<8 | uint64(folded[i])
			g := lastBytes(recent, size)
			if word, bit := x.bitOf(g); *word&bit == 0 {
				continue
			}
			at, known := x.grams[g]
			if known && found == nil {
				found = make([]uint64, len(x.keysOf)/64+1)
			}
			if known && found[at/64]&(1<<(at%64)) == 0 {
				found[at/64] |= 1 << (at % 64)
				keys = append(keys, x.keysOf[at]...)
			}
		}
	}
	slices.Sort(keys)
	return keys
}
