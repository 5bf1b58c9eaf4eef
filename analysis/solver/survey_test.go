package solver

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/wcnsim/wcnsim/agents"
)

func TestEveryListedEquilibriumIsOneByBruteForce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g := drawGame(t, 4)
		g.Gamma = rapid.SampledFrom([]float64{0, 0, 0.01, 0.2}).Draw(t, "gamma")
		plain, _ := Solve(t.Context(), g, Settings{})
		s, err := Solve(t.Context(), g, Settings{Equilibrium: First})
		if err != nil {
			t.Fatal(err)
		}
		if !slices.Equal(s.BillProbability, plain.BillProbability) || s.OperatorRevenue != plain.OperatorRevenue || !slices.Equal(s.Payments, plain.Payments) {
			t.Fatalf("looking for the others changed the first: %+v", s)
		}
		for i, q := range s.Equilibria.List {
			if payoff, _ := bruteForce(g, q.BillProbability); q.Number != i+1 || !near(q.TotalPayoff, floats.Sum(payoff), 1e-7) {
				t.Errorf("%+v, where the total payoff is %v", q, floats.Sum(payoff))
			}
			for u, alpha := range q.BillProbability {
				linus, bill := bruteMemberships(g, q.BillProbability, u)
				content := alpha >= agents.Logit(bill-linus-1e-7, g.Gamma)-1e-7 && alpha <= agents.Logit(bill-linus+1e-7, g.Gamma)+1e-7
				if !content && g.Population.Pinned[u] == agents.Unpinned {
					t.Errorf("in %+v subscriber %d has the advantage %v", q, u, bill-linus)
				}
			}
			for _, other := range s.Equilibria.List[:i] {
				if floats.Distance(other.BillProbability, q.BillProbability, math.Inf(1)) < 1e-3 {
					t.Errorf("%+v is listed twice", q)
				}
			}
		}
	})
}

func TestBadChoicesAreRefused(t *testing.T) {
	g := ordinaryGame(seeded(1), 2, 3)
	for _, s := range []Settings{{Equilibrium: "0"}, {Equilibrium: "Worst"}, {Equilibrium: "99"}, {Starts: -1}, {Starts: MaxStarts + 1}} {
		if _, err := Solve(t.Context(), g, s); err == nil {
			t.Errorf("%+v was taken", s)
		}
	}
}
