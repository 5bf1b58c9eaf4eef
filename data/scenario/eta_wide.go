package scenario

import (
	"fmt"
	"slices"
	"strings"

	"github.com/wcnsim/wcnsim/data/table"
	"github.com/wcnsim/wcnsim/mobility"
)

// This file reads η as a matrix, with a row for each user and a column for each AP.

// indexNames are what pandas, R and DuckDB call a first column that the user gave no name.
var indexNames = []string{"", "index", "Unnamed: 0", "column0"}

// userPosition returns where a wide header has the users, or -1.
func userPosition(header []string) int {
	if named := table.Match(header, etaColumns[:etaUser+1])[etaUser]; named >= 0 {
		return named
	}
	if len(header) > 0 && slices.Contains(indexNames, header[0]) {
		return 0
	}
	return slices.Index(header, "__index_level_0__")
}

// isWideHeader reports whether a line has a column of users, and names an AP.
func (r *roster) isWideHeader(header []string) bool {
	return slices.ContainsFunc(header, func(name string) bool { return r.aps.Find(name) >= 0 }) && userPosition(header) >= 0
}

// wideAPs returns the AP of each column of a wide table, or -1 for that of the users and for one of remarks.
func (t *etaTable) wideAPs(header []string) ([]int32, error) {
	user, aps, taken := userPosition(header), make([]int32, len(header)), make([]bool, len(t.APs))
	for i, name := range header {
		switch k := t.aps.Find(name); {
		case i == user, k < 0 && (i == 0 && slices.Contains(indexNames, name) || strings.HasPrefix(name, "__index_level_")):
			aps[i] = -1
		case k < 0 && !t.holdsNumbers(i):
			aps[i], t.unused = -1, append(t.unused, name)
		case k < 0:
			return nil, t.from.Errorf("column %q: %s", name, t.unknownAP(name))
		case taken[k]:
			return nil, t.from.Errorf("the header has the column %q twice", name)
		default:
			aps[i], taken[k] = int32(k), true
		}
	}
	return aps, nil
}

// holdsNumbers reports whether a column may be meant as an AP: one of its first cells has only digits and marks, or no row could be looked at.
func (t *etaTable) holdsNumbers(position int) bool {
	return len(t.from.Sample()) == 0 || slices.ContainsFunc(t.from.Sample(), func(row []string) bool {
		return position < len(row) && row[position] != "" && strings.Trim(row[position], "0123456789.,eE+-% ") == ""
	})
}

// readWide stores each row as one run, of its cells that are neither missing nor 0.
func (t *etaTable) readWide() error {
	rows, header := t.from, t.from.Header()
	aps, err := t.wideAPs(header)
	if err != nil {
		return err
	}
	rows.Bind(etaUser, userPosition(header))
	names, lines := make([]string, len(header)), make([]int, t.Users())
	for i, name := range header {
		names[i] = fmt.Sprintf("column %q: probability", name)
	}
	for ; rows.Next(); t.rows++ {
		user := t.users.FindBytes(rows.Bytes(etaUser))
		if user < 0 {
			return rows.Errorf("%s", unknown("user", rows.Text(etaUser), t.IDs))
		} else if lines[user] != 0 {
			return rows.Errorf("duplicate row for user %q, first given on %s", t.IDs[user], rows.Place(lines[user]))
		}
		lines[user], t.gaps = rows.Line(), append(t.gaps, anchor{t.rows, rows.Line()})
		current := t.runs.add(run{user: int32(user), row: int32(t.rows), start: int32(t.shares.length)})
		for i, cell := range rows.Cells() {
			if aps[i] < 0 || string(cell) == "0" || missingNumber(cell) {
				continue
			}
			p, err := rows.FloatAt(i, names[i])
			if p, err = within(rows.Reader, p, err, names[i], 1); err != nil {
				return err
			} else if p > 0 {
				t.shares.add(mobility.Share{AP: aps[i], Probability: p})
				current.length++
			}
		}
		if t.shares.length > maxShares {
			return rows.Errorf("the table has more than %d probabilities above 0", maxShares)
		}
	}
	return rows.Err()
}
