package source

import (
	"cmp"
	"slices"
	"strings"
)

// Names numbers ids. The spellings of one MAC address are one id.
type Names struct {
	IDs    []string
	number map[string]int32
	last   int32
	runs   bool // the last id was the one before it, so the next may well be too
}

// Add returns the number of an id, which is new if the id is.
func (n *Names) Add(id []byte) int32 {
	if n.runs && n.IDs[n.last] == string(id) {
		return n.last
	}
	i, ok := n.number[string(id)]
	if !ok {
		i = n.addSpelling(string(id))
	}
	n.last, n.runs = i, i == n.last
	return i
}

func (n *Names) addSpelling(id string) int32 {
	if n.number == nil {
		n.number = map[string]int32{}
	}
	key := canonical(id)
	i, ok := n.number[key]
	if !ok {
		i, n.IDs = int32(len(n.IDs)), append(n.IDs, id)
		n.number[key] = i
	}
	n.number[id], n.IDs[i] = i, min(n.IDs[i], id)
	return i
}

// Find returns the number of an id, if it has one.
func (n *Names) Find(id string) (int32, bool) {
	i, ok := n.number[canonical(id)]
	return i, ok
}

// sort renumbers the ids in their natural order, so that nothing depends on the order of
// rows or files. It returns each old number's new one.
func (n *Names) sort() []int32 {
	order := make([]int32, len(n.IDs))
	for i := range order {
		order[i] = int32(i)
	}
	slices.SortFunc(order, func(a, b int32) int { return compareIDs(n.IDs[a], n.IDs[b]) })
	renumbered, ids := make([]int32, len(order)), make([]string, len(order))
	for i, old := range order {
		renumbered[old], ids[i] = int32(i), n.IDs[old]
	}
	for id, old := range n.number {
		n.number[id] = renumbered[old]
	}
	n.IDs = ids
	return renumbered
}

// compareIDs puts u9 before u10.
func compareIDs(a, b string) int {
	stem := func(id string) string {
		n := len(id)
		for n > 0 && id[n-1]-'0' < 10 {
			n--
		}
		return id[:n]
	}
	return cmp.Or(strings.Compare(stem(a), stem(b)), cmp.Compare(len(a), len(b)), strings.Compare(a, b))
}

// canonical spells a MAC address as twelve small hexadecimal digits, and leaves other ids alone.
func canonical(id string) string {
	if len(id) == 0 || macLength(id) != len(id) {
		return id
	}
	return strings.Map(func(r rune) rune {
		if r == ':' || r == '-' || r == '.' {
			return -1
		}
		return r | 0x20
	}, id)
}

// macLength returns the length of the MAC address that text starts with, or 0.
func macLength[T string | []byte](text T) int {
	for _, shape := range [...]string{"xx-xx-xx-xx-xx-xx", "xx:xx:xx:xx:xx:xx", "xxxx.xxxx.xxxx", "xxxxxxxxxxxx"} {
		i := 0
		for ; i < len(shape) && i < len(text); i++ {
			if hex := text[i]-'0' < 10 || (text[i]|0x20)-'a' < 6; shape[i] == 'x' && !hex || shape[i] != 'x' && shape[i] != text[i] {
				break
			}
		}
		if i == len(shape) {
			return i
		}
	}
	return 0
}
