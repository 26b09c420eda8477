package strutil

import "testing"

func TestName(t *testing.T) {
	candidates := []string{"fileinto", "redirect", "reject", "ereject", "keep", "if", "List-Id"}
	for word, want := range map[string]string{
		"fileinto": "fileinto",
		"FILEINTO": "fileinto",
		"fielinto": "fileinto",
		"filinto":  "fileinto",
		"erejekt":  "ereject",
		"list-di":  "List-Id",
		"kep":      "keep",
		"kp":       "", // a short word may be only one edit away
		"f":        "", // one edit would replace all of it
		"vacation": "",
		"":         "",
	} {
		if got := Closest(word, candidates); got != want {
			t.Errorf("Name(%q) = %q, want %q", word, got, want)
		}
	}
}

func TestHint(t *testing.T) {
	if got, want := DidYouMean("kep", []string{"keep"}), `; did you mean "keep"?`; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
	if got := DidYouMean("discard", []string{"keep"}); got != "" {
		t.Errorf("got %q for a word that is like none", got)
	}
}

func TestDistance(t *testing.T) {
	for _, c := range []struct {
		a, b string
		want int
	}{{"", "abc", 3}, {"abc", "abc", 0}, {"abc", "acb", 1}, {"abcd", "badc", 2}, {"kitten", "sitting", 3}} {
		if there, back := distance(c.a, c.b), distance(c.b, c.a); there != c.want || back != c.want {
			t.Errorf("%q and %q: got %d and %d, want %d", c.a, c.b, there, back, c.want)
		}
	}
}
