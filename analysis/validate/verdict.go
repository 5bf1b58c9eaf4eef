package validate

import (
	"cmp"
	"fmt"
	"math"
)

// Verdict returns the outcome in sentences. The first starts with PASSED or FAILED, and says
// what that is true of. The others say what was not checked.
func (d *Document) Verdict() []string {
	failed, checks := 0, d.AllChecks()
	for _, c := range checks {
		if c.Failed {
			failed++
		}
	}
	agreement := fmt.Sprintf("the simulation agrees with the %s model in all %d checks", d.Model, len(checks))
	if failed > 0 {
		agreement = fmt.Sprintf("the simulation contradicts the %s model in %d of %d checks", d.Model, failed, len(checks))
	}
	scope := ""
	if d.Pinned > 0 {
		scope = " at the pinned memberships"
	}
	if d.Finding != nil {
		scope += " for independent movement, which is not the scenario's own"
	}
	lines := []string{fmt.Sprintf("PASSED%s: %s.", scope, agreement)}
	switch {
	case !d.Converged:
		lines[0] = fmt.Sprintf("FAILED: the memberships are not an equilibrium; %s. At those memberships, %s.",
			cmp.Or(d.WhoWouldSwitch(false), "none lies within 0.001 of them"), agreement)
	case !d.Passed:
		lines[0] = fmt.Sprintf("FAILED%s: %s.", scope, agreement)
	case d.MembershipsGiven:
		lines = append(lines, "The given memberships are an equilibrium.")
	}
	if f := d.Finding; f != nil {
		payoff := "the total payoff"
		if f.TracedPayoff != nil {
			payoff = "the traced users' payoff"
		}
		lines = append(lines, fmt.Sprintf("With the scenario's own movement, revenue is %v, and %s is %v. --set analytic=movement validates that movement.",
			f.OperatorRevenue.words(), payoff, cmp.Or(f.TracedPayoff, &f.TotalPayoff).words()))
	}
	if caution := d.PinnedCaution(); caution != "" {
		lines = append(lines, caution)
	}
	if d.Several() {
		lines = append(lines, d.Caution()+" The others were not checked; --equilibrium chooses.")
	}
	return lines
}

func (g Gap) words() string {
	if g.Expected == 0 {
		return fmt.Sprintf("%.6g, where the model has 0", g.Simulated)
	}
	side, percent := "above", 100*(g.Simulated-g.Expected)/math.Abs(g.Expected)
	if percent < 0 {
		side = "below"
	}
	return fmt.Sprintf("%.6g, %.2f%% %s the model", g.Simulated, math.Abs(percent), side)
}
