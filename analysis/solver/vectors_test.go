package solver

import (
	"encoding/json"
	"math"
	"os"
	"slices"
	"testing"

	"github.com/wcnsim/wcnsim/agents"
	"github.com/wcnsim/wcnsim/mobility"
	"github.com/wcnsim/wcnsim/operator"
)

type vectorUser struct {
	ID  string
	Rho float64
	Eta map[string]float64
}

type vectorValues struct {
	BillProbability  map[string]float64 `json:"bill_probability"`
	OperatorRevenue  float64            `json:"operator_revenue"`
	Payments, Payoff map[string]float64
	PayoffLinus      map[string]float64 `json:"payoff_linus"`
	PayoffBill       map[string]float64 `json:"payoff_bill"`
}

// readVector returns a reference game and its values under each model.
func readVector(t testing.TB, name string) (Game, map[Model]vectorValues) {
	t.Helper()
	text, err := os.ReadFile("testdata/" + name + ".json")
	if err != nil {
		t.Fatal(err)
	}
	var v struct {
		Scenario struct {
			RevenueShare        float64 `json:"revenue_share"`
			Price, Gamma        float64
			Prices              map[string]float64
			Subscribers, Aliens []vectorUser
		}
		Exact, Meanfield vectorValues
	}
	if err := json.Unmarshal(text, &v); err != nil {
		t.Fatal(err)
	}
	s := v.Scenario
	pop := &agents.Population{Patterns: &mobility.Patterns{}}
	g := Game{Population: pop, Tariff: operator.Tariff{RevenueShare: s.RevenueShare}, Gamma: s.Gamma}
	for _, u := range s.Subscribers {
		pop.APs, pop.Pinned = append(pop.APs, u.ID), append(pop.Pinned, agents.Unpinned)
		g.Tariff.Prices = append(g.Tariff.Prices, s.Price+s.Prices[u.ID]) // a vector has one or the other
	}
	for _, u := range slices.Concat(s.Subscribers, s.Aliens) {
		var pattern []mobility.Share
		for ap, eta := range u.Eta {
			pattern = append(pattern, mobility.Share{AP: int32(slices.Index(pop.APs, ap)), Probability: eta})
		}
		if err := pop.Patterns.Add(pattern); err != nil {
			t.Fatal(err)
		}
		pop.IDs, pop.Rho = append(pop.IDs, u.ID), append(pop.Rho, u.Rho)
	}
	return g, map[Model]vectorValues{Exact: v.Exact, MeanField: v.Meanfield}
}

func mustSolve(t testing.TB, g Game, s Settings) *Solution {
	t.Helper()
	solution, err := Solve(t.Context(), g, s)
	if err != nil {
		t.Fatal(err)
	}
	if !solution.Converged {
		t.Fatalf("%s did not converge: regret %g", solution.Model, solution.Regret)
	}
	return solution
}

func TestReferenceVectors(t *testing.T) {
	for _, c := range []struct {
		name  string
		model Model
	}{{"small", Exact}, {"small", MeanField}, {"five", Exact}, {"five", MeanField}, {"only-mixed", Exact}} {
		t.Run(c.name+"/"+string(c.model), func(t *testing.T) {
			g, values := readVector(t, c.name)
			got, want := mustSolve(t, g, Settings{Model: c.model}), values[c.model]
			compare := func(what string, got []float64, want map[string]float64) {
				for i, x := range got {
					if id := g.Population.IDs[i]; !(math.Abs(x-want[id]) <= 1e-8) {
						t.Errorf("%s of %s is %v, want %v", what, id, x, want[id])
					}
				}
			}
			compare("bill probability", got.BillProbability, want.BillProbability)
			compare("payments", got.Payments, want.Payments)
			compare("payoff", got.Payoff, want.Payoff)
			compare("payoff as a Linus", got.PayoffLinus, want.PayoffLinus)
			compare("payoff as a Bill", got.PayoffBill, want.PayoffBill)
			if !(math.Abs(got.OperatorRevenue-want.OperatorRevenue) <= 1e-8) {
				t.Errorf("revenue is %v, want %v", got.OperatorRevenue, want.OperatorRevenue)
			}
		})
	}
}
