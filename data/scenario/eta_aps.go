package scenario

import (
	"sync"

	"github.com/wcnsim/wcnsim/data/scenario/internal/ids"
	"github.com/wcnsim/wcnsim/data/table"
)

// askedAtOnce is how many ids go to the other goroutine together: about half a millisecond of reading.
const askedAtOnce = 4096

// apFinder looks up the ids of APs beside the reading of a table. In a large
// network each look-up waits for memory, and they took a third of that time.
type apFinder struct {
	roster *roster
	path   string

	waiting, handed questions
	busy            sync.WaitGroup // while handed is being answered
	err             error          // about the first unknown id
}

// questions are ids, end to end in text, that are yet to be looked up.
type questions struct {
	text []byte
	list []question
}

type question struct {
	end, line int
	answer    *int32
}

// ask has the AP of an id stored in answer, at the latest by finish. Its error is about this id or an earlier one.
func (f *apFinder) ask(id []byte, line int, answer *int32) error {
	q := &f.waiting
	q.text = append(q.text, id...)
	if q.list = append(q.list, question{len(q.text), line, answer}); len(q.list) < askedAtOnce {
		return nil
	}
	if f.busy.Wait(); f.err != nil {
		return f.err
	}
	f.waiting, f.handed = f.handed, f.waiting
	f.busy.Go(func() { f.err = f.answer(&f.handed) })
	return nil
}

// finish answers all that has been asked.
func (f *apFinder) finish() error {
	if f.busy.Wait(); f.err == nil {
		f.err = f.answer(&f.waiting)
	}
	return f.err
}

// answer looks up the questions, and forgets them.
func (f *apFinder) answer(q *questions) error {
	var names [ids.Batch][]byte
	var aps [ids.Batch]int32
	text, list, start := q.text, q.list, 0
	for q.text, q.list = text[:0], list[:0]; len(list) > 0; {
		n := min(len(list), ids.Batch)
		for i, asked := range list[:n] {
			names[i], start = text[start:asked.end], asked.end
		}
		f.roster.aps.FindAll(names[:n], &aps)
		for i, asked := range list[:n] {
			if *asked.answer = aps[i]; aps[i] < 0 {
				return table.Errorf(f.path, asked.line, "%s", f.roster.unknownAP(string(names[i])))
			}
		}
		list = list[n:]
	}
	return nil
}
