package tree

import (
	"errors"
	"fmt"
	"testing"
	"unicode/utf8"

	"github.com/wcnsim/wcnsim/data/table"
)

// FuzzParse checks that any text gives a tree or a fault with its line, and that as a key
// or a value it reads back from Format.
func FuzzParse(f *testing.F) {
	for _, text := range []string{"a: &x {b: [1, 'c']}\nd:\n  - <<: *x\n    e: |\n      f\n", `{"a": [null, 1e3]}`, "? !!str a\n: {0a:1b: 2}", "\x7f\u0085\ufeff"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if _, err := Parse("f", text); err != nil {
			if fault, ok := errors.AsType[*table.Error](err); !ok || fault.Line < 1 {
				t.Fatalf("an error without a line: %v", err)
			}
		}
		if !utf8.ValidString(text) || len(text) > maxKeyBytes {
			return
		}
		document := Format(map[string]any{"k": map[string]any{text: text}}, nil)
		root, err := Parse("f", document)
		if value := root.Get("k").Get(text); err != nil || value.Null() || value.Text != text {
			t.Fatalf("%s reads back as %v, %v", document, value, err)
		}
	})
}

func TestIDsAreReadAsWritten(t *testing.T) {
	for _, id := range []string{"a\tb", "a \t b", "a<<", "a <<", "<<a", "a<<\t<<"} {
		for _, form := range []string{"k:\n  %s: %[1]s\t# it's so\n", "k: {%s: %[1]s}", "k: {\"%s\": '%[1]s'}", "x: &x {%s: %[1]s}\nk:\n  <<: *x\n"} {
			wantEntry(t, fmt.Sprintf(form, id), id)
		}
	}
	wantEntry(t, `k: {"<<": <<}`, "<<")
	wantEntry(t, "k:\u00a0{'a,\u00a0b':\u00a0\"a,\u00a0b\"}", "a,\u00a0b")
}

func wantEntry(t *testing.T, document, id string) {
	t.Helper()
	if root, err := Parse("f", document); err != nil || root.Get("k").Get(id).Null() || root.Get("k").Get(id).Text != id {
		t.Errorf("%q lacks %q: %v", document, id, err)
	}
}
