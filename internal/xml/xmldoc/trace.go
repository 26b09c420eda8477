package xmldoc

import (
	"crypto/sha256"
	"fmt"
	"slices"
	"sort"
	"strings"

	"github.com/sievexml/sievexml/internal/text/textedit"
	"github.com/sievexml/sievexml/internal/xml/libxml"
)

// A Tracer finds the element of a stylesheet's input from which an element of its
// result came. libxslt keeps no record of that, so it compares the two documents.
type Tracer struct {
	input, result *Doc
	digests       map[libxml.Node]string
	byDigest      map[string][]libxml.Node // the input's elements
	children      map[libxml.Node][]tracedChild
}

// A tracedChild is an element of the result.
type tracedChild struct {
	libxml.Node
	origin libxml.Node // nil if it is new
	number int         // among the siblings of its name, from 1
}

// NewTracer returns a tracer, which is of use until either document is freed.
func NewTracer(input, result *Doc) *Tracer {
	t := &Tracer{input, result, map[libxml.Node]string{}, map[string][]libxml.Node{}, map[libxml.Node][]tracedChild{}}
	t.digest(input.Root())
	for n, digest := range t.digests {
		t.byDigest[digest] = append(t.byDigest[digest], n)
	}
	t.digest(result.Root())
	return t
}

// digest records a stand-in for all of an element but its layout, and likewise for those in it.
func (t *Tracer) digest(n libxml.Node) string {
	parts := []string{startTag(n)}
	for child := range n.Children() {
		if child.Kind() == libxml.Element {
			parts = append(parts, t.digest(child))
		} else if child.IsText() && !IsBlank(child.Data()) {
			parts = append(parts, child.Data())
		}
	}
	sum := sha256.Sum256([]byte(strings.Join(parts, "\x00")))
	t.digests[n] = string(sum[:])
	return t.digests[n]
}

func startTag(n libxml.Node) string {
	tag := n.Name()
	for _, attr := range n.Attrs() {
		tag += "\x00" + attr.Name + "=" + attr.Value
	}
	return tag
}

// Origin returns the path of the result's element at an offset, and the input's element that
// it copies or replaces. For a new element that is the origin of the nearest one around
// it, and nil if that is the root.
func (t *Tracer) Origin(offset int) (origin libxml.Node, path string) {
	at := tracedChild{Node: t.result.Root()}
	if t.input.Root().HasName(at.Name()) {
		at.origin = t.input.Root()
	}
	path = "/" + at.Name()
	for {
		children := t.childrenOf(at)
		i := sort.Search(len(children), func(i int) bool { return t.result.Extent(children[i].Node).End > offset })
		if i == len(children) || t.result.Extent(children[i].Node).Start > offset {
			return origin, path
		}
		at = children[i]
		path += fmt.Sprintf("/%s[%d]", at.Name(), at.number)
		if !at.origin.IsNil() {
			origin = at.origin
		}
	}
}

func (t *Tracer) childrenOf(parent tracedChild) []tracedChild {
	if known, ok := t.children[parent.Node]; ok {
		return known
	}
	var children []tracedChild
	counts := map[string]int{}
	for n := range parent.Elements() {
		counts[n.Name()]++
		children = append(children, tracedChild{Node: n, number: counts[n.Name()]})
	}
	if !parent.origin.IsNil() {
		matchChildren(slices.Collect(parent.origin.Elements()), children, func(n libxml.Node) string { return t.digests[n] }, startTag)
	}
	for i, child := range children {
		// What the input has just once came from there, however far it has moved.
		if same := t.byDigest[t.digests[child.Node]]; len(same) == 1 &&
			(child.origin.IsNil() || t.digests[child.origin] != t.digests[child.Node]) {
			children[i].origin = same[0]
		}
	}
	t.children[parent.Node] = children
	return children
}

// matchChildren gives origins to the children that agree with an old one in the first key, and tries
// the next key on those between. In the end, runs of one length are taken to replace each other.
func matchChildren(old []libxml.Node, children []tracedChild, keys ...func(libxml.Node) string) {
	if len(keys) == 0 {
		for i := 0; len(old) == len(children) && i < len(old); i++ {
			children[i].origin = old[i]
		}
		return
	}
	var oldKeys, newKeys []string
	for _, n := range old {
		oldKeys = append(oldKeys, keys[0](n))
	}
	for _, child := range children {
		newKeys = append(newKeys, keys[0](child.Node))
	}
	i, j := 0, 0
	for _, c := range textedit.Changes(oldKeys, newKeys) {
		matchChildren(old[i:c.Start], children[j:c.ReplStart])
		matchChildren(old[c.Start:c.End], children[c.ReplStart:c.ReplEnd], keys[1:]...)
		i, j = c.End, c.ReplEnd
	}
	matchChildren(old[i:], children[j:])
}
