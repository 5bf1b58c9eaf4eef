package solver

// documentVersion is the format version of a Document.
const documentVersion = 1

// Document is a Solution with its ids, as `wcnsim solve --json` prints it.
// Money and payoffs are per slot.
type Document struct {
	FormatVersion   int          `json:"format_version"`
	Model           Model        `json:"model"`
	Reason          string       `json:"reason,omitempty"`
	Gamma           float64      `json:"gamma"`
	RevenueShare    float64      `json:"revenue_share"`
	Converged       bool         `json:"converged"`
	PureEquilibrium bool         `json:"pure_equilibrium"`
	Regret          float64      `json:"regret"`
	ErrorBound      *float64     `json:"error_bound"` // null for the approximate models
	OperatorRevenue float64      `json:"operator_revenue"`
	TotalPayoff     float64      `json:"total_payoff"`
	Users           []UserValues `json:"users"`
	APs             []APValues   `json:"aps"`
}

// UserValues is one user of a Document. The pointers are nil for an Alien.
type UserValues struct {
	ID              string   `json:"id"`
	Kind            string   `json:"kind"`
	Payoff          float64  `json:"payoff"`
	BillProbability *float64 `json:"bill_probability,omitempty"`
	PayoffLinus     *float64 `json:"payoff_linus,omitempty"`
	PayoffBill      *float64 `json:"payoff_bill,omitempty"`
	HomeProbability *float64 `json:"home_probability,omitempty"`
	HomeThreshold   *float64 `json:"home_threshold,omitempty"`
}

// APValues is one AP of a Document.
type APValues struct {
	ID       string  `json:"id"`
	Price    float64 `json:"price"`
	Payments float64 `json:"payments"`
}

// NewDocument puts the ids and prices of a game to its solution.
func NewDocument(g Game, s *Solution) Document {
	pop := g.Population
	d := Document{
		FormatVersion: documentVersion, Model: s.Model, Reason: s.Reason,
		Gamma: g.Gamma, RevenueShare: g.Tariff.RevenueShare,
		Converged: s.Converged, PureEquilibrium: s.PureEquilibrium, Regret: s.Regret,
		OperatorRevenue: s.OperatorRevenue, TotalPayoff: s.TotalPayoff,
		Users: make([]UserValues, pop.Users()), APs: make([]APValues, pop.Subscribers()),
	}
	if s.Model == Exact {
		d.ErrorBound = new(s.ErrorBound)
	}
	for u := range d.Users {
		d.Users[u] = UserValues{ID: pop.IDs[u], Kind: pop.Kind(u), Payoff: s.Payoff[u]}
	}
	for k := range d.APs {
		user := &d.Users[k]
		user.BillProbability = new(s.BillProbability[k])
		user.PayoffLinus, user.PayoffBill = new(s.PayoffLinus[k]), new(s.PayoffBill[k])
		user.HomeProbability, user.HomeThreshold = new(homeProbability(pop, k)), new(s.HomeThreshold[k])
		d.APs[k] = APValues{ID: pop.APs[k], Price: g.Tariff.Prices[k], Payments: s.Payments[k]}
	}
	return d
}
