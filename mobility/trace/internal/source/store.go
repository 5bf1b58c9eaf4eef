package source

import (
	"iter"
	"slices"
)

const blockRecords = 1 << 12

// Origin names a line of one of a Log's files.
type Origin uint32

// Record is one observation of a user.
type Record[T any] struct {
	Time   int64 // Unix milliseconds
	User   int32
	Origin Origin
	What   T
}

// Store holds records in blocks, so that growing copies nothing.
type Store[T any] struct {
	blocks [][]Record[T]
	size   int
	order  []uint32 // after Group: the records' positions, user by user
	ends   []int    // by user: where his positions end in order
	own    []Record[T]
}

func (s *Store[T]) add(r Record[T]) {
	if s.size%blockRecords == 0 {
		s.blocks = append(s.blocks, make([]Record[T], blockRecords))
	}
	*s.at(uint32(s.size)) = r
	s.size++
}

func (s *Store[T]) at(i uint32) *Record[T] { return &s.blocks[i/blockRecords][i%blockRecords] }

// All yields every record.
func (s *Store[T]) All() iter.Seq[*Record[T]] {
	return func(yield func(*Record[T]) bool) {
		for i := range uint32(s.size) {
			if !yield(s.at(i)) {
				return
			}
		}
	}
}

// filter removes the records that keep refuses. It may change them.
func (s *Store[T]) filter(keep func(*Record[T]) bool) {
	kept := 0
	for r := range s.All() {
		if keep(r) {
			*s.at(uint32(kept)) = *r
			kept++
		}
	}
	s.size, s.blocks = kept, s.blocks[:(kept+blockRecords-1)/blockRecords]
}

// Group indexes by user the records that keep accepts, in linear time.
func (s *Store[T]) Group(users int, keep func(*Record[T]) bool) {
	s.ends = make([]int, users)
	for r := range s.All() {
		if keep(r) {
			s.ends[r.User]++
		} else {
			r.User = -1
		}
	}
	total := 0
	for u, n := range s.ends {
		s.ends[u], total = total, total+n
	}
	s.order = make([]uint32, total)
	for i := range uint32(s.size) {
		if u := s.at(i).User; u >= 0 {
			s.order[s.ends[u]] = i
			s.ends[u]++
		}
	}
}

// Of returns a sorted copy of a user's records, valid until the next call. It needs Group.
func (s *Store[T]) Of(user int, compare func(a, b Record[T]) int) []Record[T] {
	positions := s.order[:s.ends[user]]
	if user > 0 {
		positions = positions[s.ends[user-1]:]
	}
	s.own = slices.Grow(s.own[:0], len(positions))
	for _, i := range positions {
		s.own = append(s.own, *s.at(i))
	}
	if !slices.IsSortedFunc(s.own, compare) {
		slices.SortFunc(s.own, compare)
		for k, i := range positions { // spares a later call the sorting
			*s.at(i) = s.own[k]
		}
	}
	return s.own
}
