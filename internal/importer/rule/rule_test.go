package rule

import (
	"testing"

	"github.com/sievexml/sievexml/sieve"
)

func TestTestsAreBuiltAsSimplyAsTheyCanBe(t *testing.T) {
	subject := Header("subject")
	a, b, big := subject.Contains("a"), subject.Contains("b"), Call("size over", Number(1))
	for want, test := range map[string]*sieve.Call{
		`anyof (header :contains "subject" ["a", "b"], size :over 1)`: AnyOf(a,
			AnyOf(big, b), subject.Contains("A"), Constant(false)),
		`allof (header :contains "subject" "a", header :contains "subject" "b")`: AllOf(a, b, a),
		`header :contains "subject" "a"`:                                         Not(Not(AllOf(a, Constant(true)))),
		`true`:                                                                   AnyOf(a, Not(Constant(false))),
		`header :matches "subject" "a\\*\\?\\\\*"`:                               subject.Like(Pattern{`a*?\`, ""}),
		`header :is "subject" ["ⱥä", "Ⱥä", "ⱥÄ", "ȺÄ"]`:                          subject.Like(Pattern{"ⱥä"}),
		`header :regex "subject" "(ä|Ä)(ö|Ö)(ü|Ü)\\.$"`:                          subject.Like(Pattern{"", "äöü."}),
	} {
		if got := Text(test); got != want {
			t.Errorf("got  %s\nwant %s", got, want)
		}
	}
}
