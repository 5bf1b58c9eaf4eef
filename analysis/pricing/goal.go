package pricing

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/wcnsim/wcnsim/analysis/pricing/internal/climb"
	"github.com/wcnsim/wcnsim/analysis/solver"
	"github.com/wcnsim/wcnsim/data/dataset"
	"github.com/wcnsim/wcnsim/operator/network"
)

// The measures of a tariff, as indices. The mean payoff of each cohort follows them.
const (
	byRevenue = iota
	byPayoff
	byWelfare
	byMembers
	byCoverage
	byCohort
)

var measureNames = []string{"revenue", "payoff", "welfare", "members", "coverage"}

// yardstick measures solutions of one network. Owners whom an import added are no people, and count in no payoff.
type yardstick struct {
	names    []string
	scales   []float64 // by measure: its usual size
	cohortOf []int     // by user: the measure of his cohort, or network.None
	sizes    []float64 // by measure: how many users a cohort has
}

func newYardstick(net *network.Network) *yardstick {
	y := &yardstick{names: slices.Clone(measureNames), scales: make([]float64, byCohort), sizes: make([]float64, byCohort)}
	index, total := map[string]int{}, 1e-100
	for u, worth := range roamingWorth(net) {
		if net.Added(u) {
			y.cohortOf = append(y.cohortOf, network.None)
			continue
		}
		name := net.Group(u)
		if index[name] == 0 {
			index[name], y.names = len(y.names), append(y.names, "cohorts."+name)
			y.scales, y.sizes = append(y.scales, 0), append(y.sizes, 0)
		}
		y.cohortOf, total = append(y.cohortOf, index[name]), total+worth
		y.scales[index[name]] += worth
		y.sizes[index[name]]++
	}
	for i := byCohort; i < len(y.scales); i++ { // a cohort that never roams still earns from those who do
		y.scales[i] = y.scales[i]/y.sizes[i] + total/floats.Sum(y.sizes)
	}
	copy(y.scales, []float64{total, total, total, float64(max(net.Subscribers(), 1)), 1})
	return y
}

// roamingWorth returns, by user, the most that roaming can be worth to him: if it is free, and he is alone wherever he goes.
func roamingWorth(net *network.Network) []float64 {
	worth := make([]float64, net.Users())
	for u, rho := range net.Rho() {
		for _, s := range net.Patterns().Of(u) {
			if k := int(s.AP); k != net.Home(u) {
				worth[u] += s.Probability * rho * math.Log1p(net.Channel(k).Rate(1))
			}
		}
	}
	return worth
}

// measure returns the measures of a solution, or nil if there is none.
func (y *yardstick) measure(s *solver.Solution) []float64 {
	if s == nil {
		return nil
	}
	m := make([]float64, len(y.names))
	for u, i := range y.cohortOf {
		if i != network.None {
			m[byPayoff] += s.Payoff[u]
			m[i] += s.Payoff[u] / y.sizes[i]
		}
	}
	m[byRevenue], m[byWelfare], m[byMembers], m[byCoverage] = s.OperatorRevenue, s.OperatorRevenue+m[byPayoff], s.Members, s.Coverage
	return m
}

// goal is the measure to maximise, and the floors to keep.
type goal struct {
	objective int
	floors    []floor
}

type floor struct {
	measure int
	least   float64
}

// tieBreak is the weight of revenue beside another objective. Many tariffs can have the same members or
// welfare, and this picks the one among them that earns most.
const tieBreak = 1e-4

// values says how well some measures serve a goal.
func (y *yardstick) values(g goal, m []float64) climb.Values {
	if m == nil {
		return nil
	}
	v := climb.Values{m[g.objective]/y.scales[g.objective] + tieBreak*m[byRevenue]/y.scales[byRevenue]}
	for _, f := range g.floors {
		v = append(v, (m[f.measure]-f.least)/y.scales[f.measure])
	}
	return v
}

// demand is a floor as the user wrote it.
type demand struct {
	text, of string
	number   float64
	percent  bool
	signed   bool // with percent: a change against the scenario's own tariff
}

func parseFloor(text string) (d demand, err error) {
	spelled := strings.TrimSpace(text)
	if strings.EqualFold(strings.ReplaceAll(spelled, " ", "-"), "no-cohort-loses") {
		spelled = "cohorts=+0%"
	}
	at := strings.LastIndex(spelled, "=")
	if at < 0 {
		return d, fmt.Errorf("the floor %q is not of the form coverage=80%%, payoff=-5%% or no-cohort-loses", text)
	}
	d = demand{text: text, of: strings.TrimRight(spelled[:at], " >")}
	value, percent := strings.CutSuffix(strings.TrimSpace(spelled[at+1:]), "%")
	d.percent, d.signed = percent, percent && strings.IndexAny(value, "+-") == 0
	if d.number, err = strconv.ParseFloat(strings.TrimSpace(value), 64); err != nil || !(math.Abs(d.number) < 1e100) {
		return d, fmt.Errorf("the floor %q does not end in a number or a percentage", text)
	}
	if d.percent {
		d.number /= 100
	}
	switch isShare := d.of == "coverage" || d.of == "members"; {
	case !slices.Contains(measureNames, d.of) && d.of != "cohorts" && !strings.HasPrefix(d.of, "cohorts."):
		return d, fmt.Errorf("the floor %q is on none of: %s, cohorts, cohorts.NAME", text, strings.Join(measureNames, ", "))
	case d.percent && !d.signed && !isShare:
		return d, fmt.Errorf("the floor %q needs a sign: %s=-5%% allows 5%% less than the scenario's own tariff gives, and +0%% no less", text, d.of)
	case !d.signed && d.number > 1 && (d.percent || d.of == "coverage"):
		return d, fmt.Errorf("the floor %q is above 100%%; write a share as 0.8 or 80%%", text)
	}
	return d, nil
}

// goal returns that of some settings, which have been checked, given the measures of the scenario's own tariff.
func (y *yardstick) goal(s Settings, current []float64) (goal, error) {
	g := goal{objective: max(slices.Index(measureNames, s.Objective), byRevenue)}
	for _, text := range s.Floors {
		d, _ := parseFloor(text)
		before := len(g.floors)
		for i, name := range y.names {
			least := d.number
			switch {
			case name != d.of && (d.of != "cohorts" || i < byCohort):
				continue
			case d.signed && current == nil:
				return g, fmt.Errorf("the floor %q has nothing to go by: no equilibrium was found for the scenario's own tariff", text)
			case d.signed:
				least = current[i] + d.number*math.Abs(current[i])
			case d.percent:
				least *= y.scales[i]
			}
			g.floors = append(g.floors, floor{i, least})
		}
		if len(g.floors) == before {
			return g, dataset.Refusef("the floor %q names no cohort of this network, which has %s", text, strings.Join(y.names[byCohort:min(len(y.names), byCohort+20)], ", "))
		}
	}
	return g, nil
}
