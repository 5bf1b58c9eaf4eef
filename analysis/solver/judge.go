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
func Judge(ctx context.Context, net *network.Network, profile network.Profile, s Settings) (*Solution, error) {
	given, err := Assess(ctx, net, profile, s)
	if err != nil || given.Converged || net.Gamma() == 0 && !network.Mixed(profile) {
		return given, err
	}
	free, fixed := unpinned(net), slices.Clone(profile)
	for i, pinned := range net.Pinned() {
		if pinned == agents.Unpinned {
			fixed[i] = pinned
		}
	}
	s.Model = given.Model
	e, err := newEngine(ctx, net, fixed, s)
	if err != nil {
		return nil, err
	}
	game := e.game(ctx, profile, free)
	if game.Start, err = e.answers(ctx, profile, free); err != nil {
		return nil, err
	}
	answers, err := equilibrium.Nearest(game)
	if answers == nil {
		return given, err
	}
	near := slices.Clone(profile)
	if answerAll(net, near, free, answers); floats.Distance(near, profile, math.Inf(1)) <= equilibrium.Same {
		given.Converged = true
		given.Switchers = slices.DeleteFunc(given.Switchers, func(w Switcher) bool { return !w.Pinned })
	}
	return given, err
}

// Switcher is a user who would leave his plan, if all others kept theirs.
type Switcher struct {
	ID              string  `json:"id"`
	Pinned          bool    `json:"pinned"`
	BillProbability float64 `json:"bill_probability"`
	Response        float64 `json:"response"` // the probability that he would choose, at the network's γ
	Regret          float64 `json:"regret"`   // what he gains per slot by taking the best plan for sure

	// Toward is the plan to which he would move most. It is empty if the only plans are Linus and Bill.
	Toward string `json:"toward,omitempty"`
}

// Restless says who is not at his best response. Documents embed it. Owners whom an import added
// are no people, and are left out.
type Restless struct {
	Switchers []Switcher `json:"switchers,omitempty"` // those with the most to gain first

	// Pinned is the number of users whose plan is fixed, and so is not held to be an
	// equilibrium. PinnedRegret is the most that one of them gains by switching.
	Pinned       int     `json:"pinned_subscribers"`
	PinnedRegret float64 `json:"pinned_regret"`
}

// note takes in one user.
func (r *Restless) note(net *network.Network, u int, s *stance, content bool) {
	if net.Added(u) {
		return
	}
	w := Switcher{ID: net.UserIDs()[u], Pinned: !net.Free(u), Regret: network.Regret(s.chances, s.advantages)}
	if w.Pinned {
		r.Pinned, r.PinnedRegret = r.Pinned+1, max(r.PinnedRegret, w.Regret)
	}
	if content {
		return
	}
	moves := make([]float64, len(s.chances))
	if agents.Respond(moves, s.advantages, net.Gamma()); net.Home(u) != network.None {
		w.BillProbability, w.Response = s.chances[0], moves[0]
	}
	if floats.Sub(moves, s.chances); net.MorePlans() {
		w.Toward = net.Plans()[net.Menu(u)[floats.MaxIdx(moves)]].Name
	}
	if floats.Max(moves) > equilibrium.Same {
		r.Switchers = append(r.Switchers, w)
	}
}

func (r *Restless) sort() {
	// A stable sort of the switchers themselves would move each many times, and a large network has hundreds of thousands.
	type rank struct {
		regret float64
		at     int
	}
	ranks, listed := make([]rank, len(r.Switchers)), slices.Clone(r.Switchers)
	for i, w := range listed {
		ranks[i] = rank{w.Regret, i}
	}
	slices.SortFunc(ranks, func(a, b rank) int { return cmp.Or(cmp.Compare(b.regret, a.regret), a.at-b.at) })
	for i, k := range ranks {
		r.Switchers[i] = listed[k.at]
	}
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
		if w.Toward != "" {
			plan = w.Toward
		} else if w.Response == 0 || w.Response == 1 {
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
