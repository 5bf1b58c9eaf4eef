// Package ids numbers text ids and finds them again. It is a hash table made for the
// millions of look-ups in a table of η: a short id lies in the table itself, so finding
// it touches one cache line where a Go map touches three.
package ids

import (
	"encoding/binary"
	"hash/maphash"
	"math/bits"
)

// Index numbers ids from 0, in the order in which they are added.
type Index struct {
	slots []slot   // open addressing with linear probing, at most half full
	long  []string // by number; filled only as far as the last long id
	count int
}

type slot struct {
	key
	number int32 // plus 1; 0 in an empty slot
}

// key is an id of up to inline bytes with its length, or else the hash of a longer one.
type key [3]uint32

const (
	inline = 11
	hashed = 0xff << 24 // in place of the length
)

var seed = maphash.MakeSeed()

// New returns an Index for at most n ids.
func New(n int) *Index { return &Index{slots: make([]slot, 2*n+1)} }

// Add gives an id the next number. It returns false if the id has one already.
func (x *Index) Add(id string) bool {
	s, k := x.probe([]byte(id))
	if s.number != 0 {
		return false
	}
	if len(id) > inline {
		x.long = append(append(x.long, make([]string, x.count-len(x.long))...), id)
	}
	x.count++
	*s = slot{k, int32(x.count)}
	return true
}

// Find returns the number of an id, or -1.
func (x *Index) Find(id string) int { return x.FindBytes([]byte(id)) }

// FindBytes is Find for an id in bytes.
func (x *Index) FindBytes(id []byte) int {
	s, _ := x.probe(id)
	return int(s.number) - 1
}

// Batch is the most ids that FindAll takes.
const Batch = 64

// FindAll is FindBytes for several ids. In a large index each look-up waits for memory,
// and here they wait together.
func (x *Index) FindAll(ids [][]byte, numbers *[Batch]int32) {
	var keys [Batch]key
	var homes [Batch]uint64
	for i, id := range ids {
		keys[i], homes[i] = x.locate(id)
	}
	for i := range ids {
		numbers[i] = x.slots[homes[i]].number // only to fetch the slot
	}
	for i, id := range ids {
		numbers[i] = x.search(id, keys[i], homes[i]).number - 1
	}
}

// probe returns the slot that holds an id, or else the empty one where it belongs.
func (x *Index) probe(id []byte) (*slot, key) {
	k, home := x.locate(id)
	return x.search(id, k, home), k
}

// locate returns an id's key, and the slot at which the search for it starts.
func (x *Index) locate(id []byte) (key, uint64) {
	var low uint64
	var high uint32
	switch {
	case len(id) > inline:
		low, high = maphash.Bytes(seed, id), hashed
	case len(id) <= 8 && cap(id) >= 8: // the next case, in one load
		low, high = binary.LittleEndian.Uint64(id[:8])&(1<<(8*len(id))-1), uint32(len(id))<<24
	default:
		var padded [inline + 1]byte
		padded[inline] = byte(copy(padded[:], id))
		low, high = binary.LittleEndian.Uint64(padded[:]), binary.LittleEndian.Uint32(padded[8:])
	}
	a, b := bits.Mul64(low^0x9e3779b97f4a7c15, uint64(high)^0xbf58476d1ce4e5b9)
	home, _ := bits.Mul64((a^b)*0x94d049bb133111eb, uint64(len(x.slots)))
	return key{uint32(low), uint32(low >> 32), high}, home
}

func (x *Index) search(id []byte, k key, i uint64) *slot {
	for ; ; i++ {
		if i == uint64(len(x.slots)) {
			i = 0
		}
		s := &x.slots[i]
		same := (s.key[0]^k[0])|(s.key[1]^k[1])|(s.key[2]^k[2]) == 0
		if s.number == 0 || same && (k[2] != hashed || x.long[s.number-1] == string(id)) {
			return s
		}
	}
}
