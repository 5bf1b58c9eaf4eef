package agents_test

import (
	"fmt"

	"github.com/wcnsim/wcnsim/agents"
)

// forgetful is fictitious play that weighs recent rounds more.
type forgetful struct{ weight, gamma float64 }

func (r forgetful) Learn(s agents.State, e agents.Experience) agents.State {
	belief := s.Belief + r.weight*(e.Advantage-s.Belief)
	return agents.State{BillProbability: agents.Logit(belief, r.gamma), Belief: belief}
}

// A rule of your own needs one method. Set it as sim.Model's Learning to simulate with it.
func ExampleRule() {
	var rule agents.Rule = forgetful{weight: 0.5, gamma: 0.1}
	var state agents.State
	for round, advantage := range []float64{0.2, 0.1, -0.5} {
		state = rule.Learn(state, agents.Experience{Round: round, Advantage: advantage})
		fmt.Printf("%.3f\n", state.BillProbability)
	}
	// Output:
	// 0.731
	// 0.731
	// 0.119
}
