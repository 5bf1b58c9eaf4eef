package scenario

import (
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/wcnsim/wcnsim/agents"
	"github.com/wcnsim/wcnsim/data/dataset"
	"github.com/wcnsim/wcnsim/data/table"
	"github.com/wcnsim/wcnsim/operator/network"
)

// A table of memberships has the user, a column for each of planNames, and the name of a plan that is sure.
const (
	memberID = iota
	memberChances
	memberPlan = memberChances + 4
)

var membershipColumns = []table.Column{
	{Name: "user", Synonyms: []string{"id", "user id", "subscriber", "username", "name", "identifier"}, Required: true},
	{Name: "linus", Synonyms: []string{"linus probability", "p linus"}},
	{Name: "bill_probability", Synonyms: userColumns[userPinned].Synonyms},
	{Name: "out", Synonyms: []string{"out probability", "p out"}},
	{Name: "pass", Synonyms: []string{"pass probability", "p pass"}},
	{Name: "plan"},
}

// roundedSum is how far from 1 the probabilities of a row may add up to, if each has been rounded to three places.
const roundedSum = 2e-3

// ReadMemberships reads a table that gives users their probabilities of the plans, so that it can be tested
// for an equilibrium. It returns the profile, and a copy of s whose Warnings are those of the table.
//
// Every unpinned user who has a choice must be listed. A pinned one is freed in the copy, and so is tested
// too, if the table gives him other probabilities, or if nobody else would be left to test.
func (s *Scenario) ReadMemberships(path string) (freed *Scenario, profile network.Profile, err error) {
	net, err := s.Network()
	if err != nil {
		return nil, nil, err
	}
	copied := *s
	err = dataset.ReadTable(path, table.Settings{Columns: membershipColumns}, func(rows *dataset.Table) (err error) {
		profile, err = readProfile(rows, net)
		copied.Warnings = tableWarnings(path, rows)
		return err
	})
	if err != nil {
		return nil, nil, err
	}
	pop, allPinned := *s.Population, net.AllPinned()
	pop.Pinned, pop.Plans = slices.Clone(pop.Pinned), slices.Clone(pop.Plans)
	var absent []string
	for u := range net.Choosers() {
		switch given, pinned := net.Entries(nil, u, profile), net.Entries(nil, u, net.Pinned()); {
		case given[0] == agents.Unpinned && net.Free(u):
			absent = append(absent, pop.IDs[u])
		case given[0] == agents.Unpinned:
			net.SetChances(profile, u, pinned)
		case !slices.Equal(given, pinned) || !net.Added(u) && allPinned:
			if u < len(pop.Pinned) {
				pop.Pinned[u] = agents.Unpinned
			}
			if pop.Plans != nil {
				pop.Plans[u] = ""
			}
		}
	}
	if who := "subscribers"; len(absent) > 0 {
		if net.Choosers() > net.Subscribers() {
			who = "users"
		}
		return nil, nil, table.Errorf(path, 0, "%d of the scenario's %s have no membership here and are not pinned, such as %q", len(absent), who, absent[0])
	}
	copied.Population = &pop
	return &copied, profile, nil
}

// readProfile returns the table's profile, with agents.Unpinned for a user who has no probabilities there.
func readProfile(rows *dataset.Table, net *network.Network) (network.Profile, error) {
	if !slices.ContainsFunc([]int{0, 1, 2, 3, 4}, func(i int) bool { return rows.Has(memberChances + i) }) {
		return nil, rows.Errorf("there is no column bill_probability, nor one for each plan (linus, bill, out, pass), nor plan")
	}
	index := make(map[string]int, net.Users())
	for u, id := range net.UserIDs() {
		index[id] = u
	}
	profile, lines := slices.Repeat([]float64{agents.Unpinned}, net.Choices()), make([]int, net.Users())
	for rows.Next() {
		id := rows.Text(memberID)
		u, known := index[id]
		if !known {
			return nil, rows.Errorf("the scenario has no user %q", id)
		}
		if lines[u] != 0 {
			return nil, rows.Errorf("%q is listed on %s already", id, rows.Place(lines[u]))
		}
		lines[u] = rows.Line()
		if chances, err := readChances(rows.Reader, net, u); err != nil {
			return nil, err
		} else if chances != nil {
			net.SetChances(profile, u, chances)
		}
	}
	if rows.Err() == nil && slices.Max(append(lines, 0)) == 0 {
		return nil, rows.Errorf("the table has no rows")
	}
	return profile, rows.Err()
}

// readCells returns the probabilities that a row gives, by plan.
func readCells(rows *table.Reader) (given map[string]float64, err error) {
	given = map[string]float64{}
	for i, name := range planNames {
		if column := memberChances + i; !missing(rows.Bytes(column)) {
			if given[name], err = number(rows, column, membershipColumns[column].Name, 1); err != nil {
				return nil, err
			}
		}
	}
	if sure := strings.ToLower(rows.Text(memberPlan)); len(given) == 0 && !missing(rows.Bytes(memberPlan)) {
		if given[sure] = 1; !slices.Contains(planNames, sure) {
			return nil, rows.Errorf("the plan is %s, not one of: %s", table.Quote(rows.Bytes(memberPlan)), strings.Join(planNames, ", "))
		}
	}
	return given, nil
}

// readChances returns a row's probabilities in the order of the user's menu, or nil if its cells are empty, as an Alien's are in a run's tables.
// What is left of 1 goes to the only plan without a cell, or else to a Linus.
func readChances(rows *table.Reader, net *network.Network, u int) ([]float64, error) {
	given, err := readCells(rows)
	if len(given) == 0 {
		return nil, err
	}
	menu, id := net.Menu(u), net.UserIDs()[u]
	for plan, name := range planNames {
		switch p, has := given[name]; {
		case !has || slices.Contains(menu, net.PlanNamed(name)):
		case plan <= network.Bill && (p > 0 || !net.MorePlans()):
			return nil, rows.Errorf("%q is an Alien, who has no membership", id)
		case p > 0:
			return nil, rows.Errorf("the plan %s is not open to %q in this scenario", name, id)
		}
	}
	chances, silent := make([]float64, len(menu)), []int(nil)
	for j, plan := range menu {
		var has bool
		if chances[j], has = given[net.Plans()[plan].Name]; !has {
			silent = append(silent, j)
		}
	}
	sum, last := floats.Sum(chances), len(menu)-1
	if sum < 1 && (len(silent) == 1 || slices.Contains(silent, last)) {
		chances[silent[len(silent)-1]], sum = 1-sum, 1
	}
	if math.Abs(sum-1) > roundedSum {
		names := slices.DeleteFunc(slices.Clone(planNames), func(name string) bool { _, has := given[name]; return !has })
		return nil, rows.Errorf("the probabilities of %s add up to %.4g, not to 1", strings.Join(names, " and "), sum)
	}
	if listed := sum - chances[last]; listed > 1 || chances[last] == 0 && len(menu) > 2 { // rounding must not give the last plan a chance, or a negative one
		floats.Scale(1/listed, chances)
	}
	return chances, nil
}
