package scenario

import (
	"slices"
	"sort"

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

// etaTable holds the rows of a table of η, which may come in any order.
type etaTable struct {
	rows    chunks[etaRow]
	ends    []int32  // by user: first how many rows he has, then where they end in user order
	order   []int32  // the rows in user order; nil if that is the order of the file
	skipped []anchor // where a row is not on the line after the last
}

type etaRow struct {
	user, ap    int32
	probability float64
}

// anchor gives the line of a row.
type anchor struct{ row, line int }

// readEta gives every user of the roster his pattern.
func readEta(rows *table.Reader, f file, r *roster) error {
	t := etaTable{ends: make([]int32, r.Users())}
	sorted, err := t.read(rows, r)
	if err != nil {
		return err
	}
	t.group(sorted)
	r.Patterns.Grow(r.Users(), t.rows.length)
	var pattern, last []mobility.Share
	start := 0
	for u, end := range t.ends {
		pattern, last = last[:0], pattern
		for i := start; i < int(end); i++ {
			row := t.rows.at(t.row(i))
			pattern = append(pattern, mobility.Share{AP: row.ap, Probability: row.probability})
		}
		if u > 0 && slices.Equal(pattern, last) {
			r.Patterns.AddLike(u - 1)
		} else if err := r.Patterns.Add(pattern); err != nil {
			return t.explain(err, f, r, u, start)
		}
		start = int(end)
	}
	return nil
}

// read takes in the rows, and reports whether they came in the order of the users.
func (t *etaTable) read(rows *table.Reader, r *roster) (sorted bool, err error) {
	sorted = true
	user, line := 0, -1
	for rows.Next() {
		switch id := rows.Bytes(etaUser); {
		case string(id) == r.IDs[user]:
		case user+1 < len(r.IDs) && string(id) == r.IDs[user+1]:
			user++
		default:
			found := r.users.FindBytes(id)
			if found < 0 {
				return false, rows.Errorf("%s", unknown("user", string(id), r.IDs))
			}
			sorted, user = sorted && found > user, found
		}
		ap := r.aps.FindBytes(rows.Bytes(etaAP))
		if ap < 0 {
			return false, rows.Errorf("%s", r.unknownAP(rows.Text(etaAP)))
		}
		p, err := number(rows, etaProbability, "probability", 1)
		if err != nil {
			return false, err
		}
		if line++; line != rows.Line() {
			line = rows.Line()
			t.skipped = append(t.skipped, anchor{t.rows.length, line})
		}
		if t.rows.add(etaRow{int32(user), int32(ap), p}); t.rows.length > maxShares {
			return false, rows.Errorf("the table has more than %d rows", maxShares)
		}
		t.ends[user]++
	}
	if rows.Err() == nil && t.rows.length == 0 {
		return false, rows.Errorf("the table has no rows")
	}
	return sorted, rows.Err()
}

// group turns the counts into ends, and orders the rows by a counting sort if they need it.
func (t *etaTable) group(sorted bool) {
	for u := 1; u < len(t.ends); u++ {
		t.ends[u] += t.ends[u-1]
	}
	if sorted {
		return
	}
	t.order = make([]int32, t.rows.length)
	next := slices.Clone(t.ends)
	for i := t.rows.length - 1; i >= 0; i-- {
		u := t.rows.at(i).user
		next[u]--
		t.order[next[u]] = int32(i)
	}
}

// row returns which row of the file is the i-th in user order.
func (t *etaTable) row(i int) int {
	if t.order == nil {
		return i
	}
	return int(t.order[i])
}

func (t *etaTable) line(row int) int {
	a := t.skipped[sort.Search(len(t.skipped), func(i int) bool { return t.skipped[i].row > row })-1]
	return a.line + row - a.row
}

// explain finds the line that spoils the pattern of a user, whose rows begin at start.
func (t *etaTable) explain(cause error, f file, r *roster, user, start int) error {
	lines, sum, blamed := map[int32]int{}, 0.0, 0
	for i := start; i < int(t.ends[user]); i++ {
		row, line := t.rows.at(t.row(i)), t.line(t.row(i))
		if first, seen := lines[row.ap]; seen {
			return table.Errorf(f.path, line, "duplicate row for user %q at AP %q, first given on line %d", r.IDs[user], r.APs[row.ap], first)
		}
		if sum <= 1+1e-9 {
			blamed = line
		}
		lines[row.ap], sum = line, sum+row.probability
	}
	return table.Errorf(f.path, blamed, "eta of %q: %v", r.IDs[user], cause)
}
