package tree

import (
	"math"
	"slices"
	"strconv"
	"strings"
)

// Fields reads the values of a mapping that has fixed keys. After the first error
// its methods return defaults, so a caller reads every key and then checks Err once.
type Fields struct {
	Node *Node
	Err  error
	// Read holds every value read so far, defaults included.
	Read map[string]any
}

// Fields starts reading n, which is called name in messages and may have only the
// given keys. A Null node is an empty mapping.
func (n *Node) Fields(name string, keys ...string) *Fields {
	f := &Fields{Node: n, Read: map[string]any{}}
	if n.Null() {
		return f
	}
	if n.Kind != Map {
		f.Err = n.Errorf("%s is %v, not a mapping with keys such as %q", name, n, keys[0])
	}
	for _, k := range n.Keys {
		if !slices.Contains(keys, k.Text) {
			nearest, _ := Nearest(k.Text, keys)
			f.Fail(k.Errorf("unknown key %v in %s; the nearest known key is %q", k, name, nearest))
			break
		}
	}
	return f
}

// Fail records an error, unless it is nil or there is one already.
func (f *Fields) Fail(err error) {
	if f.Err == nil {
		f.Err = err
	}
}

// Has reports whether the key has a value.
func (f *Fields) Has(key string) bool { return !f.Node.Get(key).Null() }

// Need fails unless every key has a value.
func (f *Fields) Need(name string, keys ...string) {
	for _, key := range keys {
		if !f.Has(key) {
			f.Fail(f.Node.Errorf("%s needs %q", name, key))
		}
	}
}

// Number returns the key's value, which must lie between low and top.
func (f *Fields) Number(key string, fallback, low, top float64) float64 {
	return read(f, key, fallback, func(n *Node) (float64, error) { return n.Number(key, low, top) })
}

// Whole returns the key's value, a whole number between low and top. It may be written as 1e6.
func (f *Fields) Whole(key string, fallback, low, top int) int {
	return read(f, key, fallback, func(n *Node) (int, error) {
		v, err := n.Number(key, float64(low), float64(top))
		if err == nil && v != math.Trunc(v) {
			err = n.Errorf("%s is %s, not a whole number", key, n.Text)
		}
		return int(v), err
	})
}

// Seed returns the key's value, any whole number of 64 bits.
func (f *Fields) Seed(key string, fallback uint64) uint64 {
	return read(f, key, fallback, func(n *Node) (uint64, error) {
		if seed, err := strconv.ParseUint(n.Text, 10, 64); err == nil {
			return seed, nil
		}
		if v, err := n.Number(key, 0, 1<<53); err == nil && v == math.Trunc(v) {
			return uint64(v), nil
		}
		return 0, n.Errorf("%s is %v, not a whole number between 0 and %d", key, n, uint64(math.MaxUint64))
	})
}

// Choice returns the key's value, one of the options. The first is the default.
func (f *Fields) Choice(key string, options ...string) string {
	return read(f, key, options[0], func(n *Node) (string, error) {
		choice := strings.ToLower(n.Text)
		if !slices.Contains(options, choice) {
			return "", n.Errorf("%s is %v, not one of: %s", key, n, strings.Join(options, ", "))
		}
		return choice, nil
	})
}

// ID returns the key's value as written, even if that is "null". Without the key it
// returns the fallback, and fails if that is empty.
func (f *Fields) ID(key, fallback string) string {
	id, n := fallback, f.Node.Get(key)
	switch {
	case n != nil && n.Kind != Scalar:
		f.Fail(n.Errorf("%s is %v, not text", key, n))
	case n != nil && strings.TrimSpace(n.Text) != n.Text:
		f.Fail(n.Errorf("%s is %v, which starts or ends with a space", key, n))
	case n != nil && n.Text != "":
		id = n.Text
	case fallback == "":
		f.Fail(f.Node.Errorf("%q is missing", key))
	}
	f.Read[key] = id
	return id
}

// List returns the entries of the key's value.
func (f *Fields) List(key string) []*Node {
	return f.collection(key, List, "a list, with a dash before each entry").Values
}

// Map returns the key's value, a mapping with any keys, of which example is one.
func (f *Fields) Map(key, example string) *Node {
	return f.collection(key, Map, "a mapping such as "+example)
}

var empty Node

func (f *Fields) collection(key string, kind Kind, want string) *Node {
	n := f.Node.Get(key)
	if !n.Null() && n.Kind != kind {
		f.Fail(n.Errorf("%s is %v, not %s", key, n, want))
	}
	if n.Null() || f.Err != nil {
		return &empty
	}
	return n
}

func read[T any](f *Fields, key string, fallback T, parse func(*Node) (T, error)) T {
	v := fallback
	if n := f.Node.Get(key); f.Err == nil && !n.Null() {
		if v, f.Err = parse(n); f.Err != nil {
			v = fallback
		}
	}
	f.Read[key] = v
	return v
}

// Number returns the value of a node, called name in messages, that must lie
// between low and top. It may be a fraction such as 1/3.
func (n *Node) Number(name string, low, top float64) (float64, error) {
	above, below, fraction := strings.Cut(n.Text, "/")
	v, err := strconv.ParseFloat(strings.TrimSpace(above), 64)
	if err == nil && fraction {
		var divisor float64
		divisor, err = strconv.ParseFloat(strings.TrimSpace(below), 64)
		v /= divisor
	}
	switch {
	case err != nil && strings.Contains(n.Text, ","):
		return 0, n.Errorf("%s is %v, not a number; write a decimal point and no thousands separator", name, n)
	case err != nil || math.IsNaN(v):
		return 0, n.Errorf("%s is %v, not a number", name, n)
	case v < low || v > top:
		return 0, n.Errorf("%s is %s, not between %.10g and %.10g", name, n.Text, low, top)
	case v == 0:
		return 0, nil // never −0
	}
	return v, nil
}

// Nearest returns the known word that the fewest edits turn word into, ignoring case,
// and whether those edits change at most half of it.
func Nearest(word string, known []string) (best string, similar bool) {
	word = strings.ToLower(word[:min(len(word), 64)])
	least := math.MaxInt
	for _, k := range known {
		d := 2 * editDistance(word, strings.ToLower(k))
		if len(word) > 2 && (strings.Contains(k, word) || strings.Contains(word, k)) {
			d = min(d, 5) // "share" means revenue_share, however many letters it lacks
		}
		if d < least {
			best, least = k, d
		}
	}
	return best, least <= len(word)
}

// editDistance counts insertions, deletions, substitutions and swaps of neighbours.
func editDistance(a, b string) int {
	older, old, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := 1; i <= len(a); i++ {
		older, old, row = old, row, older
		row[0] = i
		for j := 1; j <= len(b); j++ {
			row[j] = 1 + min(old[j], row[j-1], old[j-1])
			if a[i-1] == b[j-1] {
				row[j] = old[j-1]
			} else if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
				row[j] = min(row[j], older[j-2]+1)
			}
		}
	}
	return row[len(b)]
}
