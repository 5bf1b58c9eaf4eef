package diff

import (
	"cmp"
	"context"
	"path/filepath"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/wcnsim/wcnsim/analysis/experiment"
	"github.com/wcnsim/wcnsim/analysis/internal/precision"
	"github.com/wcnsim/wcnsim/analysis/solver"
	"github.com/wcnsim/wcnsim/data/dataset"
	"github.com/wcnsim/wcnsim/operator/network"
	"github.com/wcnsim/wcnsim/sim"
)

// mostSamples is how many rounds times users a side keeps for pairing (400 MB). Past it, the sides are compared unpaired.
const mostSamples = 50_000_000

// value is a mean per slot.
type value struct {
	mean   float64
	se     float64   // 0 if it is exact, and NaN if it is unknown
	rounds []float64 // by replication and round; nil if they are not known
}

// person is a user of one side.
type person struct {
	id, group string
	added     bool
	bill      *float64 // his probability of being a Bill; nil for an Alien
	plan      string   // his likeliest
	payoff    value
}

// side is what one of the two gives.
type side struct {
	revenue, payoff   value // the payoff leaves out added owners
	members, coverage value
	people            []person
	run               *experiment.Document // nil if it was solved
	notes             []string
}

func solvedSide(net *network.Network, s *solver.Solution) *side {
	d := &side{revenue: value{mean: s.OperatorRevenue}, payoff: value{mean: s.TotalPayoff}, members: value{mean: s.Members}, coverage: value{mean: s.Coverage}, people: make([]person, net.Users())}
	var chances []float64
	if apart := s.Apart(net); apart != nil {
		d.payoff.mean = apart.Traced.TotalPayoff
	}
	for u, id := range net.UserIDs() {
		if d.people[u] = (person{id: id, group: net.Group(u), added: net.Added(u), payoff: value{mean: s.Payoff[u]}}); net.Home(u) != network.None {
			d.people[u].bill = &s.BillProbability[u]
		}
		chances = net.Chances(chances[:0], u, s.Profile)
		d.people[u].plan = net.Plans()[net.Menu(u)[floats.MaxIdx(chances)]].Name
	}
	if s.Equilibria.Several() {
		d.notes = append(d.notes, s.Equilibria.Caution())
	}
	if n := len(s.Unsure.Payoff); n > 0 || s.Unsure.OperatorRevenue {
		d.notes = append(d.notes, "The refined model is unsure of some values, which solve marks.")
	}
	return d
}

// runSide returns the side of a run, with the rounds that were kept of it. group returns a user's cohort, or "".
func runSide(d *experiment.Document, kept *rounds, group func(user int) string) *side {
	of := func(mean float64, se *float64, rounds []float64) value {
		if d.Random == experiment.Nothing {
			return value{mean, 0, rounds}
		}
		return value{mean, precision.OrNaN(se), rounds}
	}
	s := &side{run: d, revenue: of(d.OperatorRevenue, d.OperatorRevenueSE, kept.revenue), people: make([]person, len(d.Users))}
	s.members, s.coverage = of(d.Members, d.MembersSE, nil), of(d.Coverage, d.CoverageSE, nil)
	var total []float64
	if kept.payoff != nil {
		total = make([]float64, len(kept.revenue))
	}
	for u, user := range d.Users {
		p := person{id: user.ID, group: cmp.Or(group(u), user.Kind), added: user.Added, plan: user.LikeliestPlan(), payoff: of(user.Payoff, user.PayoffSE, kept.of(u))}
		if user.Membership != nil {
			p.bill = &user.BillProbability
		}
		for i := 0; i < len(total) && !user.Added; i++ {
			total[i] += p.payoff.rounds[i]
		}
		s.people[u] = p
	}
	if s.payoff = of(d.TotalPayoff, d.TotalPayoffSE, total); d.Apart != nil {
		s.payoff = of(d.Traced.TotalPayoff, d.Traced.TotalPayoffSE, total)
	}
	if d.Several() {
		s.notes = append(s.notes, d.Caution())
	}
	return s
}

// rounds keeps the revenue and every user's payoff in each round of a run, per slot. The zero value keeps nothing.
type rounds struct {
	each    int // rounds in a replication
	revenue []float64
	payoff  []float64 // by user and round
}

func newRounds(users, each, replications int) *rounds {
	if float64(users)*float64(each)*float64(replications) > mostSamples {
		return new(rounds)
	}
	return &rounds{each, make([]float64, each*replications), make([]float64, users*each*replications)}
}

func (r *rounds) of(user int) []float64 {
	if r.payoff == nil {
		return nil
	}
	return r.payoff[user*len(r.revenue):][:len(r.revenue)]
}

// RecordRound implements sim.Recorder.
func (r *rounds) RecordRound(round *sim.Round) error {
	if r.payoff == nil {
		return nil
	}
	i, slots := round.Replication*r.each+round.Round, float64(round.Slots)
	r.revenue[i] = round.OperatorRevenue / slots
	for u := range round.Utility {
		r.of(u)[i] = round.Payoff(u) / slots
	}
	return nil
}

// RecordReplication implements sim.Recorder.
func (r *rounds) RecordReplication(int, *sim.Tally) error { return nil }

// storedSide reads the folder of a run.
func storedSide(ctx context.Context, dir string, m *dataset.Manifest) (*side, error) {
	if !m.Complete || m.Shard != "" {
		return nil, dataset.Refusef("%s holds only a part of a run: resume or merge it first", dir)
	}
	d, err := experiment.ReadDocument(dir)
	if err != nil {
		return nil, dataset.Refusal(err.Error())
	}
	kept, cohorts := new(rounds), dataset.Column{}
	if slices.Contains(m.Tables, "user_rounds") {
		kept = newRounds(len(d.Users), d.Rounds, d.Replications)
		if err := kept.read(ctx, dir, d); err != nil {
			return nil, err
		}
	}
	if slices.Contains(m.Tables, "users") {
		users, err := dataset.ReadAll(filepath.Join(dir, "users"))
		if err != nil {
			return nil, dataset.Refusal(err.Error())
		}
		cohorts = users.Column("cohort")
	}
	return runSide(d, kept, func(u int) string {
		if names, _ := cohorts.Values.([]string); u < len(names) {
			return names[u]
		}
		return ""
	}), nil
}

// read fills in the rounds from a run's tables.
func (r *rounds) read(ctx context.Context, dir string, d *experiment.Document) error {
	if r.payoff == nil {
		return nil
	}
	index := make(map[string]int, len(d.Users))
	for u, user := range d.Users {
		index[user.ID] = u
	}
	// scan visits every row of a table, which must have that many for each round. The columns follow the two that say when.
	scan := func(table string, perRound int, columns []string, visit func(b dataset.Batch, row, round int) bool) error {
		path, rows := filepath.Join(dir, table), 0
		for b, err := range dataset.Read(path, append([]string{"replication", "round"}, columns...)...) {
			if err != nil {
				return dataset.Refusal(err.Error())
			}
			for row := range b.Rows() {
				round := int(b[0].Float(row))*r.each + int(b[1].Float(row))
				if rows++; round < 0 || round >= len(r.revenue) || !visit(b[2:], row, round) {
					return dataset.Refusef("%s is damaged: row %d is not of the run that result.json describes", path, rows)
				}
			}
			if ctx.Err() != nil {
				return ctx.Err()
			}
		}
		if want := perRound * len(r.revenue); rows != want {
			return dataset.Refusef("%s is damaged: it has %d rows, not %d", path, rows, want)
		}
		return nil
	}
	slots, columns := float64(d.Slots), []string{"user", "utility", "earned", "paid"}
	if d.FeeRevenue != nil {
		columns = append(columns, "fee", "sharing_cost")
	}
	return cmp.Or(scan("rounds", 1, []string{"operator_revenue"}, func(b dataset.Batch, row, round int) bool {
		r.revenue[round] = b[0].Float(row) / slots
		return true
	}), scan("user_rounds", len(index), columns, func(b dataset.Batch, row, round int) bool {
		u, known := index[b[0].Text(row)]
		payoff := b[1].Float(row) + b[2].Float(row)
		for _, given := range b[3:] {
			payoff -= given.Float(row)
		}
		r.of(u)[round] = payoff / slots
		return known
	}))
}
