package scenario

import (
	"fmt"
	"slices"
	"strings"

	"github.com/wcnsim/wcnsim/agents"
	"github.com/wcnsim/wcnsim/data/scenario/internal/tree"
	"github.com/wcnsim/wcnsim/operator"
	"github.com/wcnsim/wcnsim/operator/network"
)

// planNames are the plans that a scenario can pin.
var planNames = []string{"linus", "bill", "out", "pass"}

// readOffer sets the plans beyond Linus and Bill. It follows the population, some of whose keys need them.
func (b builder) readOffer() error {
	if b.changed("joining") {
		if b.Offer.Joining = nil; b.top.Has("joining") {
			f := b.root.Get("joining").Fields("joining", "fee", "cost", "start")
			b.Offer.Joining = &network.Joining{Fee: f.Number("fee", 0, 0, operator.MaxPrice), Cost: f.Number("cost", 0, 0, operator.MaxPrice)}
			if f.Has("start") {
				b.Offer.Joining.Start = new(f.Number("start", 0, 0, 1))
			}
			b.top.Fail(f.Err)
		}
	}
	if b.changed("pass_price") {
		if b.Offer.PassPrice = nil; b.top.Has("pass_price") {
			b.Offer.PassPrice = new(b.top.Number("pass_price", 0, 0, operator.MaxPrice))
		}
	}
	b.forget("joining", "pass_price")
	joining, needs := b.Offer.Joining, b.parts.roster.needs
	switch {
	case joining == nil && needs.joining != nil:
		return needs.joining
	case b.Offer.PassPrice == nil && needs.pass != nil:
		return needs.pass
	case joining != nil && joining.Start != nil && b.Learning == nil:
		b.warnf("joining", "joining.start has no effect unless subscribers learn; give learning too")
	case joining == nil && b.Offer.PassPrice != nil && b.Population.Users() == b.Population.Subscribers():
		b.warnf("pass_price", "pass_price has no effect: there is no Alien, and subscribers can take a pass only under joining")
	}
	return nil
}

// resolveOffer enters the keys of the offer, as it now is.
func (s *Scenario) resolveOffer(resolved map[string]any) {
	if j := s.Offer.Joining; j != nil {
		keys := map[string]any{"fee": j.Fee, "cost": j.Cost}
		if resolved["joining"] = keys; j.Start != nil {
			keys["start"] = *j.Start
		}
	}
	if s.Offer.PassPrice != nil {
		resolved["pass_price"] = *s.Offer.PassPrice
	}
}

// needs holds the errors for a population that is used without joining, and without a pass. Each names the first line that
// needs it. They wait here because an override can take either away from a population that has been read.
type needs struct{ joining, pass error }

// errorAt makes an error that names the place of a key.
type errorAt func(key, format string, args ...any) error

// settlePlan checks a user's plan and cost of sharing against the rest of him, and pins a member.
// who names him in messages, and ownCost says that he has a cost.
func (n *needs) settlePlan(m *member, who string, subscriber, ownCost bool, at errorAt) error {
	m.plan = strings.ToLower(m.plan)
	shares := m.plan == "linus" || m.plan == "bill"
	switch alpha := map[string]float64{"bill": 1}[m.plan]; {
	case ownCost && !subscriber:
		return at("sharing_cost", "%s: Aliens own no AP, so they have no sharing_cost", who)
	case m.plan == "":
	case !slices.Contains(planNames, m.plan):
		return at("plan", "%s: the plan is %.40q, not one of: %s", who, m.plan, strings.Join(planNames, ", "))
	case shares && !subscriber:
		return at("plan", "%s: the plan %s is not open to Aliens, who have no AP to share; theirs are out and pass", who, m.plan)
	case subscriber && m.pinned != agents.Unpinned && (!shares || m.pinned != alpha):
		return at("plan", "%s: the plan %s contradicts the bill_probability %v; give one of the two", who, m.plan, m.pinned)
	case subscriber:
		m.pinned = alpha
	}
	const example = "such as joining: {fee: 0}"
	switch {
	case n.joining != nil:
	case ownCost:
		n.joining = at("sharing_cost", "%s: a sharing_cost needs joining in the scenario, %s", who, example)
	case subscriber && m.plan != "" && !shares:
		n.joining = at("plan", "%s: the plan %s is open to subscribers only if the scenario has joining, %s", who, m.plan, example)
	}
	if m.plan == "pass" && n.pass == nil {
		n.pass = at("plan", "%s: the plan pass is open only if the scenario has a pass_price", who)
	}
	if shares {
		m.plan = "" // his probability of Bill says it
	}
	return nil
}

// readPlan reads and settles the plan of a listed user or of a cohort.
func (n *needs) readPlan(f *tree.Fields, m *member, kind string, subscriber bool) {
	if f.Has("plan") {
		m.plan = f.Choice("plan", planNames...)
	}
	if f.Err == nil && (f.Has("plan") || f.Has("sharing_cost")) {
		f.Fail(n.settlePlan(m, fmt.Sprintf("%s %q", kind, m.id), subscriber, f.Has("sharing_cost"), func(key, format string, args ...any) error {
			return f.Node.Get(key).Errorf(format, args...)
		}))
	}
}
