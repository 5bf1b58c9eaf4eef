package compare

import (
	"context"

	"github.com/wcnsim/wcnsim/analysis/solver"
	"github.com/wcnsim/wcnsim/mobility"
	"github.com/wcnsim/wcnsim/operator/network"
)

// Equilibrium is that of the trace itself: subscribers choose their memberships for the recorded
// movements, where those of the Models choose for independent ones. Its values are solved, per slot.
type Equilibrium struct {
	Model     string  `json:"model"` // the solver's
	Converged bool    `json:"converged"`
	Regret    float64 `json:"regret"`

	OperatorRevenue float64  `json:"operator_revenue"`
	TotalPayoff     float64  `json:"total_payoff"`
	RevenueGap      *float64 `json:"revenue_gap"` // against the replay, as in a Model

	*network.Apart // nil unless an import added owners

	BillProbability []float64 `json:"bill_probability"` // by subscriber

	// Changed lists the subscribers whose likelier membership is not the one in Document.BillProbability.
	Changed []string `json:"changed"`
}

// PeoplesPayoff returns the total payoff without the owners whom an import added.
func (e *Equilibrium) PeoplesPayoff() float64 {
	if e.Apart == nil {
		return e.TotalPayoff
	}
	return e.Traced.TotalPayoff
}

// solveTrace finds the equilibrium that a scenario with "analytic: movement" has on the replay.
func (c *comparison) solveTrace(ctx context.Context, replay mobility.Model) (*Equilibrium, error) {
	tables := c.net.Tables()
	tables.Movement, tables.FollowedSlots = replay, c.trace.Slots
	net, err := network.New(tables)
	if err != nil {
		return nil, err
	}
	s, err := solver.Search(ctx, net, solver.Settings{Model: c.settings.Model, Workers: c.settings.Workers})
	if err != nil {
		return nil, err
	}
	if err := s.Unsettled(); err != nil {
		c.warnf("on the trace itself, %v", err)
	}
	e := &Equilibrium{
		Model: string(s.Model), Converged: s.Converged, Regret: s.Regret, OperatorRevenue: s.OperatorRevenue, TotalPayoff: s.TotalPayoff,
		RevenueGap: gap(s.OperatorRevenue, c.document.Models[0].OperatorRevenue), Apart: s.Apart(net), BillProbability: s.BillProbability, Changed: []string{},
	}
	for u, alpha := range s.BillProbability {
		if (alpha >= 0.5) != (c.document.BillProbability[u] >= 0.5) {
			e.Changed = append(e.Changed, net.UserIDs()[u])
		}
	}
	return e, nil
}
