package solver

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/wcnsim/wcnsim/channel"
)

// bruteForce returns each user's payoff and each AP's payments by playing, at each AP, every
// way in which each user can be absent, a Linus or a payer.
func bruteForce(g Game, alpha []float64) (payoff, payments []float64) {
	pop := g.Population
	payoff, payments = make([]float64, pop.Users()), make([]float64, len(pop.APs))
	for k, price := range g.Tariff.Prices {
		c := paper
		if pop.Sites != nil {
			c = pop.Sites[k].Channel
		}
		game := channel.NewGame(c)
		var guests []channel.Guest
		var who []int
		var place func(user int, chance float64)
		place = func(user int, chance float64) {
			if chance == 0 {
				return
			}
			if user == pop.Users() {
				game.Play(price, guests)
				for i, guest := range guests {
					payoff[who[i]] += chance * guest.Rho * math.Log1p(guest.Rate*guest.AccessTime)
					if guest.Pays {
						payoff[who[i]] -= chance * price * guest.AccessTime
						payments[k] += chance * price * guest.AccessTime
					}
				}
				return
			}
			eta, pays := etaOf(g, user, k), 1.0
			if user == k && k < len(alpha) {
				eta = 0
			} else if user < len(alpha) {
				pays = alpha[user]
			}
			place(user+1, chance*(1-eta))
			guests, who = append(guests, channel.Guest{Rho: pop.Rho[user]}), append(who, user)
			place(user+1, chance*eta*(1-pays))
			guests[len(guests)-1].Pays = true
			place(user+1, chance*eta*pays)
			guests, who = guests[:len(guests)-1], who[:len(who)-1]
		}
		place(0, 1)
		if k < len(alpha) {
			payoff[k] += etaOf(g, k, k)*pop.Rho[k]*math.Log1p(c.HomeRate()) + alpha[k]*g.Tariff.RevenueShare*payments[k]
		}
	}
	return payoff, payments
}

func etaOf(g Game, user, ap int) float64 {
	for _, s := range g.Population.Patterns.Of(user) {
		if int(s.AP) == ap {
			return s.Probability
		}
	}
	return 0
}

// bruteMemberships returns subscriber k's payoff as a Linus and as a Bill.
func bruteMemberships(g Game, alpha []float64, k int) (linus, bill float64) {
	alpha = slices.Clone(alpha)
	alpha[k] = 0
	asLinus, _ := bruteForce(g, alpha)
	alpha[k] = 1
	asBill, _ := bruteForce(g, alpha)
	return asLinus[k], asBill[k]
}

func near(got, want, tolerance float64) bool {
	return math.Abs(got-want) <= tolerance*(1+math.Abs(want))
}

// drawGame draws a small game, ordinary or awkward.
func drawGame(t *rapid.T, maxUsers int) Game {
	r, aps := seeded(rapid.Uint64().Draw(t, "seed")), rapid.IntRange(1, 4).Draw(t, "aps")
	users := rapid.IntRange(aps, maxUsers).Draw(t, "users")
	g := rapid.SampledFrom([]func(*rand.Rand, int, int) Game{ordinaryGame, awkwardGame}).Draw(t, "kind")(r, aps, users)
	if rapid.Bool().Draw(t, "sites") {
		return withSites(g, rapid.IntRange(0, aps).Draw(t, "owned"), realChannels...)
	}
	return g
}

func TestExactEqualsBruteForce(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		g := drawGame(rt, 7)
		alpha := randomProfile(seeded(rapid.Uint64().Draw(rt, "profile")), g)
		got := mustEvaluate(t, g, alpha, Exact)
		payoff, payments := bruteForce(g, alpha)
		check := func(what string, i int, x, want float64) {
			if !near(x, want, 1e-10+got.ErrorBound) {
				rt.Fatalf("%s %d is %v, want %v", what, i, x, want)
			}
		}
		revenue := 0.0
		for k, paid := range payments {
			check("payments", k, got.Payments[k], paid)
			revenue += paid
		}
		for k := range alpha {
			linus, bill := bruteMemberships(g, alpha, k)
			check("payoff as a Linus", k, got.PayoffLinus[k], linus)
			check("payoff as a Bill", k, got.PayoffBill[k], bill)
			revenue -= g.Tariff.RevenueShare * alpha[k] * payments[k]
		}
		for u := range payoff {
			check("payoff", u, got.Payoff[u], payoff[u])
		}
		check("revenue", 0, got.OperatorRevenue, revenue)
	})
}

func TestSolveGivesAnEquilibriumByBruteForce(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		g := drawGame(rt, 6)
		if rapid.Bool().Draw(rt, "balanced") {
			g = balanced(t, rivalGame(seeded(rapid.Uint64().Draw(rt, "rivals")), 3, 1), Exact)
		}
		g.Gamma = rapid.SampledFrom([]float64{0, 0, 1e-300, 1e-9, 1e-4, 0.05, 10}).Draw(rt, "gamma")
		got, err := Solve(t.Context(), g, Settings{Model: Exact})
		if err != nil || !got.Converged {
			rt.Fatalf("no equilibrium: %v", err)
		}
		regret := 0.0
		for k, a := range got.BillProbability {
			if pinned := g.Population.Pinned[k]; pinned >= 0 {
				if a != pinned {
					rt.Fatalf("subscriber %d is pinned at %v and has %v", k, pinned, a)
				}
				continue
			}
			linus, bill := bruteMemberships(g, got.BillProbability, k)
			regret = max(regret, max(linus, bill)-(a*bill+(1-a)*linus))
			logistic := func(x float64) float64 { return 1 / (1 + math.Exp(-x/max(g.Gamma, 1e-300))) }
			if slack := 1e-9 * (1 + linus); a < logistic(bill-linus-slack)-1e-9 || a > logistic(bill-linus+slack)+1e-9 {
				rt.Fatalf("subscriber %d has α = %v at an advantage of %v", k, a, bill-linus)
			}
		}
		if !near(got.Regret, regret, 1e-9) {
			rt.Fatalf("regret is %v, want %v", got.Regret, regret)
		}
	})
}
