//go:build conformance

package conformance

import (
	"encoding/json"
	"fmt"
	"html"
	"slices"
	"strings"
	"testing"

	"github.com/sievexml/sievexml/sieve"
)

// The page may run no script, so another one holds it in a frame as wide as a phone, and looks.
const onlooker = `<!DOCTYPE html><meta charset="utf-8"><iframe src="file://%s" width="360" onload="
	const page = this.contentDocument, all = [...page.querySelectorAll('*')];
	const folded = page.body.innerText;
	page.querySelectorAll('details').forEach(d => d.open = true);
	document.querySelector('pre').textContent = JSON.stringify({
		folded, text: page.body.innerText, title: page.title,
		names: all.flatMap(e => [e.localName, ...e.getAttributeNames()]),
		overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
		deadLinks: [...page.links].filter(a => !page.getElementById(a.hash.slice(1))).length,
	})"></iframe><pre></pre>`

func TestMarkupInAFilterIsTextInChromium(t *testing.T) {
	const markup = `</title></style></bdi>'"><img src=x onerror=alert(1)><script>alert(1)</script>&{x};&lt;<!--`
	var script strings.Builder
	var texts []string
	for i, part := range strings.Split(`require $s;
		# rule:[$c]
		if allof (header :comparator $s [$s, $s] [$s, $s, $s, $s, $s, $s, $s, $s, $s], /* $c */ not unknown :tag $s, address :value $s $s $s) {
			# $c
			fileinto :flags $s $s; # $c
			if false { redirect $s; reject $s; }
			vacation :subject $s text:`+"\n$c\n.\n"+`;
			unknown [$s] { set $s $s; }
		}
		/* [* name="$x" other="$x" */ keep; /* *] */
		/* [| <img src="$x" onerror="$x">$x</img> |] */
		/* [/ <script xmlns="http://www.w3.org/1999/xhtml">$x</script> /] */`, "$") {
		if i > 0 {
			text := fmt.Sprint(markup, i, ".")
			part = map[byte]string{'s': sieve.Quote(text), 'c': text, 'x': html.EscapeString(text)}[part[0]] + part[1:]
			texts = append(texts, text)
		}
		script.WriteString(part)
	}
	page := must(t, binary, "transform", "--stylesheet", "html", "--param", "title="+markup, scratch(t, ".sieve", []byte(script.String())))
	dom := must(t, "chromium", "--headless", "--no-sandbox", "--disable-gpu",
		"--disable-background-networking", "--allow-file-access-from-files",
		"--user-data-dir="+t.TempDir(), "--dump-dom", "file://"+scratch(t, ".html", fmt.Appendf(nil, onlooker, scratch(t, ".html", page))))
	_, report, _ := strings.Cut(string(dom), "<pre>")
	report, _, _ = strings.Cut(report, "</pre>")
	var seen struct {
		Folded, Text, Title string
		Names               []string
		Overflow, DeadLinks int
	}
	if err := json.Unmarshal([]byte(html.UnescapeString(report)), &seen); err != nil {
		t.Fatalf("%v in %s", err, dom)
	}
	for _, text := range texts {
		if !strings.Contains(seen.Text, text) {
			t.Errorf("the page does not show %s", text)
		}
	}
	for _, name := range []string{"img", "script", "src", "onerror"} {
		if slices.Contains(seen.Names, name) {
			t.Errorf("the filter put %s into the page", name)
		}
	}
	if seen.Title != markup || seen.Overflow > 0 || seen.DeadLinks > 0 || len(seen.Folded) >= len(seen.Text) {
		t.Errorf("title %q, %d pixels too wide, %d dead links, %d characters folded away",
			seen.Title, seen.Overflow, seen.DeadLinks, len(seen.Text)-len(seen.Folded))
	}
}
