package textpos

import (
	"testing"

	"pgregory.net/rapid"
)

func TestEachCharacterLeadsToItsPart(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var files []*File
		for i, text := range rapid.SliceOfN(rapid.StringOf(rapid.SampledFrom([]rune("aé \n"))), 1, 5).Draw(t, "texts") {
			files = append(files, NewFile(string(rune('a'+i)), text))
		}
		joined := Join("all", files)
		for _, part := range joined.Parts {
			for at, c := range part.Text {
				end := at + len(string(c))
				got := joined.Relocate(joined.Errorf(part.Start+at, part.Start+end, "rule", "message"))
				if want := part.Errorf(at, end, "rule", "message"); got != want {
					t.Fatalf("got %+v, want %+v", got, want)
				}
			}
		}
	})
}

func TestLinesInMessages(t *testing.T) {
	joined := Join("all", []*File{NewFile("a", "1\n2\n}"), NewFile("empty", ""), NewFile("b", "three\n4\n5\n")})
	for message, want := range map[string]string{
		"on line 2":                    "on line 2 of a",
		"on line 3":                    "on line 1",
		"on lines 1, 4 and 5":          "on lines 1 of a, 2 and 3",
		`"a \" line 4" is on line 4`:   `"a \" line 4" is on line 2`,
		"the deadline 4 is no mention": "the deadline 4 is no mention",
	} {
		if got := joined.RelocateWithLines(joined.Errorf(13, 14, "rule", "%s", message)); got.Message != want ||
			got.File != "b" || got.Line != 3 {
			t.Errorf("got %v, want %s", got, want)
		}
	}
	if got := joined.RelocateWithLines(joined.Errorf(13, 14, "rule", "line 3"), 4).Message; got != "line 3 of a" {
		t.Errorf("the shared line became %q", got)
	}
	if file, start, _ := joined.Locate(5, 5); file.Name != "a" || start != 5 {
		t.Errorf("the end of a is in %s at %d", file.Name, start)
	}
}
