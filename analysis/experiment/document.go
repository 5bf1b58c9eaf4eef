package experiment

import (
	"io"
	"path/filepath"
	"slices"

	"github.com/wcnsim/wcnsim/analysis/internal/precision"
	"github.com/wcnsim/wcnsim/analysis/internal/rare"
	"github.com/wcnsim/wcnsim/analysis/solver"
	"github.com/wcnsim/wcnsim/data/dataset"
	"github.com/wcnsim/wcnsim/operator/network"
	"github.com/wcnsim/wcnsim/sim"
)

const (
	documentVersion = 1
	documentName    = "result.json"
)

// Document is the result of a run, as `wcnsim run --json` prints it and result.json holds it.
// Money and payoffs are per slot, averaged over rounds and replications. A standard
// error is nil where it cannot be estimated. It allows for few samples and for rare events
// that they may have missed, so that a mean ± 1.96 of it is a 95% interval.
type Document struct {
	FormatVersion int    `json:"format_version"`
	Seed          uint64 `json:"seed"`
	Slots         int    `json:"slots"`
	Rounds        int    `json:"rounds"`
	Replications  int    `json:"replications"`    // that were run
	Shard         string `json:"shard,omitempty"` // "i/n", if these are only a share of them

	SampleUnit sim.SampleUnit `json:"sample_unit"`
	Samples    int            `json:"samples"` // that the standard errors rest on

	RevenueShare      float64  `json:"revenue_share"`
	OperatorRevenue   float64  `json:"operator_revenue"`
	OperatorRevenueSE *float64 `json:"operator_revenue_se"`
	TotalPayoff       float64  `json:"total_payoff"`
	TotalPayoffSE     *float64 `json:"total_payoff_se"`

	network.Fees

	// Members is the mean number of subscribers who share their AP, and Coverage the share of the visits to others' APs that find one open.
	Members    float64  `json:"members"`
	MembersSE  *float64 `json:"members_se"`
	Coverage   float64  `json:"coverage"`
	CoverageSE *float64 `json:"coverage_se"`

	// Welfare is the revenue and the users' payoff together, and ByCohort says how that payoff is spread. Both leave
	// out owners whom an import added. The spread is that of the users' means, and so includes their errors.
	Welfare   float64          `json:"welfare"`
	WelfareSE *float64         `json:"welfare_se"`
	ByCohort  []network.Spread `json:"payoff_by_cohort,omitempty"`

	// The 95% intervals are nil where the standard errors are, and in a document of release 0.1.0.
	RevenueInterval *Interval `json:"revenue_interval"`
	PayoffInterval  *Interval `json:"total_payoff_interval"`

	// Random says what another seed would change. It is empty if release 0.1.0 did the work.
	Random Chance `json:"random,omitempty"`

	// Unmodelled says that analytic values are those of independent movement, which this run did not have.
	Unmodelled bool `json:"unmodelled,omitempty"`

	// Notes say in words what the sample cannot support, and which sizes would.
	Notes []string `json:"notes,omitempty"`

	*solver.Equilibria // those found, if the memberships were solved; the first was played

	*network.Apart // nil unless an import added owners; Bills is their mean number over the rounds

	Equilibrium *Equilibrium `json:"equilibrium,omitempty"` // if the memberships were solved
	Precision   *Precision   `json:"precision,omitempty"`   // if one was asked for

	// Crowds[m] is the mean number of APs with m guests in a slot, as in sim.Result, without trailing zeros.
	Crowds []float64 `json:"crowds"`

	// These two are nil unless there are more plans than Linus and Bill.
	Plans []Plan `json:"plans,omitempty"`
	Menus *Menus `json:"menus,omitempty"`

	Users []User `json:"users"`
	APs   []AP   `json:"aps"`
}

// Equilibrium is the solution that a run drew its memberships from.
type Equilibrium struct {
	Model           solver.Model `json:"model"`
	Converged       bool         `json:"converged"`
	Regret          float64      `json:"regret"`
	OperatorRevenue float64      `json:"operator_revenue"`
	TotalPayoff     float64      `json:"total_payoff"`
	Members         float64      `json:"members"`
	Coverage        float64      `json:"coverage"`
	Unsure          bool         `json:"unsure,omitempty"` // the refined model doubts one of the two
	*network.Apart
}

// Precision compares half the width of the revenue's 95% interval, as a share of the revenue, with its target.
type Precision struct {
	Target   float64  `json:"target"`
	Achieved *float64 `json:"achieved"`
	Met      bool     `json:"met"`
}

// User is one user of a Document.
type User struct {
	ID          string   `json:"id"`
	Kind        string   `json:"kind"`
	Added       bool     `json:"added,omitempty"` // he is an owner whom an import added
	Payoff      float64  `json:"payoff"`
	PayoffSE    *float64 `json:"payoff_se"`
	Cohort      string   `json:"cohort,omitempty"`
	*Membership          // nil for an Alien

	// These two are by plan, and are as BillProbability and BillShare. They are nil unless there are more plans than Linus and Bill.
	PlanProbability *network.PlanValues `json:"plan_probability,omitempty"`
	PlanShare       *network.PlanValues `json:"plan_share,omitempty"`
}

// Membership is how a subscriber chose.
type Membership struct {
	BillProbability   float64  `json:"bill_probability"` // α after the last round, averaged over replications
	BillProbabilitySE *float64 `json:"bill_probability_se"`
	BillShare         float64  `json:"bill_share"` // of the rounds, which he spent as a Bill
}

// AP is one AP of a Document.
type AP struct {
	ID string `json:"id"`
	network.Label
	Price      float64  `json:"price"`
	Payments   float64  `json:"payments"` // before the split
	PaymentsSE *float64 `json:"payments_se"`
	Load       float64  `json:"load"` // guests per slot
}

// ReadDocument reads the result that a run's folder holds.
func ReadDocument(dir string) (*Document, error) {
	d := new(Document)
	if err := dataset.ReadJSON(filepath.Join(dir, documentName), documentVersion, d); err != nil {
		return nil, err
	}
	d.upgrade()
	return d, nil
}

// Subscribers returns the head of Users that has a Membership. The k-th of them owns the k-th AP.
func (d *Document) Subscribers() []User {
	if first := slices.IndexFunc(d.Users, func(u User) bool { return u.Membership == nil }); first >= 0 {
		return d.Users[:first]
	}
	return d.Users
}

// WriteJSON writes the document as encoding/json does, but without holding the text of a million users at once.
func (d *Document) WriteJSON(out io.Writer) error { return dataset.EncodeJSON(out, d) }

// document describes the run, with the estimates of its result.
func (r *run) document(result *sim.Result) *Document {
	net := r.net
	d := &Document{
		FormatVersion: documentVersion, Seed: r.settings.Seed, Slots: r.settings.Slots, Rounds: r.settings.Rounds,
		Shard: r.Shard.String(), RevenueShare: net.Tariff().RevenueShare, Unmodelled: !net.Modelled(),
		Users: make([]User, net.Users()), APs: make([]AP, net.APs()),
	}
	for u := range d.Users {
		d.Users[u] = User{ID: net.UserIDs()[u], Kind: net.Kind(u), Added: net.Added(u), Cohort: net.Cohort(u)}
	}
	for k := range d.APs {
		d.APs[k] = AP{ID: net.APIDs()[k], Label: net.Label(k), Price: net.Prices()[k]}
	}
	if s := r.Solution; s != nil {
		d.Equilibrium = &Equilibrium{s.Model, s.Converged, s.Regret, s.OperatorRevenue, s.TotalPayoff, s.Members, s.Coverage, s.Unsure.OperatorRevenue || s.Unsure.TotalPayoff, s.Apart(net)}
		d.Equilibria = s.Equilibria.Brief()
	}
	if r.rule.Target > 0 {
		d.Precision = &Precision{r.rule.Target, precision.Known(r.rule.Relative(result)), r.rule.Met(result)}
	}
	d.listPlans(net)
	d.Random = chance(r.events, result.Unit)
	d.fill(result, r.events)
	return d
}

// fill enters the estimates of a result for the document's users and APs.
func (d *Document) fill(r *sim.Result, events *rare.Run) {
	widen, widenLast := rare.WidenAll(r.Samples, r.Replications*d.Rounds), rare.WidenAll(r.Replications, r.Replications)
	split := func(e sim.Estimate, by rare.Events) (float64, *float64) {
		return e.Mean, precision.Known(widen(by, e.SE))
	}
	d.Replications, d.SampleUnit, d.Samples = r.Replications, r.Unit, r.Samples
	d.OperatorRevenue, d.OperatorRevenueSE = split(r.OperatorRevenue, events.Revenue)
	d.TotalPayoff, d.TotalPayoffSE = split(r.TotalPayoff, events.TotalPayoff)
	d.RevenueInterval, d.PayoffInterval = interval(d.OperatorRevenue, d.OperatorRevenueSE), interval(d.TotalPayoff, d.TotalPayoffSE)
	for d.Crowds = r.Crowds; len(d.Crowds) > 1 && d.Crowds[len(d.Crowds)-1] == 0; {
		d.Crowds = d.Crowds[:len(d.Crowds)-1]
	}
	for u := range d.Users {
		d.Users[u].Payoff, d.Users[u].PayoffSE = split(r.Payoff[u], events.Payoff[u])
	}
	memberships := make([]Membership, len(r.BillShare))
	for u := range memberships {
		m := &memberships[u]
		m.BillProbability, m.BillProbabilitySE = r.BillProbability[u].Mean, precision.Known(widenLast(rare.Events{}, r.BillProbability[u].SE))
		m.BillShare, d.Users[u].Membership = r.BillShare[u], m
	}
	for k := range d.APs {
		ap := &d.APs[k]
		ap.Payments, ap.PaymentsSE = split(r.Payments[k], events.Payments[k])
		ap.Load = r.Load[k]
	}
	if d.sumApart(); d.Apart != nil && r.Apart != nil {
		_, d.Traced.TotalPayoffSE = split(r.Apart[0], events.TotalPayoff)
		_, d.AddedOwners.TotalPayoffSE = split(r.Apart[1], events.Added)
	}
	d.Members, d.MembersSE = split(r.Members, events.Members)
	d.Coverage, d.CoverageSE = split(r.Coverage, events.Coverage)
	if d.sumWelfare(); r.Welfare != nil {
		_, d.WelfareSE = split(*r.Welfare, events.Welfare())
	}
	d.fillPlans(r)
	if d.Notes = d.notes(events.Memoryless); d.Several() {
		d.Notes = append(d.Notes, d.Caution()+" --equilibrium plays another.")
	}
	if d.Equilibrium != nil && d.Equilibrium.Unsure {
		d.Notes = append(d.Notes, "The refined model is unsure of its totals here, which may be over 1% off.")
	}
}

// sumApart sets Apart from the users, without standard errors.
func (d *Document) sumApart() {
	if !slices.ContainsFunc(d.Users, func(u User) bool { return u.Added }) {
		return
	}
	d.Apart = new(network.Apart)
	for k, u := range d.Users {
		if totals := d.Count(u.Added, u.Payoff); u.Membership != nil {
			totals.CountSubscriber(u.BillShare, d.APs[k].Payments)
		}
	}
}
