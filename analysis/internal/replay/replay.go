// Package replay sets up a stored run to be played again, for what its tables do not hold.
//
// Every draw of the simulator is a function of the seed, so a folder's manifest is enough to get its
// slots back at any record level. [Run.Check] holds each round against the stored totals, so that
// nothing is shown of a run that came out otherwise.
package replay

import (
	"cmp"
	"context"
	"errors"
	"math"
	"os"
	"path/filepath"

	"github.com/wcnsim/wcnsim/analysis/experiment"
	"github.com/wcnsim/wcnsim/analysis/internal/stage"
	"github.com/wcnsim/wcnsim/analysis/solver"
	"github.com/wcnsim/wcnsim/data/dataset"
	"github.com/wcnsim/wcnsim/data/scenario"
	"github.com/wcnsim/wcnsim/operator/network"
	"github.com/wcnsim/wcnsim/sim"
)

// Options say which part of a run is wanted.
type Options struct {
	Replication          int    // the first one. For a shard, 0 means its own first
	Replications, Rounds int    // the most of each
	Inputs               string // a folder in which to look first for the tables and the trace that the run read
	Workers              int
}

// Run is a stored run that is ready to simulate.
type Run struct {
	Scenario *scenario.Scenario
	Stage    *stage.Stage
	Settings sim.Settings // for as much of what was wanted as the folder has
	Cautions []string     // doubts about the memberships

	dir    string
	stored [][]totals // by replication from the first, and round
}

var totalColumns = [...]string{"operator_revenue", "payments", "total_payoff"}

type totals [len(totalColumns)]float64

// Open reads the folder of run or validate. An error that the user can mend is a [dataset.Refusal].
func Open(ctx context.Context, dir string, o Options) (*Run, error) {
	m, err := dataset.ReadManifest(dir)
	if err != nil {
		return nil, err
	}
	if m.Command != "run" && m.Command != "validate" {
		return nil, dataset.Refusef("%s holds the output of wcnsim %s, which has no slots to play: only that of run or validate has", dir, m.Command)
	}
	r := &Run{dir: dir}
	if err := r.readRounds(ctx, &o, m.Shard != ""); err != nil {
		return nil, err
	}
	if r.Scenario, err = restore(dir, m, o.Inputs); err != nil {
		return nil, err
	}
	net, err := r.Scenario.Network()
	if err != nil {
		return nil, dataset.Refusal(err.Error())
	}
	r.Settings = sim.Settings{
		Seed: r.Scenario.Seed, Slots: cmp.Or(r.Scenario.Slots, sim.DefaultSlots), Rounds: len(r.stored[0]),
		FirstReplication: o.Replication, Replications: len(r.stored), Workers: o.Workers, Counterfactual: true,
	}
	if len(r.stored[len(r.stored)-1]) < r.Settings.Rounds { // the run stopped in it
		r.Settings.Replications--
	}
	return r, r.recall(ctx, net, m)
}

// Check refuses a round that does not have the totals that are stored.
func (r *Run) Check(round *sim.Round) error {
	const tolerance = 1e-7 // releases add in different orders, and promise no more
	stored := r.stored[round.Replication-r.Settings.FirstReplication][round.Round]
	for i, now := range (totals{round.OperatorRevenue, round.Payments, round.TotalPayoff}) {
		if !(math.Abs(now-stored[i]) <= tolerance*max(math.Abs(stored[i]), round.Payments)) {
			return dataset.Refusef("%s cannot be played again: its round %d has the %s %.9g, but its scenario now gives %.9g",
				r.dir, round.Round, totalColumns[i], stored[i], now)
		}
	}
	return nil
}

// readRounds keeps the totals of the wanted rounds. In a shard it turns replication 0 into the first.
func (r *Run) readRounds(ctx context.Context, o *Options, shard bool) error {
	first, last := -1, -1
	for b, err := range dataset.Read(filepath.Join(r.dir, "rounds"), append([]string{"replication"}, totalColumns[:]...)...) {
		if errors.Is(err, os.ErrNotExist) {
			break
		} else if err != nil {
			return dataset.Refusal(err.Error())
		}
		for row := range b.Rows() {
			if last = int(b[0].Float(row)); first < 0 {
				if first = last; shard && o.Replication == 0 {
					o.Replication = first
				}
			}
			i := last - o.Replication
			if i == len(r.stored) && i < o.Replications {
				r.stored = append(r.stored, nil)
			}
			if i >= 0 && i < len(r.stored) && len(r.stored[i]) < o.Rounds {
				r.stored[i] = append(r.stored[i], totals{b[1].Float(row), b[2].Float(row), b[3].Float(row)})
			}
		}
		if r.stored != nil && last >= o.Replication+o.Replications || ctx.Err() != nil {
			return ctx.Err()
		}
	}
	switch {
	case first < 0:
		return dataset.Refusef("%s holds no finished round", r.dir)
	case r.stored == nil:
		return dataset.Refusef("there is no replication %d: %s has the replications %d to %d", o.Replication, r.dir, first, last)
	}
	return nil
}

// recall sets the memberships that the run had. Solving them again could end elsewhere, and take long.
func (r *Run) recall(ctx context.Context, net *network.Network, m *dataset.Manifest) (err error) {
	if m.Settings["memberships"] == nil { // they were pinned or learned
		r.Stage = &stage.Stage{Net: net, Memberships: sim.Memberships{Learning: r.Scenario.Learning}}
		if r.Scenario.Learning != nil || net.AllPinned() {
			return nil
		}
	}
	d, err := experiment.ReadDocument(r.dir)
	if errors.Is(err, os.ErrNotExist) { // the run is unfinished
		model, _ := m.Settings["model"].(string)
		r.Stage, err = stage.Solve(ctx, net, solver.Settings{Model: solver.Model(model), Workers: r.Settings.Workers, Equilibrium: solver.First})
		return err
	} else if err != nil {
		return dataset.Refusal(err.Error())
	}
	if len(d.Users) != net.Users() || len(d.Subscribers()) != net.Subscribers() {
		return dataset.Refusef("%s is damaged: its result.json does not have the users of its scenario", r.dir)
	}
	profile := make(network.Profile, net.Choices())
	for u, user := range d.Users[:net.Choosers()] {
		for j, plan := range net.Menu(u)[:len(net.Menu(u))-1] {
			if profile[net.Choice(u, j)] = user.PlanProbability.Map()[net.Plans()[plan].Name]; plan == network.Bill {
				profile[net.Choice(u, j)] = user.BillProbability
			}
		}
	}
	if err := net.CheckProfile(filepath.Join(r.dir, "result.json"), profile); err != nil {
		return dataset.Refusal(err.Error())
	}
	r.Stage = &stage.Stage{Net: net, Memberships: sim.Memberships{Profile: profile}}
	if d.Equilibrium != nil && !d.Equilibrium.Converged {
		r.Cautions = append(r.Cautions, "The plans of this run are no equilibrium: they were given, or the search for one did not converge.")
	}
	if d.Several() {
		r.Cautions = append(r.Cautions, d.Caution())
	}
	return nil
}

// Plan returns a user's row of the table of plans in a round.
func Plan(round *sim.Round, user int) int {
	if user >= len(round.Plan) {
		return network.Out
	}
	return int(round.Plan[user])
}

// Gains sets, for each row of the table of plans, what it would have added to a user's payoff per slot
// in a round whose counterfactual was measured. It is NaN for a plan that is not open to him.
func Gains(gains []float64, net *network.Network, round *sim.Round, user int) {
	var room [network.MaxPlans]float64
	for plan := range gains {
		gains[plan] = math.NaN()
	}
	for j, advantage := range net.Entries(room[:0], user, round.Advantage) {
		gains[net.Menu(user)[j]] = advantage
	}
	own := gains[Plan(round, user)]
	for plan := range gains {
		gains[plan] = (gains[plan] - own) / float64(round.Slots)
	}
}
