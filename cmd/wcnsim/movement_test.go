package main

import (
	"testing"

	"github.com/wcnsim/wcnsim/analysis/pricing"
	"github.com/wcnsim/wcnsim/analysis/solver"
	"github.com/wcnsim/wcnsim/analysis/validate"
)

func TestValidateSaysWhoseMovementPassed(t *testing.T) {
	mustRun(t, "validate", "campus", "--replications", "8").
		wantSaid(t, "PASSED for independent movement, which is not the scenario's own", "% below the model", "run too short to tell")
}

func TestTheSolverFollowsEveryMovement(t *testing.T) {
	for _, model := range []string{"replay", "bootstrap", "timed"} {
		for _, slots := range []string{"4032", "500"} { // the second ends within a day
			var d validate.Document
			mustRun(t, "validate", "campus", "--set", "analytic=movement", "--set", "mobility.model="+model, "--slots", slots, "--replications", "150", "--json").decode(t, &d)
			if revenue := d.Checks[0]; d.Finding != nil || revenue.Detectable > 0.2*revenue.Expected {
				t.Errorf("%s, %s slots: %+v", model, slots, revenue)
			}
		}
	}
}

// At γ = 0 nothing in a replay is random, so the simulation is the expectation itself.
func TestAReplayWithPureMembershipsIsSolvedToRounding(t *testing.T) {
	args := []string{"campus", "--set", "analytic=movement", "--set", "gamma=0", "--json"}
	var d validate.Document
	mustRun(t, append([]string{"validate"}, args...)...).decode(t, &d)
	for _, c := range d.AllChecks() {
		wantNear(t, c.Name, c.Expected, c.Simulated, 1e-7)
	}
	// Scenes remove the error of the mean η. The mean field keeps its own, which is large among few guests.
	for model, tolerance := range map[string]float64{"refined": 1e-3, "meanfield": 0.03} {
		var s solver.Document
		mustRun(t, append([]string{"solve", "--model", model}, args...)...).decode(t, &s)
		wantNear(t, model, s.OperatorRevenue/d.Checks[0].Simulated, 1, tolerance)
	}
}

func TestPricePricesATrace(t *testing.T) {
	var d pricing.Document
	mustRun(t, "price", "campus", "--set", "analytic=movement", "--replications", "8", "--json").decode(t, &d)
	wantNear(t, "the replay at the best price", d.Check.OperatorRevenue.Best/d.OperatorRevenue, 1, 0.01)
}
