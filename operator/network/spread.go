package network

import (
	"math"
	"slices"
)

// Spread describes a quantity, such as the payoff, among a group of users.
type Spread struct {
	Name  string  `json:"name"`
	Users float64 `json:"users"` // the expected number, where the group is a plan that users draw
	Total float64 `json:"total"`
	Mean  float64 `json:"mean"`
	SD    float64 `json:"sd"` // among its users, and so no standard error
	Min   float64 `json:"min"`
	Max   float64 `json:"max"`
}

// Spreads gathers groups, in the order in which they are first met. The zero value is empty.
type Spreads struct {
	groups []Spread // with the sum of squared deviations in place of SD
	index  map[string]int
}

// Add enters the value of a user who is in a group with some probability.
func (s *Spreads) Add(name string, probability, value float64) {
	if probability == 0 {
		return
	}
	if _, seen := s.index[name]; !seen {
		if s.index == nil {
			s.index = map[string]int{}
		}
		s.index[name], s.groups = len(s.groups), append(s.groups, Spread{Name: name, Min: value, Max: value})
	}
	g := &s.groups[s.index[name]]
	deviation := value - g.Mean
	g.Users, g.Total, g.Min, g.Max = g.Users+probability, g.Total+probability*value, min(g.Min, value), max(g.Max, value)
	g.Mean += deviation * (probability / g.Users)
	g.SD += probability * deviation * (value - g.Mean)
}

// List returns the groups.
func (s *Spreads) List() []Spread {
	groups := slices.Clone(s.groups)
	for i := range groups {
		groups[i].SD = math.Sqrt(max(groups[i].SD, 0) / groups[i].Users)
	}
	return groups
}

// Group returns the name under which a user is counted: his cohort, or his kind if he has none.
func (n *Network) Group(user int) string {
	if cohort := n.Cohort(user); cohort != "" {
		return cohort
	}
	return n.Kind(user)
}
