package scenario

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/wcnsim/wcnsim/agents"
	"github.com/wcnsim/wcnsim/data/table"
)

// The columns of a table of memberships.
const (
	memberID = iota
	memberBill
	memberLinus
)

var membershipColumns = []table.Column{
	{Name: "user", Synonyms: []string{"id", "user id", "subscriber", "username", "name", "identifier"}, Required: true},
	{Name: "bill_probability", Synonyms: userColumns[userPinned].Synonyms},
	{Name: "linus", Synonyms: []string{"linus probability", "p linus"}},
}

// ReadMemberships reads a table that gives subscribers their probability of being a Bill, so that it can be tested
// for an equilibrium. It returns the profile, and a copy of s whose Warnings are those of the table.
//
// Every unpinned subscriber must be listed. A pinned one is freed in the copy, and so is tested
// too, if the table gives him another probability, or if nobody else would be left to test.
func (s *Scenario) ReadMemberships(path string) (freed *Scenario, profile []float64, err error) {
	rows, err := table.Open(path, table.Settings{Columns: membershipColumns})
	if err != nil {
		return nil, nil, err
	}
	defer rows.Close()
	pop := *s.Population
	if profile, err = readProfile(rows, &pop); err != nil {
		return nil, nil, err
	}
	pop.Pinned = slices.Clone(pop.Pinned)
	var absent []string
	for u, pinned := range s.Population.Pinned {
		switch added := pop.Cohorts != nil && pop.Cohorts[u] == agents.AddedOwner; {
		case profile[u] == agents.Unpinned && pinned == agents.Unpinned:
			absent = append(absent, pop.IDs[u])
		case profile[u] == agents.Unpinned:
			profile[u] = pinned
		case profile[u] != pinned || !added && s.Population.AllPinned():
			pop.Pinned[u] = agents.Unpinned
		}
	}
	if len(absent) > 0 {
		return nil, nil, table.Errorf(path, 0, "%d of the scenario's subscribers have no membership here and are not pinned, such as %q", len(absent), absent[0])
	}
	copied := *s
	copied.Population, copied.Warnings = &pop, rows.Warnings()
	if unused := rows.Unused(); len(unused) > 0 {
		copied.Warnings = append(copied.Warnings, fmt.Sprintf("%s: these columns are not used: %s", path, strings.Join(unused, ", ")))
	}
	return &copied, profile, nil
}

// readProfile returns the probabilities by subscriber, with agents.Unpinned for one who has none.
func readProfile(rows *table.Reader, pop *agents.Population) ([]float64, error) {
	if !rows.Has(memberBill) && !rows.Has(memberLinus) {
		return nil, rows.Errorf("there is no column bill_probability, nor one for each plan (linus, bill)")
	}
	index := make(map[string]int, pop.Users())
	for u, id := range pop.IDs {
		index[id] = u
	}
	profile, lines := slices.Repeat([]float64{agents.Unpinned}, pop.Subscribers()), make([]int, pop.Users())
	for rows.Next() {
		id := rows.Text(memberID)
		u, known := index[id]
		if !known {
			return nil, rows.Errorf("the scenario has no user %q", id)
		}
		if lines[u] != 0 {
			return nil, rows.Errorf("%q is listed on line %d already", id, lines[u])
		}
		lines[u] = rows.Line()
		switch alpha, err := readMembership(rows); {
		case err != nil:
			return nil, err
		case u < len(profile):
			profile[u] = alpha
		case alpha != agents.Unpinned: // a table of all users, as a run stores it, leaves an Alien's cell empty
			return nil, rows.Errorf("%q is an Alien, who has no membership", id)
		}
	}
	if rows.Err() == nil && slices.Max(append(lines, 0)) == 0 {
		return nil, rows.Errorf("the table has no rows")
	}
	return profile, rows.Err()
}

// readMembership returns the row's probability of Bill, or agents.Unpinned if its cells are empty.
func readMembership(rows *table.Reader) (float64, error) {
	alpha := float64(agents.Unpinned)
	for _, column := range []int{memberLinus, memberBill} {
		if !rows.Has(column) || missing(rows.Bytes(column)) {
			continue
		}
		p, err := number(rows, column, membershipColumns[column].Name, 1)
		if err != nil {
			return 0, err
		}
		if column == memberLinus {
			p = 1 - p
		} else if alpha != agents.Unpinned && math.Abs(alpha-p) > 2e-3 {
			return 0, rows.Errorf("the probabilities of linus and bill add up to %.4g, not to 1", 1-alpha+p)
		}
		alpha = p
	}
	return alpha, nil
}
