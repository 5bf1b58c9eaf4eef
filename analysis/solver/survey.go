package solver

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/wcnsim/wcnsim/analysis/solver/internal/equilibrium"
	"github.com/wcnsim/wcnsim/analysis/solver/internal/scene"
	"github.com/wcnsim/wcnsim/operator/network"
)

// What the search for other equilibria may cost. It counts steps of about a nanosecond and not
// time, so that its list can be repeated.
const (
	surveySteps = 1e9
	quickSteps  = 2e7 // under Settings.Quick
	cornerSteps = 5e9 // the corners, where all take one plan, find most, so they are tried up to this cost

	maxEnumerated = 14 // questions whose pure answers are all played; in the paper's model, subscribers
	usualStarts   = 18

	// A search from one start evaluates the guide, or the model that needs none, about so
	// often, and a guided model a few times.
	roughCalls, guidedCalls = 20, 3
)

// survey looks for the other equilibria of the game, and returns the solution at the chosen one.
func (e *engine) survey(ctx context.Context, first *Solution, s Settings) (*Solution, error) {
	budget := float64(surveySteps)
	if s.Quick {
		budget = quickSteps
	}
	players, idle := e.roles()
	v := equilibrium.Survey{Search: e.game(ctx, first.Profile, players), Corners: e.corners(players), Watch: s.Watch}
	if first.Converged {
		answers, err := e.answers(ctx, first.Profile, players)
		if v.Found = [][]float64{answers}; err != nil {
			return nil, err
		}
	}
	cost := e.steps()
	list, err := e.explore(&v, len(players), cost, budget, s.Starts)
	if err != nil {
		return nil, err
	}
	oracle := v.Oracle
	if v.Guide != nil && equilibrium.StabilityCalls*cost.own > budget/4 {
		oracle = v.Guide
	}
	for i, profile := range v.Found {
		at := first
		if i > 0 || !first.Converged {
			if at, err = e.complete(ctx, first.Profile, players, profile, idle); err != nil {
				return nil, err
			}
		}
		if slices.ContainsFunc(list.List, func(q Equilibrium) bool {
			return e.net.MorePlans() && floats.Distance(q.Profile, at.Profile, math.Inf(1)) < equilibrium.Same
		}) {
			continue // the two differ only in questions that are never reached
		}
		stable := true
		if network.Mixed(profile) {
			if stable, err = equilibrium.Stable(oracle, profile, e.net.Gamma()); err != nil {
				return nil, err
			}
		}
		list.List = append(list.List, Equilibrium{
			OperatorRevenue: at.OperatorRevenue, TotalPayoff: at.TotalPayoff, Bills: floats.Sum(at.BillProbability),
			Members: at.Members, Coverage: at.Coverage, Pure: at.PureEquilibrium, Stable: stable,
			Apart: at.Apart(e.net), BillProbability: at.BillProbability, Profile: at.Profile,
		})
	}
	if err := list.choose(s.Equilibrium); err != nil {
		return nil, err
	}
	if len(list.List) > 0 && !slices.Equal(list.List[0].Profile, first.Profile) {
		if first, err = e.solution(ctx, list.List[0].Profile); err != nil {
			return nil, err
		}
	}
	first.Equilibria = list
	return first, nil
}

// explore fills in the survey as far as the budget allows, and returns an empty list that says how far that was.
func (e *engine) explore(v *equilibrium.Survey, users int, cost steps, budget float64, starts int) (list *Equilibria, err error) {
	list = &Equilibria{List: []Equilibrium{}, Reach: ReachStarts}
	if v.Players == 0 {
		list.Reach = ReachAll
	} else if v.Players <= maxEnumerated && math.Ldexp(cost.own, v.Players) <= max(budget, 4*cost.own) {
		finished, err := v.Enumerate(budget / 4)
		if err != nil {
			return nil, err
		}
		// Only true expectations are linear in each probability, and at γ > 0 a row of questions is not.
		if finished && cost.exact && (v.Gamma == 0 || v.Players == users) {
			list.Reach = ReachAll
		} else if v.Gamma == 0 && len(v.Found) < equilibrium.MaxFound {
			list.Reach = ReachPure
		}
	}
	if list.Complete = list.Reach == ReachAll; list.Complete {
		return list, nil
	}
	var scout equilibrium.Oracle
	each, corners := roughCalls*cost.own, len(v.Corners)
	if v.Guide != nil {
		each = roughCalls*cost.guide + guidedCalls*cost.own
	}
	// A scout is corrected at one equilibrium, which says nothing of another where most APs are closed.
	scouts := v.Guide != nil && !e.net.MayClose() && len(v.Found) > 0 && starts <= corners && float64(corners)*each > budget/4
	if scouts {
		each = roughCalls * cost.guide
	}
	if list.Starts = starts; starts == 0 {
		if list.Starts = int(min(budget/8/each, usualStarts)); float64(corners)*each <= cornerSteps {
			list.Starts = max(list.Starts, corners)
		} else if list.Reach == ReachStarts {
			list.Reach = ReachNone
		}
	}
	if scouts && list.Starts > 0 {
		if scout, err = v.Scout(v.Found[0]); err != nil {
			return nil, err
		}
	}
	if err = v.Wander(list.Starts, scout); err != nil || v.Guide == nil || !e.net.MayClose() || len(v.Found) > 1 {
		return list, err
	}
	// Near the fee at which a network dies, a guide that was corrected with more members lets it collapse too soon.
	// So the chosen model alone comes down from the first corner, where all are members.
	unguided := *v
	unguided.Guide, unguided.Watch = nil, nil
	err = unguided.Wander(min(list.Starts, 1), nil)
	v.Found = unguided.Found
	return list, err
}

// corners returns the answers with which all subscribers among some users take one plan, for each plan from Linus and Bill on.
// Aliens go along where the plan is open to them.
func (e *engine) corners(users []int) (corners [][]float64) {
	for plan := range e.net.Plans() {
		if plan == network.Out && !e.net.MayClose() {
			continue // it would be the corner of Linus
		}
		var answers []float64
		for _, u := range users {
			menu := e.net.Menu(u)
			for _, asked := range menu[:len(menu)-1] {
				if answers = append(answers, 0); asked == plan {
					answers[len(answers)-1] = 1
				}
			}
		}
		corners = append(corners, answers)
	}
	return corners
}

// roles divides the unpinned users at the field's profile. The idle ones lose nothing by paying, since they
// never roam or it is free where they do. Unless they may close their APs, their choice changes nothing for the others, and so makes no new equilibrium.
func (e *engine) roles() (players, idle []int) {
	free := unpinned(e.net)
	if len(free) == 0 {
		return nil, nil
	}
	roaming := make([]scene.Value, e.net.Choosers())
	e.field.Roaming(roaming)
	for _, u := range free {
		if roaming[u].Cost == 0 && e.net.Rho()[u] > 0 && !e.net.MayClose() {
			idle = append(idle, u)
		} else {
			players = append(players, u)
		}
	}
	return players, idle
}

// complete returns the solution at which the players play a profile, the idle respond to it, and the rest are as in base.
func (e *engine) complete(ctx context.Context, base []float64, players []int, profile []float64, idle []int) (*Solution, error) {
	alpha := slices.Clone(base)
	answerAll(e.net, alpha, players, profile)
	if err := e.field.Update(ctx, alpha, e.models); err != nil {
		return nil, err
	}
	var s stance
	for _, u := range idle {
		e.weigh(&s, u, 0)
		s.recall(e.net, u, alpha)
		for j := range s.answers {
			s.answers[j] = math.NaN()
		}
		ask(s.gains, s.answers, s.advantages, e.net.Gamma())
		answer(e.net, alpha, u, s.answers)
	}
	return e.solution(ctx, alpha)
}

// steps is what one evaluation of the network costs.
type steps struct {
	own, guide float64
	exact      bool // every scene is played exactly
}

// What a guest of a scene costs the approximate models, in steps. Each user costs as much as in a mean-field scene.
const meanFieldSteps, refinedSteps, crowdGuests = 60, 500, 16

func (e *engine) steps() steps {
	users := float64(meanFieldSteps * e.net.Users())
	cost := steps{own: users, guide: users, exact: true}
	for i := range e.field.Scenes() {
		alone, crowds := e.field.Size(i)
		guests := float64(1 + alone + crowdGuests*crowds)
		switch cost.guide += meanFieldSteps * guests; {
		case e.planOf(i) != nil:
			cost.own += meanFieldSteps*guests + e.planOf(i).Cost.Walk
		case e.model == MeanField:
			cost.own, cost.exact = cost.own+meanFieldSteps*guests, false
		default:
			cost.own, cost.exact = cost.own+refinedSteps*guests, false
		}
	}
	return cost
}
