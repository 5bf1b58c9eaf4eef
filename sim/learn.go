package sim

import (
	"fmt"
	"slices"

	"github.com/wcnsim/wcnsim/agents"
	"github.com/wcnsim/wcnsim/operator/stream"
)

// learn has every unpinned user set his probabilities for the next round.
func (l *ledger) learn() error {
	r, net, rule := &l.round, l.net, l.memberships.Learning
	draws := stream.New(l.settings.Seed, "learning", r.Replication, r.Round)
	var chances, beliefs []float64
	for u, plan := range r.Plan {
		draw := draws.Float64()
		if !net.Free(u) {
			continue
		}
		if !net.MorePlans() {
			next := rule.Learn(
				agents.State{BillProbability: l.alpha[u], Belief: l.belief[u]},
				agents.Experience{Round: r.Round, Bill: r.Bill[u], Advantage: r.Advantage[u] / float64(r.Slots), Draw: draw},
			)
			l.alpha[u], l.belief[u] = next.BillProbability, next.Belief
			continue
		}
		chances, beliefs, l.byPlan = net.Chances(chances[:0], u, l.alpha), net.Entries(beliefs[:0], u, l.belief), net.Entries(l.byPlan[:0], u, r.Advantage)
		for j := range l.byPlan {
			l.byPlan[j] /= float64(r.Slots)
		}
		rule.(agents.PlanRule).LearnPlans(chances, beliefs, agents.Lesson{Round: r.Round, Plan: slices.Index(net.Menu(u), int(plan)), Advantages: l.byPlan, Draw: draw})
		net.SetChances(l.alpha, u, chances)
		net.SetChances(l.belief, u, beliefs)
	}
	if err := net.CheckProfile("the learning rule", l.alpha); err != nil {
		return fmt.Errorf("round %d: %w", r.Round, err)
	}
	return nil
}
