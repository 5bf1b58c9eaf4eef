package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/wcnsim/wcnsim/analysis/experiment"
	"github.com/wcnsim/wcnsim/analysis/internal/figure"
	"github.com/wcnsim/wcnsim/operator/network"
)

// usualPlans stand for the table of plans in a run that lists none, since it has only the paper's.
var usualPlans = []experiment.Plan{network.Linus: {Name: "linus", Opens: true}, network.Bill: {Name: "bill", Opens: true}, network.Out: {Name: "out"}}

// planColour returns the colour of a row of the table of plans, which is the one that wcnsim view gives it.
func planColour(plan int) int {
	colours := [...]int{1, 5, 8, 4, 6, 2}
	return colours[plan%len(colours)]
}

// chance returns the probability of a user's plan after the last round.
func (r *run) chance(u, plan int) float64 {
	switch user := r.Users[u]; {
	case user.PlanProbability != nil:
		return user.PlanProbability.Map()[r.Plans[plan].Name]
	case user.Membership == nil:
		return [...]float64{network.Out: 1}[plan]
	default:
		return [...]float64{network.Linus: 1 - user.BillProbability, network.Bill: user.BillProbability, network.Out: 0}[plan]
	}
}

// group is some users, and what an axis calls them.
type group struct {
	name  string
	users []int
}

// cohorts sorts users by cohort, or by kind where they have none. Past maxNamed, the last group takes all further ones.
func (r *run) cohorts(users []int) (groups []group) {
	for _, u := range users {
		name := cmp.Or(r.Users[u].Cohort, capital(r.Users[u].Kind)+"s")
		i := slices.IndexFunc(groups, func(g group) bool { return g.name == name })
		if i < 0 && len(groups) == maxNamed {
			i, groups[maxNamed-1].name = maxNamed-1, "(the others)"
		} else if i < 0 {
			i, groups = len(groups), append(groups, group{name: name})
		}
		groups[i].users = append(groups[i].users, u)
	}
	return groups
}

// tenths sorts users into about ten groups of equal size, by rising value. Users of equal value stay together.
func tenths(users []int, values []float64) (groups []group) {
	sorted := largestFirst(users, func(u int) float64 { return -values[u] })
	for start := 0; start < len(sorted); {
		end := min(start+(len(sorted)+9)/10, len(sorted))
		for end < len(sorted) && values[sorted[end]] == values[sorted[end-1]] {
			end++
		}
		ends := slices.Compact([]string{rounded(values[sorted[start]], 2), rounded(values[sorted[end-1]], 2)})
		groups, start = append(groups, group{strings.Join(ends, "–"), sorted[start:end]}), end
	}
	return groups
}

// planShares draws which plans some groups take, or is nil unless there are several groups.
func (r *run) planShares(name, title, label string, groups []group) *figure.Figure {
	if len(groups) < 2 {
		return nil
	}
	f := &figure.Figure{
		Name: name, Title: title, Caption: "The probabilities after the last round, averaged over the replications.", Stacked: true,
		X: figure.Axis{Label: label, Names: pick(groups, func(g group) string { return g.name })}, Y: figure.Axis{Label: "Share who take the plan (%)", Max: 100},
	}
	for plan, row := range r.Plans {
		shares := pick(groups, func(g group) float64 { return 100 * r.holders(g.users, plan) / float64(len(g.users)) })
		if slices.Max(shares) > 0 {
			f.Series = append(f.Series, figure.Series{Name: capital(row.Name), Kind: figure.Bars, Color: planColour(plan), X: indices(len(groups)), Y: shares})
		}
	}
	return f
}

// holders returns the expected number of some users who have a plan after the last round.
func (r *run) holders(users []int, plan int) (n float64) {
	for _, u := range users {
		n += r.chance(u, plan)
	}
	return n
}

// tally says which shares of some users take each plan.
func (r *run) tally(users []int, noun string) string {
	var parts []string
	for plan, row := range r.Plans {
		if share := r.holders(users, plan) / float64(len(users)); share > 0 {
			parts = append(parts, capital(row.Name)+" "+percent(share))
		}
	}
	return fmt.Sprintf("The plans of the %s: %s.", counted(len(users), noun), strings.Join(parts, ", "))
}

// addPlans says who chooses which plan, and why. The sample may be nil.
func (r *run) addPlans(p *page, m *sample) *section {
	s := p.section("Who chooses which plan, and why")
	users, subscribers := r.people()
	choosers := subscribers
	if subscribers != nil {
		s.Text = append(s.Text, r.tally(subscribers, p.traced("subscriber")))
	}
	if r.Menus != nil && len(r.Menus.Alien) > 1 && len(users) > len(subscribers) {
		choosers, s.Text = users, append(s.Text, r.tally(users[len(subscribers):], "Alien"))
	}
	if choosers == nil {
		s.Text = append(s.Text, "There are no "+p.traced("subscribers")+", so nobody chooses a plan.")
		return s
	}
	s.Text = []string{strings.Join(s.Text, " "), r.terms()}
	if m != nil && !slices.ContainsFunc(choosers, m.net.Free) {
		s.Text = append(s.Text, "The scenario pins all these plans, so they need not be those that pay best.")
	}
	if len(choosers) <= maxNamed {
		s.draw(r.planShares("plans", "Plans, by user", "User", pick(choosers, func(u int) group { return group{r.Users[u].ID, []int{u}} })))
		s.draw(m.offersFigure(r, choosers))
		return s
	}
	s.draw(r.planShares("plans", "Plans, by cohort", "Cohort", r.cohorts(choosers)))
	s.draw(m.switchFigure(r))
	if r.Fee == nil { // a closed AP has no guests, so where APs may close the load follows from the plan
		s.draw(r.planShares("membership-by-load", "Subscribers' plans, by the load of their AP", "Guests per slot", tenths(subscribers, r.loads())))
	}
	if r.rho != nil {
		s.draw(r.planShares("membership-by-valuation", "Subscribers' plans, by valuation", "Valuation ρ", tenths(subscribers, r.rho)))
	}
	return s
}

// terms says what the plans get and give.
func (r *run) terms() string {
	text := "A Linus shares his AP and roams free. A Bill shares it for " + percent(r.RevenueShare) + " of what his guests pay, and pays to roam."
	if r.Fee != nil {
		text += " Both are members, for a fee of " + number(*r.Fee) + " per slot. One who stays out closes his AP, and pays to roam."
	}
	if r.PassPrice != nil {
		text += " A pass roams free without sharing, for " + number(*r.PassPrice) + " per slot."
	}
	return text
}

// offersFigure shows what each plan would pay each of a few users, or is nil without a sample.
func (m *sample) offersFigure(r *run, users []int) *figure.Figure {
	if m == nil {
		return nil
	}
	against := "Linus"
	if r.Users[users[len(users)-1]].Membership == nil {
		against = "Linus (for an Alien, against Out)"
	}
	f := &figure.Figure{
		Name: "plan-gains", Title: "What each plan would pay, against " + against, Guides: []figure.Guide{{}},
		Caption: "If he alone took it, with the same movements. Above 0 it pays him more." + m.source(r),
		X:       figure.Axis{Label: "User", Names: pick(users, func(u int) string { return r.Users[u].ID })}, Y: figure.Axis{Label: "Difference in payoff per slot"},
	}
	for plan, row := range r.Plans {
		bars := figure.Series{Name: capital(row.Name), Kind: figure.Bars, Color: planColour(plan)}
		for i, u := range users {
			if menu := m.net.Menu(u); slices.Contains(menu[:len(menu)-1], plan) {
				bars.X, bars.Y = append(bars.X, float64(i)), append(bars.Y, m.offers[u][plan]/float64(m.size))
			}
		}
		if bars.X != nil {
			f.Series = append(f.Series, bars)
		}
	}
	return f
}

// switchFigure shows what the holders of each plan would gain by another, or is nil without a sample.
func (m *sample) switchFigure(r *run) *figure.Figure {
	if m == nil {
		return nil
	}
	f := &figure.Figure{
		Name: "plan-gains", Title: "What a switch to another plan would bring", Y: figure.Axis{Label: "Change in payoff per slot"}, Guides: []figure.Guide{{}},
		Caption: "The mean over those who hold the first plan, if each alone took the second. Below 0 they do better to stay." + m.source(r),
	}
	for _, who := range inOrder(r, m.switches) {
		for plan, gain := range m.switches[who].gains {
			name := capital(who.plan) + " → " + capital(r.Plans[plan].Name)
			if who.alien {
				name = "Alien: " + name
			}
			if finite(gain) && who.plan != r.Plans[plan].Name {
				f.Series = append(f.Series, figure.Series{
					Kind: figure.Bars, Color: planColour(plan), X: []float64{float64(len(f.X.Names))}, Y: []float64{gain / m.switches[who].holders},
				})
				f.X.Names = append(f.X.Names, name)
			}
		}
	}
	return f
}
