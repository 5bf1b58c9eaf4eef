package validate

import (
	"math"
	"testing"

	"github.com/wcnsim/wcnsim/agents"
	"github.com/wcnsim/wcnsim/analysis/internal/stage"
	"github.com/wcnsim/wcnsim/analysis/solver"
	"github.com/wcnsim/wcnsim/data/scenario"
	"github.com/wcnsim/wcnsim/operator/network"
	"github.com/wcnsim/wcnsim/sim"
)

// Neither engine knows of this plan: its holder shares his AP, roams free and gets a fifth of the payments, for a higher fee.
func TestAFifthPlanIsOnlyARow(t *testing.T) {
	s, err := scenario.Load("five", "joining={fee: 0.15, cost: 0.2}", "pass_price=0.7", "gamma=0.4", "slots=40", "replications=4000")
	if err != nil {
		t.Fatal(err)
	}
	s.Offer.More = []network.Plan{{Name: "premium", Terms: network.Terms{Opens: 1, Share: 0.2, Fee: 0.25}}}
	if d, err := Run(t.Context(), s, Settings{}); err != nil || !d.Passed || len(d.Equilibrium.Subscribers) != 3*4+2 {
		t.Fatalf("%v (%v)", d.Verdict(), err)
	}
	net, _ := s.Network()
	solution, err := solver.Search(t.Context(), net, solver.Settings{})
	if err != nil {
		t.Fatal(err)
	}
	learning := stage.Stage{Net: net, Memberships: sim.Memberships{Learning: agents.FictitiousPlay{Gamma: s.Gamma}}}
	learned, err := learning.Simulate(t.Context(), sim.Settings{Slots: 50, Rounds: 6000})
	if err != nil {
		t.Fatal(err)
	}
	for u, user := range solver.Describe(net, solution).Users[:3] {
		chance, payoff := user.PlanProbability.Map(), user.PlanPayoff.Map()
		gain := 0.2*solution.PaymentsIfOpen[u] - (0.25 - 0.15)
		if math.Abs(payoff["premium"]-payoff["linus"]-gain) > 1e-12 || math.Abs(chance["premium"]/chance["linus"]-math.Exp(gain/0.4)) > 1e-7 {
			t.Errorf("%s takes his plans with %v, and they pay %v", user.ID, chance, payoff)
		}
		for plan, p := range net.ByPlan(u, net.Chances(nil, u, sim.Means(learned.LastProfile))) {
			if math.Abs(p-chance[plan]) > 0.015 {
				t.Errorf("%s learns to take %s with %v, want %v", user.ID, plan, p, chance[plan])
			}
		}
	}
}

// At such fees a subscriber joins with a probability from 1e-9 down to the least that a float holds, and no run sees it.
func TestPlansThatNobodyDrawsRaiseNoAlarm(t *testing.T) {
	for _, fee := range []string{"1", "3", "20", "36", "37.3"} {
		s, err := scenario.Load("small", "joining.fee="+fee, "gamma=0.05", "slots=20", "replications=200")
		if err != nil {
			t.Fatal(err)
		}
		if d, err := Run(t.Context(), s, Settings{}); err != nil || !d.Passed {
			t.Errorf("at the fee %s: %v (%v)", fee, d.Verdict(), err)
		}
	}
}
