package journal

import (
	"context"
	"errors"
	"maps"
	"math"
	"sync/atomic"
	"time"

	"github.com/wcnsim/wcnsim/data/dataset"
	"golang.org/x/sync/errgroup"
)

// A segment ends when it has this many bytes, or when it has lasted an eighth of the work so far,
// within these bounds. So a crash costs little, and a day's work makes only some hundred files.
const (
	segmentBytes    = 256 << 20
	shortestSegment = 200 * time.Millisecond
	longestSegment  = 5 * time.Minute
)

// ErrFilled ends the work for a Writer that repairs a segment.
var ErrFilled = errors.New("the segment has all its rows")

// Writer takes the stream of rows from the start of unit First, and keeps those that
// the folder lacks. After an error of its own it can only be closed.
type Writer struct {
	First, End int  // the units to go through
	Repair     bool // the rows replace a damaged segment, and the units are in the state already

	// State returns the unit after the last that has ended, and what is needed to go on from there.
	State func() (done int, state []byte, err error)

	journal      *Journal
	tables       []*Table
	segment      int
	from, at, to Position // rows from `from` up to `to` are wanted
	written      map[string]bool
	failed       bool

	start time.Time
	due   atomic.Bool
	timer *time.Timer
}

// Writers returns one Writer for each damaged segment, and last the one that adds the
// units from Done on. Use them in turn. If others are to do the remaining units, that one
// only finishes a unit that has some rows stored.
func (j *Journal) Writers(others bool) []*Writer {
	steps := j.work.UnitSteps
	var writers []*Writer
	for _, i := range j.damaged {
		s := j.Segments[i]
		writers = append(writers, &Writer{
			First: int(s.From.Step / steps), End: min(int(s.To.Step/steps)+1, j.End), Repair: true, segment: i, from: s.From, to: s.To,
		})
	}
	tail := &Writer{First: j.Done, End: j.End, segment: len(j.Segments), from: j.At, to: Position{Step: math.MaxInt64}}
	switch begun := (Position{Step: int64(j.Done) * steps}).before(j.At); {
	case !others:
		writers = append(writers, tail)
	case begun:
		tail.End = j.Done + 1
		writers = append(writers, tail)
	}
	written := map[string]bool{}
	for _, s := range j.Segments {
		for table := range s.Parts {
			written[table] = true
		}
	}
	for _, w := range writers {
		w.journal, w.at, w.written = j, Position{Step: int64(w.First) * steps}, written
	}
	return writers
}

// Begin gives the writer its tables and starts its clock.
func (w *Writer) Begin(tables ...*Table) {
	w.tables, w.start = tables, time.Now()
	w.timer = time.AfterFunc(shortestSegment, func() { w.due.Store(true) })
}

// Clip moves past n more rows of the current step, and returns which of them to gather.
// Call Spill when they are in their table.
func (w *Writer) Clip(n int) (low, high int) {
	bound := func(p Position) int {
		switch {
		case p.Step < w.at.Step:
			return 0
		case p.Step > w.at.Step:
			return n
		}
		return int(min(max(p.Rows-w.at.Rows, 0), int64(n)))
	}
	low, high = bound(w.from), bound(w.to)
	w.at.Rows += int64(n)
	return low, high
}

// Wanted reports whether to gather the rows that end the current step.
func (w *Writer) Wanted() bool { return w.from.Step <= w.at.Step && w.at.Step < w.to.Step }

// Step ends the current step, whose rows are in their tables.
func (w *Writer) Step() error {
	w.at = Position{Step: w.at.Step + 1}
	return w.Spill()
}

// Skip moves past steps at the start of unit First, which the stored state covers.
func (w *Writer) Skip(steps int) { w.at.Step += int64(steps) }

// Rest ends the segment if it has lasted long enough. Call it where the State has just caught up with the rows.
func (w *Writer) Rest() error {
	if !w.due.Load() {
		return nil
	}
	return w.spill(true)
}

// Spill writes what has gathered, if that is worth it.
func (w *Writer) Spill() error { return w.spill(false) }

func (w *Writer) spill(due bool) error {
	var size int64
	for _, t := range w.tables {
		if t.rows() >= BatchRows {
			if err := w.Flush(t); err != nil {
				return err
			}
		}
		if t.draft != nil {
			size += t.part.Size
		}
	}
	switch {
	case w.Repair && !w.at.before(w.to):
		return ErrFilled
	case !w.Repair && w.from.before(w.at) && (due || size >= segmentBytes):
		return w.commit(false)
	}
	return nil
}

// Flush writes a table's gathered rows now. A step may do so at any time, to bound its memory.
func (w *Writer) Flush(t *Table) error {
	err := t.write(partPath(w.journal.Dir, t.Name, w.segment))
	w.failed = w.failed || err != nil
	return err
}

// Close stores what has gathered, given how the work ended, and returns the outcome.
// Work that was interrupted keeps all its rows so far. The last commit may
// still be under way in the journal's background.
func (w *Writer) Close(outcome error) error {
	defer w.timer.Stop()
	if errors.Is(outcome, ErrFilled) {
		outcome = nil
	}
	w.journal.kept = errors.Is(outcome, context.Canceled) || errors.Is(outcome, context.DeadlineExceeded)
	var err error
	switch {
	case w.failed:
	case w.Repair && outcome == nil:
		err = w.commit(true)
	case !w.Repair && (w.from.before(w.at) || outcome == nil && w.lacksTable()):
		err = w.commit(outcome == nil)
	}
	for _, t := range w.tables {
		t.discard()
	}
	if outcome != nil && err == nil {
		err = w.journal.Wait()
	}
	if err == nil {
		return outcome
	}
	return errors.Join(outcome, err)
}

func (w *Writer) lacksTable() bool { return len(w.written) < len(w.tables) }

// commit ends the segment. At the last, a table that has no part yet gets an empty one, to show its columns.
func (w *Writer) commit(last bool) (err error) {
	j := w.journal
	defer func() { w.failed = w.failed || err != nil }()
	if err := j.Wait(); err != nil {
		return err
	}
	began := time.Now()
	s := segment{From: w.from, To: w.at, Parts: map[string]part{}}
	if w.Repair {
		s = j.Segments[w.segment]
		s.Parts = maps.Clone(s.Parts)
	} else if j.Done, j.State, err = w.State(); err != nil {
		return err
	}
	drafts, err := w.endParts(&s, last)
	if err != nil {
		return err
	}
	if w.Repair {
		j.Segments[w.segment] = s
	} else {
		j.Segments, j.At = append(j.Segments, s), w.at
		w.segment, w.from = w.segment+1, w.at
	}
	j.Background(func() error {
		if err := j.Held(); err != nil {
			for _, d := range drafts {
				d.Discard()
			}
			return err
		}
		var group errgroup.Group
		for _, d := range drafts {
			group.Go(d.Commit)
		}
		if err := group.Wait(); err != nil {
			return err
		}
		return j.saveCheckpoint()
	})
	w.due.Store(false)
	w.timer.Reset(max(min(time.Since(w.start)/8, longestSegment), shortestSegment, 20*time.Since(began)))
	return nil
}

// endParts completes the segment's Arrow files, enters them in s, and takes their drafts from the tables.
func (w *Writer) endParts(s *segment, last bool) (drafts []*dataset.Draft, err error) {
	for _, t := range w.tables {
		old, listed := s.Parts[t.Name]
		if w.Repair && (!listed || old.intact(partPath(w.journal.Dir, t.Name, w.segment))) {
			t.discard()
			continue
		}
		if t.rows() > 0 || t.draft == nil && (listed || last && !w.written[t.Name]) {
			if err := w.Flush(t); err != nil {
				return nil, err
			}
		}
		if t.draft != nil {
			if err := t.arrow.Close(); err != nil {
				return nil, err
			}
		}
	}
	for _, t := range w.tables {
		if t.draft != nil {
			s.Parts[t.Name], w.written[t.Name] = *t.part, true
			drafts, t.draft = append(drafts, t.draft), nil
		}
	}
	return drafts, nil
}
