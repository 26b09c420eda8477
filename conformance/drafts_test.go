//go:build conformance

package conformance

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// The drafts may not be copied, so their examples are cut out of the files in the folder $SPECS.
// email/drafts_test.go has documents of our own in the same shapes.

var (
	// pageBreak matches what stands between the lines of an example: a fence, or a page's foot and head.
	pageBreak = regexp.MustCompile("(?m)^(?:```|\f|Klyne .*\\[Page \\d+\\]|XML coding of RFC822 messages " +
		"+\\d+ \\w+ \\d+|\\s*<draft-klyne-\\S+>)\r?\n")
	draftExample = regexp.MustCompile(`(?is)Content-type: multipart/related.*?--boundary--|Content-type: Message/\w+\+XML\s+<.*?</(?:\w+:)?message>`)
	partyExample = regexp.MustCompile(`(?s)<emx:Group>.*?</emx:Group>|<emx:Address>.*?</emx:Address>`)
	lineStart    = regexp.MustCompile(` (Content-[Tt]ype:|Content-ID:|--boundary)`)
	headerEnd    = regexp.MustCompile(`(Content-ID: <\S+>|/RFC822\+XML"?) ([^C])`)
	draftAddress = regexp.MustCompile(`\b(mailto|im):([\w.]+@[\w.]+)`)
	draftSubject = regexp.MustCompile(`subject>([^<]+)</`)
	draftContent = regexp.MustCompile(`(?s)(?:type='text/plain'>|text/plain;.*>)([^<]+?)(?:</|--boundary--)`)
)

func readDraft(t *testing.T, version string) string {
	folder := os.Getenv("SPECS")
	if folder == "" {
		t.Skip("SPECS names no folder with draft-klyne-message-rfc822-xml-00.txt and -03.txt")
	}
	data, err := os.ReadFile(filepath.Join(folder, "draft-klyne-message-rfc822-xml-"+version+".txt"))
	if err != nil {
		t.Fatal(err)
	}
	return pageBreak.ReplaceAllString(string(data), "")
}

// withLines gives MIME its line breaks back, in an example from a copy that has a page on each line.
func withLines(example string) string {
	if strings.Contains(example, "\n") {
		return example
	}
	return lineStart.ReplaceAllString(headerEnd.ReplaceAllString(example, "$1\n\n$2"), "\n$1")
}

func TestTheDraftsMessages(t *testing.T) {
	for _, version := range []string{"00", "03"} {
		t.Run(version, func(t *testing.T) {
			examples := draftExample.FindAllString(readDraft(t, version), -1)
			if len(examples) != 3 {
				t.Fatalf("found %d examples, not those of §2.2, §2.3 and §3.3", len(examples))
			}
			for _, example := range examples {
				path := scratch(t, ".xml", []byte(withLines(example)+"\n"))
				must(t, binary, "validate", path)
				texts := []string{draftSubject.FindStringSubmatch(example)[1], draftContent.FindStringSubmatch(example)[1]}
				checkExample(t, path, example, texts)
			}
		})
	}
}

func TestTheDraftsAddressesAndGroups(t *testing.T) {
	examples := partyExample.FindAllString(draftExample.ReplaceAllString(readDraft(t, "03"), ""), -1)
	if len(examples) != 3 {
		t.Fatalf("found %d examples, not those of §3.7 and §3.7.1", len(examples))
	}
	for _, example := range examples {
		name := regexp.MustCompile(`name>([^<]+)</`).FindStringSubmatch(example)[1]
		checkExample(t, scratch(t, ".xml", mailDocument("<rfc822:to>"+example+"</rfc822:to><emx:content/>")), example, []string{name})
	}
}

// checkExample holds that each conversion keeps an example's addresses and some of its texts.
func checkExample(t *testing.T, path, example string, texts []string) {
	t.Helper()
	fitsMail := true
	for _, address := range draftAddress.FindAllStringSubmatch(example, -1) {
		texts, fitsMail = append(texts, address[2]), fitsMail && address[1] == "mailto"
	}
	upgraded := must(t, binary, "mail", "to-xml", path)
	must(t, binary, "validate", scratch(t, ".xml", upgraded))
	results := [][]byte{upgraded}
	mail, complaint, ok := run(t, binary, "mail", "to-eml", path)
	if ok != fitsMail || !ok && !strings.Contains(complaint, "only a mailto: URI") {
		t.Errorf("to-eml succeeds: %t; %s\n%s", ok, complaint, example)
	} else if ok {
		results = append(results, mail)
	}
	squeeze := func(text string) string { return strings.Join(strings.Fields(text), " ") }
	for _, result := range results {
		if slices.ContainsFunc(texts, func(text string) bool { return !strings.Contains(squeeze(string(result)), squeeze(text)) }) {
			t.Errorf("not all of %q are in\n%s", texts, result)
		}
	}
	if graph := triples(t, scratch(t, ".rdf", must(t, binary, "mail", "to-rdf", path))); !strings.Contains(graph, texts[0]) {
		t.Errorf("%q is not in\n%s", texts[0], graph)
	}
}
