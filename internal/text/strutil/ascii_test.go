package strutil

import "testing"

func TestOnlyTheLettersChange(t *testing.T) {
	const text = "@AZ[`az{ \u212aÉé\xff"
	if got, want := LowerASCII(text), "@az[`az{ \u212aÉé\xff"; got != want {
		t.Errorf("LowerASCII gives %q, want %q", got, want)
	}
	if got, want := UpperASCII(text), "@AZ[`AZ{ \u212aÉé\xff"; got != want {
		t.Errorf("UpperASCII gives %q, want %q", got, want)
	}
}

func TestValidSeesAHighByteAtEachPlace(t *testing.T) {
	const text = "0123456789abcdefgh\x7f"
	for i := range len(text) {
		if !IsASCII(text[i:]) || IsASCII(text[:i]+"\x80"+text[i:]) {
			t.Errorf("wrong at byte %d", i)
		}
	}
}
