package scenario

import (
	"bytes"
	"cmp"
	"slices"
	"sort"

	"github.com/wcnsim/wcnsim/data/dataset"
	"github.com/wcnsim/wcnsim/data/table"
	"github.com/wcnsim/wcnsim/mobility"
)

// The columns of the table of η.
const (
	etaUser = iota
	etaAP
	etaProbability
)

var etaColumns = []table.Column{
	{Name: "user", Synonyms: []string{"user id", "id", "username", "name"}, Required: true},
	{Name: "ap", Synonyms: append(slices.Clip(apSynonyms), "place", "location"), Required: true},
	{Name: "probability", Synonyms: []string{"eta", "η", "prob", "p", "share", "fraction"}, Required: true},
}

// etaTable holds a table of η, whose rows may come in any order, as runs of consecutive
// rows about one user. Where a run repeats the text of the one before, as when users
// share a pattern, it is neither parsed nor stored again.
type etaTable struct {
	*roster
	from   *dataset.Table
	unused []string // the columns of a wide table that name no AP
	shares chunks[mobility.Share]
	runs   chunks[run]
	rows   int
	gaps   []anchor // the rows that are not on the line after the row before

	// The last run that was stored: where its shares start, and its cells.
	start int
	text  []byte
	cuts  []int // where each cell starts in text, and where the last one ends

	finder apFinder // gives the shares their APs
}

type run struct {
	user, length int32
	row, start   int32 // its first row in the file, and its first share
}

// anchor gives the line of a row.
type anchor struct{ row, line int }

// readEta gives every user of the roster his pattern.
func (b builder) readEta(rows *dataset.Table, f file, r *roster) error {
	t := etaTable{roster: r, from: rows, cuts: []int{0}, finder: apFinder{roster: r, path: f.path}}
	read := t.readLong
	if rows.Wide() {
		read = t.readWide
	}
	unread := read()
	if err := cmp.Or(t.finder.finish(), unread); err != nil { // an unknown AP is on an earlier line
		return err
	} else if t.rows == 0 {
		return rows.Errorf("the table has no rows")
	}
	if t.unused != nil {
		b.warnf("eta", "%s", unusedColumns(f.path, t.unused))
	}
	r.Patterns.Grow(r.Users(), t.shares.length)
	order, starts := t.byUser()
	var pattern []mobility.Share
	var last []int32
	for u := range r.Users() {
		own := order[starts[u]:starts[u+1]]
		if len(own) == 1 && len(last) == 1 && t.sameShares(own[0], last[0]) {
			r.Patterns.AddLike(u - 1)
			continue
		}
		pattern, last = t.appendShares(pattern[:0], own), own
		if err := r.Patterns.Add(pattern); err != nil {
			return t.explain(err, u, own)
		}
	}
	return nil
}

// readLong reads a table that has a row for each probability.
func (t *etaTable) readLong() error {
	rows, current, line := t.from.Reader, &run{user: -1}, -1
	for ; rows.Next(); t.rows++ {
		if id := rows.Bytes(etaUser); current.user < 0 || string(id) != t.IDs[current.user] {
			user := int(current.user) + 1 // the usual order
			if user == len(t.IDs) || string(id) != t.IDs[user] {
				if user = t.users.FindBytes(id); user < 0 {
					return rows.Errorf("%s", unknown("user", string(id), t.IDs))
				}
			}
			current = t.runs.add(run{user: int32(user), row: int32(t.rows), start: int32(t.start)})
		}
		if err := t.extend(current, rows); err != nil {
			return err
		}
		if line++; line != rows.Line() {
			line = rows.Line()
			t.gaps = append(t.gaps, anchor{t.rows, line})
		}
		if t.rows == maxShares {
			return rows.Errorf("the table has more than %d rows", maxShares)
		}
	}
	t.types.noteAPs(t.from.Stored(etaAP))
	return rows.Err()
}

// extend adds the reader's row to the current run.
func (t *etaTable) extend(current *run, rows *table.Reader) error {
	id, probability, n := rows.Bytes(etaAP), rows.Bytes(etaProbability), int(current.length)
	current.length++
	if cuts := t.cuts[2*n:]; len(cuts) > 1 {
		if bytes.Equal(id, t.text[cuts[0]:cuts[1]]) && bytes.Equal(probability, t.text[cuts[1]:cuts[2]]) {
			return nil
		}
		// The run parts from the stored one here, and takes a copy of what they had in common.
		if n > 0 {
			if err := t.finder.finish(); err != nil {
				return err
			}
		}
		from := t.start
		t.start, current.start = t.shares.length, int32(t.shares.length)
		for i := range n {
			t.shares.add(*t.shares.at(from + i))
		}
		t.text, t.cuts = t.text[:cuts[0]], t.cuts[:2*n+1]
	}
	t.cuts = append(t.cuts, len(t.text)+len(id), len(t.text)+len(id)+len(probability))
	t.text = append(append(t.text, id...), probability...)
	p, err := number(rows, etaProbability, "probability", 1)
	return cmp.Or(t.finder.ask(id, rows.Line(), &t.shares.add(mobility.Share{Probability: p}).AP), err)
}

// byUser sorts the runs by counting: those of user u are order[starts[u]:starts[u+1]].
func (t *etaTable) byUser() (order, starts []int32) {
	order, starts = make([]int32, t.runs.length), make([]int32, t.Users()+1)
	for i := range t.runs.length {
		starts[t.runs.at(i).user]++
	}
	for u := range t.Users() {
		starts[u+1] += starts[u]
	}
	for i := t.runs.length - 1; i >= 0; i-- {
		u := t.runs.at(i).user
		starts[u]--
		order[starts[u]] = int32(i)
	}
	return order, starts
}

func (t *etaTable) sameShares(i, j int32) bool {
	a, b := t.runs.at(int(i)), t.runs.at(int(j))
	return a.start == b.start && a.length == b.length
}

// appendShares appends the shares of some runs, in the order of their rows.
func (t *etaTable) appendShares(pattern []mobility.Share, runs []int32) []mobility.Share {
	for _, i := range runs {
		r := t.runs.at(int(i))
		for j := range r.length {
			pattern = append(pattern, *t.shares.at(int(r.start + j)))
		}
	}
	return pattern
}

func (t *etaTable) line(row int) int {
	a := t.gaps[sort.Search(len(t.gaps), func(i int) bool { return t.gaps[i].row > row })-1]
	return a.line + row - a.row
}

// explain finds the line that spoils the pattern of a user.
func (t *etaTable) explain(cause error, user int, runs []int32) error {
	lines, sum, blamed := map[int32]int{}, 0.0, 0
	for _, i := range runs {
		for j, share := range t.appendShares(nil, []int32{i}) {
			if t.from.Wide() { // all of a run is on one line
				j = 0
			}
			line := t.line(int(t.runs.at(int(i)).row) + j)
			if first, seen := lines[share.AP]; seen {
				return table.Errorf(t.finder.path, line, "duplicate row for user %q at AP %q, first given on %s", t.IDs[user], t.APs[share.AP], t.from.Place(first))
			}
			if sum <= 1+1e-9 {
				blamed = line
			}
			lines[share.AP], sum = line, sum+share.Probability
		}
	}
	return table.Errorf(t.finder.path, blamed, "eta of %q: %v", t.IDs[user], cause)
}
