// Package naming reads what a column's name says, word by word and in several languages: sessionStartTime
// is a start, id_usuario a person, and 緯度 a latitude.
package naming

import (
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// Sense is a set of meanings.
type Sense uint32

// The meanings of words.
const (
	Person   Sense = 1 << iota // someone who moves, or his vehicle
	Gadget                     // a device, which may be a client or an AP
	Track                      // a trip, of which a person may make several
	Access                     // an AP or a sensor
	Place                      // a venue or a building
	Label                      // a word such as id or name, which says nothing of whose it is
	When                       // a time
	Day                        // a date
	Start                      // of a stay
	End                        // of a stay
	Length                     // of a stay
	Slot                       // the number of an interval
	Clerical                   // when a row was stored or changed
	Event                      // joining or leaving
	Lat
	Lon
	X
	Y
	Geometry
	Aside // a quantity or a category, which is neither who nor where
)

// Name is what the name of a column says.
type Name struct {
	Sense
	Words []string // in small letters, without accents
	Known bool     // its last word is. That word says what a column holds: user_city is no user
}

// Has reports whether there is any of the given meanings.
func (s Sense) Has(any Sense) bool { return s&any != 0 }

// Blank reports whether a name says nothing of its column, as V3 or an unknown word does not.
func (s Sense) Blank() bool { return s&^Label == 0 }

// Read finds the meanings of a name.
func Read(name string) Name {
	n := Name{Words: Words(name)}
	if whole, ok := senses[strings.Join(n.Words, "")]; ok {
		n.Sense, n.Known = whole, true
		return n
	}
	if i := strings.IndexAny(name, "(["); i > 0 { // a unit or a remark
		return Read(name[:i])
	}
	if first, _, ok := strings.Cut(name, "/"); ok && Read(first).Has(Access) { // as in AP/Port
		return Read(first)
	}
	for _, word := range n.Words {
		sense := senseOf(word)
		n.Sense, n.Known = n.Sense|sense, sense != 0
	}
	if len(n.Words) == 2 && (n.Words[1] == "idx" || n.Words[1] == "index") && senseOf(n.Words[0]).Has(When|Day|Slot) {
		n.Sense = senseOf(n.Words[0]) | Label // day_index numbers days, and not rows
	}
	if n.Has(When) && len(n.Words) > 1 { // time_in and out_time, but not bytes_in or time_in_ms
		for _, word := range []string{n.Words[0], n.Words[len(n.Words)-1]} {
			n.Sense |= map[string]Sense{"in": Start, "out": End}[word]
		}
		n.Sense |= map[string]Sense{"min": Start, "max": End}[n.Words[0]]
	}
	return n
}

// Words cuts a name at punctuation, at digits and where camelCase has a capital.
func Words(name string) (words []string) {
	letters := []rune(plain(name))
	start := 0
	for i := 0; i <= len(letters); i++ {
		inWord := i < len(letters) && (unicode.IsLetter(letters[i]) || unicode.IsDigit(letters[i]))
		if inWord && (i == start || !startsWord(letters, i)) {
			continue
		}
		if i > start {
			words = append(words, strings.ToLower(string(letters[start:i])))
		}
		if start = i; !inWord {
			start++
		}
	}
	return words
}

func startsWord(letters []rune, i int) bool {
	before, here := letters[i-1], letters[i]
	return unicode.IsDigit(before) != unicode.IsDigit(here) || unspaced(before) != unspaced(here) ||
		unicode.IsUpper(here) && (unicode.IsLower(before) || i+1 < len(letters) && unicode.IsLower(letters[i+1]))
}

// unspaced reports whether a letter is of Chinese, Japanese or Korean, whose words stand together.
func unspaced(r rune) bool { return r >= 0x2e80 }

var plainLetters = strings.NewReplacer("ß", "ss", "ł", "l", "ı", "i", "ø", "o")

// plain takes the accents off letters, and makes wide ones narrow.
func plain(text string) string {
	return norm.NFC.String(strings.Map(func(r rune) rune {
		if r >= 0x300 && r <= 0x36f {
			return -1
		}
		return r
	}, norm.NFKD.String(plainLetters.Replace(text))))
}

// senseOf looks a word up, as it is or as a compound such as phoneid, startzeit or 開始時刻.
func senseOf(word string) Sense {
	const longest = 40 // bytes; no compound of known words that a header holds is longer
	if sense, ok := senses[word]; ok || len(word) > longest {
		return sense
	}
	if strings.Trim(word, "0123456789") == "" {
		return Label
	}
	// made[i] is the sense of word[i:], if that is made of known words. Longer words are tried first.
	made := make([]Sense, len(word)+1)
	for i := len(word) - 1; i >= 0; i-- {
		for j := len(word); j >= i+2 && made[i] == 0; j-- {
			part := word[i:j]
			if sense := senses[part]; sense != 0 && (j == len(word) || made[j] != 0) && (len(part) > 2 || part == "id" || part == "ap") {
				made[i] = sense | made[j]
			}
		}
	}
	return made[0]
}
