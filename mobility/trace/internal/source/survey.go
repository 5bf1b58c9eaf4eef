package source

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/wcnsim/wcnsim/data/progress"
)

// The first rows of a file can mislead: a log that is sorted by user starts with one user, and one that is sorted
// by time with a new user on every row. So where a decision rests on values, it is made on a survey: rows drawn
// evenly from all the files that have the same columns. That costs one more pass over them.

const (
	// In this many rows some user comes twice, unless there are tens of millions of users.
	surveyRows = 20_000
	// A wide table gets fewer, to bound the memory.
	surveyCells = 500_000
	// Several files of so few bytes in all are always surveyed, which takes some tens of milliseconds.
	smallInput = 256 << 10
	// A file with so many rows that leave no doubt speaks for the others with its header, of which there may be thousands.
	settlingRows = 100
)

// evidence is the rows on which a table is judged.
type evidence struct {
	rows  [][]string
	files []int    // by row: the number of its file
	paths []string // by file
}

func firstRows(s *sheet) evidence {
	e := evidence{files: make([]int, len(s.Sample())), paths: []string{s.path}}
	for _, row := range s.Sample() {
		e.rows = append(e.rows, s.whole(row))
	}
	return e
}

// verdict is what was settled for all tables of one signature.
type verdict struct {
	layout *layout
	err    error
}

// findLayout settles the meaning of a table's columns.
func (r *reader) findLayout(s *sheet, in input) (*layout, error) {
	if v, ok := r.verdicts[s.signature()]; ok {
		return v.layout, v.err
	}
	j := newJudge(s, firstRows(s), r.options)
	err := j.decide()
	if (j.unsure || r.options.severalFiles && r.total <= smallInput) && !in.pipe {
		j = newJudge(s, r.survey(s), r.options)
		err = j.decide()
		r.verdicts[s.signature()] = verdict{&j.layout, err}
	} else if err == nil && s.header != nil && len(j.rows) >= settlingRows && j.fromPath[Date] == "" {
		r.verdicts[s.signature()] = verdict{&j.layout, nil}
	}
	return &j.layout, err
}

// survey draws rows from every file with the columns of a sheet, and keeps them in their order.
// It passes over faults, which reading will report.
func (r *reader) survey(like *sheet) evidence {
	type drawn struct {
		order, file int
		cells       []string
	}
	var kept []drawn
	var e evidence
	room, seen := min(surveyRows, max(1000, surveyCells/max(1, like.own))), 0
	random := rand.New(rand.NewPCG(1, 1)) // fixed, so that an import repeats
	meter := r.options.Watch.Start("surveying", r.total)
	for file, in := range r.inputs {
		e.paths = append(e.paths, in.path)
		r.eachRow(in, like.signature(), meter, func(s *sheet) {
			at := seen
			if seen++; at < room {
				kept = append(kept, drawn{})
			} else if at = random.IntN(seen); at >= room {
				return
			}
			var cells []string
			for _, cell := range s.Cells() {
				cells = append(cells, string(cell))
			}
			kept[at] = drawn{seen, file, s.whole(cells)}
		})
	}
	slices.SortFunc(kept, func(a, b drawn) int { return cmp.Compare(a.order, b.order) })
	for _, d := range kept {
		e.rows, e.files = append(e.rows, d.cells), append(e.files, d.file)
	}
	return e
}

// eachRow visits the rows of a file, if it is a table of the given signature.
func (r *reader) eachRow(in input, signature string, meter *progress.Meter, visit func(*sheet)) {
	if in.pipe {
		return
	}
	lines, _, done, err := r.open(in, meter)
	if err != nil {
		return
	}
	defer done()
	format, err := r.formatOf(in, lines)
	if err != nil || !isSheet(format) {
		return
	}
	s, err := openSheet(lines, format, r.options)
	if err != nil {
		return
	}
	defer s.Close()
	for more := s.signature() == signature; more; {
		if s.Next() {
			visit(s)
		} else {
			more = s.Resume()
		}
	}
}
