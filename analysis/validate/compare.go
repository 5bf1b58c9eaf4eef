package validate

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/wcnsim/wcnsim/agents"
	"github.com/wcnsim/wcnsim/analysis/solver"
	"github.com/wcnsim/wcnsim/operator/network"
	"github.com/wcnsim/wcnsim/sim"
)

const (
	// accuracy is the relative error to which both sides solve their access games.
	accuracy = 1e-8

	// underflow is the gap below which its variance would round to 0, and so make it look significant.
	underflow = 1e-140

	// power is the chance of finding an error of the size that Check.Detectable gives.
	power = 0.9

	// weakRun is the detectable error in revenue above which a pass gets a note.
	weakRun = 0.05
)

// judge decides checks, each at Bonferroni's share of the family-wise error rate.
//
// A t test alone raises false alarms where a mean rests on few events, such as visits
// to a remote AP or a rare membership: a run that happens to have fewer has a lower mean
// and a lower variance too, and with none, no variance at all. So the variance is taken
// under the hypothesis, as a score test does. If the difference d is made of missing
// events that each add at most J to the mean, they add at most J·|d| to the variance.
type judge struct {
	*jumps
	critical, tolerance, errorBound float64
	slots, rounds                   float64 // in the whole run
}

// check judges one quantity. The tolerance is a share of the larger of its value and typical.
func (j judge) check(kind Kind, id string, got sim.Estimate, expected, typical float64, jump jump) Check {
	c := Check{Name: string(kind), Kind: kind, ID: id, Simulated: got.Mean, Expected: expected}
	if id != "" {
		c.Name = fmt.Sprintf("%s[%s]", kind, id)
	}
	gap := math.Abs(got.Mean - expected)
	if gap < underflow {
		gap, got.Mean = 0, expected
	}
	known := j.errorBound + accuracy*math.Abs(expected)
	if j.visitSlots == 0 { // no noise hides the rounding of a value that is a small difference of large ones
		known += accuracy * typical
	}
	if c.SE = math.Hypot(j.se(got.SE, gap, jump), known/j.critical); c.SE > 0 {
		c.Z = (got.Mean - expected) / c.SE
	}
	beyond := func(allowed float64) bool {
		return gap > allowed && gap-allowed > j.critical*j.se(got.SE, gap-allowed, jump)
	}
	c.Significant = beyond(known)
	c.Failed = beyond(known + j.tolerance*max(math.Abs(got.Mean), typical))
	c.TooShort = !c.Significant && gap > max(known, DefaultTolerance*math.Abs(expected))
	c.Detectable = known + j.margin(j.critical+distuv.UnitNormal.Quantile(power), got.SE, jump)
	return c
}

// se widens a sample's standard error for the events that could make up a gap. Rare
// memberships can make up no more than their expected number does.
func (j judge) se(sample, gap float64, jump jump) float64 {
	visit, membership := jump.visit*j.visitSlots/j.slots, jump.membership/j.rounds
	return math.Sqrt(sample*sample + max(visit*gap, membership*min(gap, membership*j.surprises*j.rounds)))
}

// margin returns the gap that is z standard errors wide. The iteration contracts by half or more.
func (j judge) margin(z, sample float64, jump jump) float64 {
	gap := z*sample + z*z*max(jump.visit*j.visitSlots/j.slots, jump.membership/j.rounds)
	for range 24 {
		gap = z * j.se(sample, gap, jump)
	}
	return gap
}

func compare(run simulation, result *sim.Result, settings Settings) *Document {
	s, solution, net := run.scenario, run.Solution, run.Net
	d := &Document{
		FormatVersion: FormatVersion,
		Model:         solution.Model, Reason: solution.Reason, Converged: solution.Converged, ErrorBound: solution.ErrorBound,
		Alpha: settings.Alpha, Seed: s.Seed, Slots: s.Slots, Rounds: s.Rounds, Replications: result.Replications,
		Samples: result.Samples, SampleUnit: result.Unit, Notes: run.notes,
		MembershipsGiven: settings.Memberships != nil, Regret: solution.Regret, Restless: solution.Restless, Equilibria: solution.Equilibria.Brief(),
	}
	if d.Alpha == 0 {
		d.Alpha = DefaultAlpha
	}
	if settings.Tolerance != nil {
		d.Tolerance = *settings.Tolerance
	} else if solution.Model != solver.Exact {
		d.Tolerance = DefaultTolerance
	}
	unpinned := floats.Count(func(alpha float64) bool { return alpha == agents.Unpinned }, net.Pinned())
	family := 2 + net.APs() + net.Users() + unpinned
	if net.MayClose() {
		family += 2
	}
	d.CriticalZ = -distuv.StudentsT{Sigma: 1, Nu: float64(result.Samples - 1)}.Quantile(d.Alpha / float64(2*family))

	rounds := float64(s.Rounds * result.Replications)
	j := judge{newJumps(run), d.CriticalZ, d.Tolerance, solution.ErrorBound, rounds * float64(s.Slots), rounds}
	total := j
	total.errorBound *= float64(net.Users())
	d.Checks = append(make([]Check, 0, family-unpinned),
		j.check(OperatorRevenue, "", result.OperatorRevenue, solution.OperatorRevenue, 0, j.revenue),
		total.check(TotalPayoff, "", result.TotalPayoff, solution.TotalPayoff, 0, j.totalPayoff))
	typical := floats.Sum(solution.Payments) / float64(net.APs())
	for k, id := range net.APIDs() {
		d.Checks = append(d.Checks, j.check(Payments, id, result.Payments[k], solution.Payments[k], typical, j.payments[k]))
	}
	typical = floats.Norm(solution.Payoff, 1) / float64(net.Users())
	for u, id := range net.UserIDs() {
		d.Checks = append(d.Checks, j.check(Payoff, id, result.Payoff[u], solution.Payoff[u], typical, j.payoff[u]))
	}
	if net.MayClose() {
		d.Checks = append(d.Checks, j.check(Members, "", result.Members, solution.Members, 0, j.members), j.check(Coverage, "", result.Coverage, solution.Coverage, 0, j.coverage))
	}
	d.Checks[0].Unsure, d.Checks[1].Unsure = solution.Unsure.OperatorRevenue, solution.Unsure.TotalPayoff
	for _, k := range solution.Unsure.Payments {
		d.Checks[2+k].Unsure = true
	}
	for _, u := range solution.Unsure.Payoff {
		d.Checks[2+net.APs()+u].Unsure = true
	}
	if apart := solution.Apart(net); apart != nil {
		d.AddedOwners = net.AddedOwners()
		d.TracedPayoff = &Gap{result.Apart[0].Mean, result.Apart[0].SE, apart.Traced.TotalPayoff}
	}
	if unpinned > 0 {
		d.Equilibrium = j.equilibrium(run, result)
	}
	if err := run.Unsettled(); err != nil && !d.MembershipsGiven {
		d.Notes = append(d.Notes, fmt.Sprintf("The solver did not converge, and %v.", err))
	}
	d.conclude()
	return d
}

// equilibrium checks the differences on which each unpinned user's choice rests.
func (j judge) equilibrium(run simulation, result *sim.Result) *Equilibrium {
	net, solution := run.Net, run.Solution
	e := &Equilibrium{Gamma: net.Gamma(), Regret: solution.Regret}
	j.errorBound *= 2
	// A difference of two payoffs can be near 0, so its tolerance is a share of the mean income of an AP too.
	typical := floats.Sum(solution.Payments) / float64(net.APs())
	for u := range net.Choosers() {
		if !net.Free(u) {
			continue
		}
		menu, chances, expected := net.Menu(u), net.Chances(nil, u, solution.Profile), net.Entries(nil, u, solution.Advantage)
		got, margins := make([]float64, len(menu)), make([]float64, len(menu))
		for i := range menu[1:] {
			estimate := result.PlanAdvantage[net.Choice(u, i)]
			got[i], margins[i] = estimate.Mean, j.margin(j.critical, estimate.SE, j.advantage[u])
		}
		for i, plan := range menu[:len(menu)-1] {
			s := Subscriber{
				Check:  j.check(Advantage, net.UserIDs()[u], result.PlanAdvantage[net.Choice(u, i)], expected[i], typical, j.advantage[u]),
				Regret: network.Regret(chances, expected), SimulatedRegret: network.Regret(chances, got),
			}
			if u < net.Subscribers() {
				s.BillProbability = chances[0]
			}
			if net.MorePlans() {
				s.Plan, s.Against = net.Plans()[plan].Name, net.Plans()[menu[len(menu)-1]].Name
				s.Name = fmt.Sprintf("%s[%s, %s]", Advantage, s.ID, s.Plan)
			}
			e.Subscribers = append(e.Subscribers, s)
		}
		e.SimulatedRegret = max(e.SimulatedRegret, network.Regret(chances, got))
		for best := range menu { // his regret is largest if one plan is as good as it can be, and the others as bad
			extreme := floats.SubTo(make([]float64, len(menu)), got, margins)
			extreme[best] = got[best] + margins[best]
			e.RegretBound = max(e.RegretBound, network.Regret(chances, extreme))
		}
	}
	return e
}

// AllChecks returns Checks followed by those of the Equilibrium.
func (d *Document) AllChecks() []Check {
	all := d.Checks[:len(d.Checks):len(d.Checks)]
	if d.Equilibrium != nil {
		for _, s := range d.Equilibrium.Subscribers {
			all = append(all, s.Check)
		}
	}
	return all
}

func (d *Document) conclude() {
	d.Passed = d.Converged
	for _, c := range d.AllChecks() {
		d.Passed = d.Passed && !c.Failed
	}
	if revenue := d.Checks[0]; d.Passed && revenue.Expected > 0 && revenue.Detectable > weakRun*revenue.Expected {
		d.Notes = append(d.Notes, fmt.Sprintf("This run could miss an error of %.0f%% in revenue. Give it more replications.",
			100*revenue.Detectable/revenue.Expected))
	}
}
