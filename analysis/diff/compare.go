package diff

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/wcnsim/wcnsim/analysis/internal/precision"
	"github.com/wcnsim/wcnsim/operator/network"
	"github.com/wcnsim/wcnsim/sim"
)

// rounding is the share of a value by which two solutions of one game can differ.
const rounding = 1e-8

func compare(a, b *side) *Document {
	d := &Document{FormatVersion: FormatVersion, Summary: Summary{Method: Solver}, Users: []User{}, Notes: []string{}}
	p := pairing{}
	if a.run != nil {
		d.Method, d.Seed, p = Simulation, new(a.run.Seed), newPairing(a, b)
		if d.Paired = p.samples > 1; !d.Paired && (a.revenue.se != 0 || b.revenue.se != 0) {
			d.Notes = append(d.Notes, "The runs cannot be paired round by round, so the intervals are wider than they need be. "+
				"Pairing needs the same seed, several rounds and as many on each side, and the table user_rounds.")
		}
	}
	d.OperatorRevenue, d.TotalPayoff = p.change(a.revenue, b.revenue), p.change(a.payoff, b.payoff)
	d.Welfare = p.change(p.sum(a.revenue, a.payoff), p.sum(b.revenue, b.payoff))
	if a.members.mean != b.members.mean || a.coverage.mean < 1 || b.coverage.mean < 1 {
		d.Members, d.Coverage = new(pairing{}.change(a.members, b.members)), new(pairing{}.change(a.coverage, b.coverage))
	}
	if d.OperatorRevenue.Low == nil {
		d.Notes = append(d.Notes, "A side has one sample, so nothing can be told from chance. Give it more replications.")
	}
	before := make(map[string]*person, len(a.people))
	for i := range a.people {
		if !a.people[i].added {
			before[a.people[i].id] = &a.people[i]
		}
	}
	for _, after := range b.people {
		if was := before[after.id]; was != nil && !after.added {
			d.Users = append(d.Users, User{
				ID: after.id, Cohort: after.group, Change: p.change(was.payoff, after.payoff),
				PlanA: was.plan, PlanB: after.plan, BillProbabilityA: was.bill, BillProbabilityB: after.bill,
			})
		} else if !after.added {
			d.OnlyInB++
		}
	}
	d.OnlyInA = len(before) - len(d.Users)
	d.sumUp()
	for i, s := range []*side{a, b} {
		for _, note := range s.notes {
			d.Notes = append(d.Notes, "AB"[i:i+1]+": "+note)
		}
	}
	return d
}

// sumUp counts the users' changes, in all and by group.
func (d *Document) sumUp() {
	var cohorts, plans network.Spreads
	tallies := [2]map[string]*Tally{{}, {}}
	for _, u := range d.Users {
		plan := u.PlanB
		if u.PlanA != u.PlanB {
			plan = u.PlanA + " to " + u.PlanB
		}
		cohorts.Add(u.Cohort, 1, u.Difference)
		plans.Add(plan, 1, u.Difference)
		for i, name := range []string{u.Cohort, plan} {
			if tallies[i][name] == nil {
				tallies[i][name] = new(Tally)
			}
			tallies[i][name].count(u)
		}
		d.count(u)
	}
	var lists [2][]Group
	for i, spreads := range []*network.Spreads{&cohorts, &plans} {
		groups := []Group{}
		for _, spread := range spreads.List() {
			groups = append(groups, Group{spread, *tallies[i][spread.Name]})
		}
		lists[i] = groups
	}
	d.ByCohort, d.ByPlan = lists[0], lists[1]
}

func (t *Tally) count(u User) {
	t.PayoffBefore += u.A
	switch u.Verdict {
	case Gains:
		t.Winners++
	case Loses:
		t.Losers++
	case Same:
		t.Unchanged++
	default:
		t.Unclear++
	}
	if u.PlanA != u.PlanB {
		t.Switched++
	}
}

// sum returns the value of two together. Whatever is not known of their errors is taken to add up.
func (p pairing) sum(x, y value) value {
	v := value{mean: x.mean + y.mean, se: x.se + y.se}
	if p.samples > 1 {
		v.rounds = floats.AddTo(make([]float64, len(x.rounds)), x.rounds, y.rounds)
		v.se = math.Hypot(p.seen(v.rounds), p.unseen(x)+p.unseen(y)) / precision.Z
	}
	return v
}

// pairing says how the rounds of two runs go together. The zero value pairs none.
type pairing struct {
	samples int
	student float64 // the half width of an interval, in standard errors
}

func newPairing(a, b *side) pairing {
	x, y := a.run, b.run
	if a.revenue.rounds == nil || b.revenue.rounds == nil || x.Seed != y.Seed || x.Rounds != y.Rounds || x.Replications != y.Replications {
		return pairing{}
	}
	samples := x.Rounds * x.Replications
	if x.SampleUnit == sim.Replications || y.SampleUnit == sim.Replications { // those who learn carry one round into the next
		samples = x.Replications
	}
	return pairing{samples, precision.HalfWidth(1, samples)}
}

// change compares two values. Their standard errors have been widened for events that a run may have missed.
// A difference can miss them too, so that part of each is kept, and only the part that was seen is paired.
func (p pairing) change(a, b value) Change {
	c := Change{A: a.mean, B: b.mean, Difference: b.mean - a.mean, Verdict: Unclear}
	half := precision.Z * math.Hypot(a.se, b.se)
	if p.samples > 1 && half > 0 {
		half = math.Hypot(p.seen(floats.SubTo(make([]float64, len(a.rounds)), b.rounds, a.rounds)), math.Hypot(p.unseen(a), p.unseen(b)))
	}
	c.Low, c.High = precision.Known(c.Difference-half), precision.Known(c.Difference+half)
	switch {
	case math.Abs(c.Difference) <= rounding*max(math.Abs(c.A), math.Abs(c.B)):
		c.Verdict = Same
	case c.Difference > half:
		c.Verdict = Gains
	case c.Difference < -half:
		c.Verdict = Loses
	}
	return c
}

// seen returns the half width of Student's interval for the mean of some rounds.
func (p pairing) seen(rounds []float64) float64 {
	var means []float64
	for sample := range slices.Chunk(rounds, len(rounds)/p.samples) {
		means = append(means, stat.Mean(sample, nil))
	}
	return p.student * math.Sqrt(max(stat.Variance(means, nil), 0)/float64(p.samples))
}

// unseen returns the part of a value's half width that its rounds do not explain.
func (p pairing) unseen(v value) float64 {
	half, seen := precision.Z*v.se, p.seen(v.rounds)
	return math.Sqrt(max(half*half-seen*seen, 0))
}
