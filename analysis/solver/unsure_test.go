package solver

import (
	"math"
	"reflect"
	"slices"
	"testing"

	"github.com/wcnsim/wcnsim/mobility"
)

// harshGame has eight busy APs, and prices at which many payers seldom transmit. It has too many APs for Refined to play
// any exactly. By seed, the users have three valuations or each his own, and the channels are the paper's or real ones.
func harshGame(seed uint64) Game {
	const aps, busy = 40, 8
	r := seeded(seed)
	users := 44 + r.IntN(16)
	rhos := make([]float64, users)
	if seed%2 == 1 {
		users, rhos = 80+r.IntN(60), rhos[:3]
	}
	for i := range rhos {
		rhos[i] = 2 * math.Exp(1.5*r.NormFloat64())
	}
	roaming, price := []float64{0.3, 0.85, 0.85}[r.IntN(3)], []float64{2, 8, 24}[r.IntN(3)]
	g := buildGame(aps, users, price, func(u int) (float64, []mobility.Share) {
		other, share := (u+1+r.IntN(busy-1))%busy, r.Float64()
		return rhos[u%len(rhos)], []mobility.Share{{AP: int32(u % busy), Probability: roaming * share}, {AP: int32(other), Probability: roaming * (1 - share)}}
	})
	if seed/2%4 == 1 {
		g = withSites(g, aps-4, realChannels...)
	}
	return g
}

// mustDoubt evaluates a game and asks what is unsure. It fails the test if asking changes a value.
func mustDoubt(t *testing.T, g Game, alpha []float64, settings Settings) (*Solution, *Unsure) {
	t.Helper()
	e, err := newEngine(t.Context(), mustNetwork(t, g), alpha, settings)
	if err != nil {
		t.Fatal(err)
	}
	values := func() (*Solution, []float64) {
		s, err := e.solution(t.Context(), alpha)
		if err != nil {
			t.Fatal(err)
		}
		return s, slices.Concat(s.Payments, s.Payoff, s.PayoffLinus, s.PayoffBill)
	}
	s, before := values()
	u, err := e.unsure(t.Context(), s)
	if _, after := values(); err != nil || !slices.Equal(before, after) {
		t.Fatalf("asking changed the values, or failed: %v", err)
	}
	return s, u
}

// marks counts how well the marks fit the true errors.
type marks struct{ values, over1, missed1, over5, missed5, marked, needless int }

func (m *marks) add(got, want []float64, marked []int) {
	count := func(n *int, holds bool) {
		if holds {
			*n++
		}
	}
	for i := range got {
		// The allowance covers the crowds that Exact leaves out.
		off, mark := math.Abs(got[i]-want[i])-1e-9, slices.Contains(marked, i)
		over1, over5 := off > 0.01*want[i], off > 0.05*want[i]
		m.values++
		count(&m.over1, over1)
		count(&m.missed1, over1 && !mark)
		count(&m.over5, over5)
		count(&m.missed5, over5 && !mark)
		count(&m.marked, mark)
		count(&m.needless, mark && !over1)
	}
}

func TestUnsureMarksWhatIsOff(t *testing.T) {
	games := uint64(16)
	if *survey {
		games = 300
	}
	var payments, payoffs, totals marks
	for seed := range games {
		g := harshGame(1000 + seed)
		alpha := randomProfile(seeded(seed), g)
		want := mustEvaluate(t, g, alpha, Auto)
		if want.Model != Exact {
			continue
		}
		got, u := mustDoubt(t, g, alpha, Settings{Model: Refined})
		if u == nil {
			u = &Unsure{}
		}
		payments.add(got.Payments, want.Payments, u.Payments)
		payoffs.add(got.Payoff, want.Payoff, u.Payoff)
		var marked []int
		for i, mark := range []bool{u.OperatorRevenue, u.TotalPayoff} {
			if mark {
				marked = append(marked, i)
			}
		}
		totals.add([]float64{got.OperatorRevenue, got.TotalPayoff}, []float64{want.OperatorRevenue, want.TotalPayoff}, marked)
	}
	t.Logf("payments %+v\npayoffs %+v\ntotals %+v", payments, payoffs, totals)
	if payments.over1 == 0 || payoffs.over5 < 20 {
		t.Error("the networks are not harsh enough to tell")
	}
	for name, m := range map[string]marks{"payments": payments, "payoffs": payoffs} {
		if 5*m.missed1 > m.over1 || 50*m.missed5 > m.over5 || 4*m.needless > m.marked {
			t.Errorf("%s: want at most a fifth of those over 1%% missed, 2%% of those over 5%%, and a quarter of the marks needless", name)
		}
	}
}

func TestNothingIsUnsureWhereRefinedIsRightOrNotUsed(t *testing.T) {
	small := awkwardGame(seeded(3), 4, 10)
	for _, c := range []struct {
		name  string
		game  Game
		model Model
	}{
		{"played exactly", small, Refined},
		{"keen payers", hotspot(400, 3, func(int) float64 { return 0.01 }), Refined},
		{"exact", harshGame(1000), Exact},
		{"mean field", harshGame(1000), MeanField},
	} {
		if _, u := mustDoubt(t, c.game, randomProfile(seeded(1), c.game), Settings{Model: c.model}); u != nil {
			t.Errorf("%s: %+v is marked", c.name, u)
		}
	}
}

// The guests are one crowd, whose payers are nearly always crowded out. The owner stays away, and has only his share of what they pay.
func TestUnsurePaymentsReachTheOwnerAndTheRevenue(t *testing.T) {
	const subscribers = 100
	g := buildGame(subscribers, subscribers+40, 4, func(u int) (float64, []mobility.Share) {
		if u == 0 {
			return 1, nil
		}
		return 1, []mobility.Share{{AP: 0, Probability: 0.25}}
	})
	alpha := make([]float64, subscribers)
	alpha[0] = 1
	got, u := mustDoubt(t, g, alpha, Settings{Model: Refined, Workers: 1})
	if want := mustEvaluate(t, g, alpha, Exact); math.Abs(got.Payments[0]/want.Payments[0]-1) < 0.05 {
		t.Fatalf("the payments %v are too near %v to tell", got.Payments[0], want.Payments[0])
	}
	if u == nil || !slices.Equal(u.Payments, []int{0}) || !slices.Contains(u.Payoff, 0) || slices.Contains(u.Payoff, 1) || !u.OperatorRevenue || u.TotalPayoff {
		t.Errorf("marked are %+v", u)
	}
}

func TestUnsureDoesNotDependOnWorkers(t *testing.T) {
	g := harshGame(1000)
	alpha := randomProfile(seeded(0), g)
	_, one := mustDoubt(t, g, alpha, Settings{Model: Refined, Workers: 1})
	if _, many := mustDoubt(t, g, alpha, Settings{Model: Refined, Workers: 4}); one == nil || !reflect.DeepEqual(one, many) {
		t.Errorf("one worker marks %+v, and four mark %+v", one, many)
	}
}
