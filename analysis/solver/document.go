package solver

import (
	"sync"

	"github.com/wcnsim/wcnsim/operator/network"
)

// documentVersion is the format version of a Document.
const documentVersion = 1

// Document is a Solution with its ids, as `wcnsim solve --json` prints it.
// Money and payoffs are per slot.
type Document struct {
	FormatVersion   int      `json:"format_version"`
	Model           Model    `json:"model"`
	Reason          string   `json:"reason,omitempty"`
	Gamma           float64  `json:"gamma"`
	RevenueShare    float64  `json:"revenue_share"`
	Converged       bool     `json:"converged"`
	PureEquilibrium bool     `json:"pure_equilibrium"`
	Regret          float64  `json:"regret"`
	ErrorBound      *float64 `json:"error_bound"` // null for the approximate models
	OperatorRevenue float64  `json:"operator_revenue"`
	TotalPayoff     float64  `json:"total_payoff"`

	network.Fees
	Members  float64 `json:"members"`  // the expected number of subscribers who share their AP
	Coverage float64 `json:"coverage"` // the share of the visits to others' APs that find one open

	// Welfare is the revenue and the users' payoff together, and the two lists say how that payoff is spread.
	// All three leave out owners whom an import added. A simulation has no ByPlan.
	Welfare  float64          `json:"welfare"`
	ByCohort []network.Spread `json:"payoff_by_cohort,omitempty"`
	ByPlan   []network.Spread `json:"payoff_by_plan,omitempty"`

	*network.Apart // nil unless an import added owners
	// Unsure names the totals that Refined may have more than 1% off. Users and APs have marks of their own.
	Unsure       []string      `json:"unsure,omitempty"`
	*Equilibria                // nil where none were looked for
	CriticalMass *CriticalMass `json:"critical_mass,omitempty"`
	Restless
	Users []UserValues `json:"users"`
	APs   []APValues   `json:"aps"`
}

// UserValues is one user of a Document. The pointers are nil for an Alien.
type UserValues struct {
	ID              string   `json:"id"`
	Kind            string   `json:"kind"`
	Added           bool     `json:"added,omitempty"` // he is an owner whom an import added
	Payoff          float64  `json:"payoff"`
	Unsure          bool     `json:"unsure,omitempty"` // of his payoff
	BillProbability *float64 `json:"bill_probability,omitempty"`
	PayoffLinus     *float64 `json:"payoff_linus,omitempty"`
	PayoffBill      *float64 `json:"payoff_bill,omitempty"`
	HomeProbability *float64 `json:"home_probability,omitempty"`
	HomeThreshold   *float64 `json:"home_threshold,omitempty"`

	// These two are by plan. They are nil unless there are more plans than Linus and Bill.
	PlanProbability *network.PlanValues `json:"plan_probability,omitempty"`
	PlanPayoff      *network.PlanValues `json:"plan_payoff,omitempty"` // if he alone took it
}

// APValues is one AP of a Document.
type APValues struct {
	ID string `json:"id"`
	network.Label
	Price    float64 `json:"price"`
	Payments float64 `json:"payments"`
	Unsure   bool    `json:"unsure,omitempty"` // of its payments
}

// Describe puts the ids and prices of a network to its solution.
func Describe(net *network.Network, s *Solution) Document {
	d := Document{
		FormatVersion: documentVersion, Model: s.Model, Reason: s.Reason,
		Gamma: net.Gamma(), RevenueShare: net.Tariff().RevenueShare,
		Converged: s.Converged, PureEquilibrium: s.PureEquilibrium, Regret: s.Regret,
		OperatorRevenue: s.OperatorRevenue, TotalPayoff: s.TotalPayoff, Apart: s.Apart(net),
		Equilibria: s.Equilibria, Restless: s.Restless, CriticalMass: s.CriticalMass,
		Fees: net.Fees(s.Fees), Members: s.Members, Coverage: s.Coverage,
		Users: make([]UserValues, net.Users()), APs: make([]APValues, net.APs()),
	}
	if s.Unsure.OperatorRevenue {
		d.Unsure = append(d.Unsure, "operator_revenue")
	}
	if s.Unsure.TotalPayoff {
		d.Unsure = append(d.Unsure, "total_payoff")
	}
	if s.Model == Exact {
		d.ErrorBound = new(s.ErrorBound)
	}
	var group sync.WaitGroup
	group.Go(func() { d.addWelfare(net, s) })
	// The subscribers' optional values are pointers. They point into this list, so that one allocation serves them all.
	values := make([]struct{ bill, home, payoffLinus, payoffBill, threshold float64 }, net.Subscribers())
	for u, id := range net.UserIDs() {
		user := &d.Users[u]
		*user = UserValues{ID: id, Kind: net.Kind(u), Added: net.Added(u), Payoff: s.Payoff[u], Unsure: s.Unsure.HasPayoff(u)}
		if net.MorePlans() {
			if user.PlanProbability = new(network.PlanValues(net.ByPlan(u, net.Chances(nil, u, s.Profile)))); s.Advantage != nil {
				user.PlanPayoff = new(network.PlanValues(net.ByPlan(u, s.PlanPayoffs(nil, net, u))))
			}
		}
		if net.Home(u) == network.None {
			continue
		}
		v := &values[u]
		v.bill, v.home = s.BillProbability[u], net.AtHome(u)
		user.BillProbability, user.HomeProbability = &v.bill, &v.home
		if s.PayoffLinus != nil { // a simulation has no payoffs of the plan that was not chosen
			v.payoffLinus, v.payoffBill, v.threshold = s.PayoffLinus[u], s.PayoffBill[u], s.HomeThreshold[u]
			user.PayoffLinus, user.PayoffBill, user.HomeThreshold = &v.payoffLinus, &v.payoffBill, &v.threshold
		}
	}
	for k, id := range net.APIDs() {
		d.APs[k] = APValues{ID: id, Label: net.Label(k), Price: net.Prices()[k], Payments: s.Payments[k], Unsure: s.Unsure.HasPayments(k)}
	}
	group.Wait()
	return d
}

func (d *Document) addWelfare(net *network.Network, s *Solution) {
	var cohorts, plans network.Spreads
	var chances, payoffs []float64
	d.Welfare = s.OperatorRevenue
	for u, payoff := range s.Payoff {
		if net.Added(u) {
			continue
		}
		d.Welfare += payoff
		cohorts.Add(net.Group(u), 1, payoff)
		if s.Advantage == nil {
			continue
		}
		chances, payoffs = net.Chances(chances[:0], u, s.Profile), s.PlanPayoffs(payoffs[:0], net, u)
		for i := range chances {
			j := (i + len(chances) - 1) % len(chances) // his default comes first
			plans.Add(net.Plans()[net.Menu(u)[j]].Name, chances[j], payoffs[j])
		}
	}
	d.ByCohort, d.ByPlan = cohorts.List(), plans.List()
}

// Apart returns the totals of the network's traced users and added owners, or nil if it has none of the latter.
func (s *Solution) Apart(net *network.Network) *network.Apart {
	return net.Apart(s.Payoff, s.BillProbability, s.Payments)
}
