package solver

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/wcnsim/wcnsim/agents"
	"github.com/wcnsim/wcnsim/analysis/solver/internal/equilibrium"
	"github.com/wcnsim/wcnsim/operator/network"
)

// Judge is Assess for a profile that someone has worked out, and whose probabilities may be rounded.
// It counts as an equilibrium if a true one lies within 0.001 of every probability. A pure
// profile at γ = 0 has not been rounded, and gets no such allowance.
func Judge(ctx context.Context, net *network.Network, billProbability []float64, s Settings) (*Solution, error) {
	given, err := Assess(ctx, net, billProbability, s)
	if err != nil || given.Converged || net.Gamma() == 0 && !network.Mixed(billProbability) {
		return given, err
	}
	free, fixed := unpinned(net), slices.Clone(billProbability)
	for _, u := range free {
		fixed[u] = agents.Unpinned
	}
	s.Model = given.Model
	e, err := newEngine(ctx, net, fixed, s)
	if err != nil {
		return nil, err
	}
	game := e.game(ctx, billProbability, free)
	game.Start = subset(billProbability, free)
	near, err := equilibrium.Nearest(game)
	if near != nil && floats.Distance(near, game.Start, math.Inf(1)) <= equilibrium.Same {
		given.Converged = true
		given.Switchers = slices.DeleteFunc(given.Switchers, func(w Switcher) bool { return !w.Pinned })
	}
	return given, err
}

// Switcher is a subscriber who would leave his membership, if all others kept theirs.
type Switcher struct {
	ID              string  `json:"id"`
	Pinned          bool    `json:"pinned"`
	BillProbability float64 `json:"bill_probability"`
	Response        float64 `json:"response"` // the probability that he would choose, at the network's γ
	Regret          float64 `json:"regret"`   // what he gains per slot by taking the better plan for sure
}

// Restless says who is not at his best response. Documents embed it. Owners whom an import added
// are no people, and are left out.
type Restless struct {
	Switchers []Switcher `json:"switchers,omitempty"` // those with the most to gain first

	// Pinned is the number of subscribers whose membership is fixed, and so is not held to be an
	// equilibrium. PinnedRegret is the most that one of them gains by switching.
	Pinned       int     `json:"pinned_subscribers"`
	PinnedRegret float64 `json:"pinned_regret"`
}

// note takes in one subscriber.
func (r *Restless) note(net *network.Network, u int, alpha, advantage float64, content bool) {
	if net.Added(u) {
		return
	}
	w := Switcher{net.UserIDs()[u], net.Pinned()[u] != agents.Unpinned, alpha, agents.Logit(advantage, net.Gamma()), network.Regret(alpha, advantage)}
	if w.Pinned {
		r.Pinned, r.PinnedRegret = r.Pinned+1, max(r.PinnedRegret, w.Regret)
	}
	if !content && math.Abs(w.Response-alpha) > equilibrium.Same {
		r.Switchers = append(r.Switchers, w)
	}
}

func (r *Restless) sort() {
	slices.SortStableFunc(r.Switchers, func(a, b Switcher) int { return cmp.Compare(b.Regret, a.Regret) })
}

// WhoWouldSwitch names the first few switchers among the pinned subscribers or among the others, as
// the end of a sentence. It returns "" if there is none.
func (r Restless) WhoWouldSwitch(pinned bool) string {
	const named = 5
	var names []string
	count := 0
	for _, w := range r.Switchers {
		if w.Pinned != pinned {
			continue
		}
		if count++; count > named {
			continue
		}
		plan := fmt.Sprintf("P(Bill) %.3g", w.Response)
		if w.Response == 0 || w.Response == 1 {
			plan = [...]string{"Linus", "Bill"}[int(w.Response)]
		}
		if w.Regret > 0 { // at γ > 0 he may be on the better plan, and only too sure of it
			plan += fmt.Sprintf(" (he could gain %.3g per slot)", w.Regret)
		}
		names = append(names, w.ID+" to "+plan)
	}
	if count == 0 {
		return ""
	}
	if count > named {
		names = append(names, fmt.Sprintf("and %d more", count-named))
	}
	return fmt.Sprintf("%d would switch: %s", count, strings.Join(names, ", "))
}

// PinnedCaution returns a sentence that says what pinning leaves unchecked, or "" if nobody is pinned.
func (r Restless) PinnedCaution() string {
	if r.Pinned == 0 {
		return ""
	}
	who := cmp.Or(r.WhoWouldSwitch(true), "none would switch")
	if r.Pinned == 1 {
		return "One membership is pinned, and is not required to be an equilibrium. If it were free, " + who + "."
	}
	return fmt.Sprintf("%d memberships are pinned, and are not required to be an equilibrium. If they were free, %s.", r.Pinned, who)
}
