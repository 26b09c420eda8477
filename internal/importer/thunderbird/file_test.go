package thunderbird

import (
	"slices"
	"testing"
)

func TestCutValue(t *testing.T) {
	for text, want := range map[string][2]string{
		`a\"b"rest`:  {`a"b`, "rest"},
		`a\\"b"`:     {`a\"b`, ""},
		`a\b"`:       {`a\b`, ""},
		"open\nrest": {"open", "\nrest"},
	} {
		if value, rest, closed := cutValue(text); [2]string{value, rest} != want || closed == (value == "open") {
			t.Errorf("%q gives %q and %q, want %q", text, value, rest, want)
		}
	}
}

func TestParseCondition(t *testing.T) {
	terms, err := parseCondition(`(To or CC, Contains, a,b ) OR ("X-A",is," \"c)") AND (subject,is empty,)`)
	want := []term{
		{field: "to or cc", operator: "contains", value: "a,b "},
		{or: true, field: "X-A", custom: true, operator: "is", value: ` "c)`},
		{field: "subject", operator: "is empty"},
	}
	if err != nil || !slices.Equal(terms, want) {
		t.Errorf("got %+v, %v", terms, err)
	}
	for _, text := range []string{"", "AND (a,b,c", "AND (a,b,c) d)", "NOT (a,b,c)"} {
		if terms, err := parseCondition(text); err == nil {
			t.Errorf("%q gives %+v", text, terms)
		}
	}
}
