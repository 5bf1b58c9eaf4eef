package network

import (
	"fmt"
	"slices"

	"github.com/wcnsim/wcnsim/agents"
)

// ByPlan returns a user's values, which are in the order of his Menu, by the names of the plans.
func (n *Network) ByPlan(user int, values []float64) map[string]float64 {
	named := make(map[string]float64, len(values))
	for j, plan := range n.Menu(user) {
		named[n.plans[plan].Name] = values[j]
	}
	return named
}

// Draw returns a user's plan for a round, given a number that is uniform on [0, 1).
func (n *Network) Draw(user int, profile Profile, uniform float64) int {
	menu := n.Menu(user)
	for j, plan := range menu[:len(menu)-1] {
		if uniform -= profile[n.Choice(user, j)]; uniform < 0 {
			return plan
		}
	}
	return menu[len(menu)-1]
}

// Terms returns a user's mean terms under a profile. None, the operator as an owner, keeps his APs open.
func (n *Network) Terms(user int, profile Profile) (mean Terms) {
	if user == None {
		return Terms{Opens: 1}
	}
	menu, rest := n.Menu(user), 1.0
	for j, plan := range menu {
		p, t := max(rest, 0), n.Under(user, plan)
		if j < len(menu)-1 {
			p = profile[n.Choice(user, j)]
		}
		mean, rest = Terms{mean.Opens + p*t.Opens, mean.Pays + p*t.Pays, mean.Share + p*t.Share, mean.Fee + p*t.Fee}, rest-p
	}
	mean.Opens, mean.Pays = min(mean.Opens, 1), min(mean.Pays, 1)
	return mean
}

// Members returns the expected number of subscribers who share their AP, and how many of them an import added.
func (n *Network) Members(profile Profile) (all, added float64) {
	if !n.MayClose() {
		return float64(n.Subscribers()), float64(n.added)
	}
	for u := range n.Subscribers() {
		opens := n.Terms(u, profile).Opens
		if all += opens; n.Added(u) {
			added += opens
		}
	}
	return all, added
}

// Regret returns the most that a user with these Chances and Advantages gains by taking one plan for sure.
func Regret(chances, advantages []float64) (regret float64) {
	best := slices.Max(advantages)
	for j, p := range chances {
		regret += p * (best - advantages[j])
	}
	return regret
}

// Pinned returns the Profile of the users whose plans are fixed. The others have agents.Unpinned throughout.
func (n *Network) Pinned() Profile { return n.pinned }

// Free reports whether a user has a choice of plans that is left to solve or learn.
func (n *Network) Free(user int) bool {
	return user < n.Choosers() && n.pinned[n.Choice(user, 0)] == agents.Unpinned
}

// AllPinned reports whether no plan is left to solve or learn.
func (n *Network) AllPinned() bool { return !slices.Contains(n.pinned, agents.Unpinned) }

// setPinned spreads the population's pins over a Profile. A probability of Bill pins a member, who is otherwise a Linus.
func (n *Network) setPinned() error {
	if n.pinned = n.pop.Pinned; !n.MorePlans() && n.pop.Plans == nil {
		return nil
	}
	n.pinned = slices.Repeat([]float64{agents.Unpinned}, n.Choices())
	chances := make([]float64, MaxPlans)
	for u, id := range n.pop.IDs {
		menu := n.Menu(u)
		clear(chances)
		switch {
		case n.pop.Plans != nil && n.pop.Plans[u] != "":
			j := slices.Index(menu, n.PlanNamed(n.pop.Plans[u]))
			if j < 0 {
				return fmt.Errorf("the plan %q is not open to %q", n.pop.Plans[u], id)
			}
			chances[j] = 1
		case u < n.Subscribers() && n.pop.Pinned[u] != agents.Unpinned:
			chances[0] = n.pop.Pinned[u]
		default:
			continue
		}
		n.SetChances(n.pinned, u, chances[:len(menu)])
	}
	return nil
}

// Undecided returns the profile in which the pinned users are as they are pinned, and the others find all their plans equally likely.
// If members is not nil, a subscriber is a member with that probability, and only the plans on each side of that are equally likely.
func (n *Network) Undecided(members *float64) Profile {
	profile, opening := slices.Clone(n.pinned), 0.0
	for _, plan := range n.OfSubscribers {
		opening += n.plans[plan].Opens
	}
	for u := range n.Choosers() {
		menu := n.Menu(u)
		for j := 0; j < len(menu)-1 && n.Free(u); j++ {
			p := 1 / float64(len(menu))
			switch {
			case members == nil || n.Home(u) == None:
			case n.plans[menu[j]].Opens == 1:
				p = *members / opening
			default:
				p = (1 - *members) / (float64(len(menu)) - opening)
			}
			profile[n.Choice(u, j)] = p
		}
	}
	return profile
}

// CheckProfile reports why a profile, which messages call what, does not give each user probabilities that add up.
func (n *Network) CheckProfile(what string, profile Profile) error {
	if len(profile) != n.Choices() && n.MorePlans() {
		return fmt.Errorf("%s has %d probabilities, and the plans on offer need %d; see network.Profile", what, len(profile), n.Choices())
	} else if len(profile) != n.Choices() {
		return fmt.Errorf("%s has %d bill probabilities for %d subscribers", what, len(profile), n.Subscribers())
	}
	for u := range n.Choosers() {
		menu, sum := n.Menu(u), 0.0
		for j, plan := range menu[:len(menu)-1] {
			p := profile[n.Choice(u, j)]
			if sum += p; !(p >= 0 && p <= 1) {
				return fmt.Errorf("%s gives %s %q the %s probability %v, not between 0 and 1", what, n.Kind(u), n.pop.IDs[u], n.plans[plan].Name, p)
			}
		}
		if sum > 1+1e-9 { // beyond rounding
			return fmt.Errorf("%s gives %q probabilities that add up to %v", what, n.pop.IDs[u], sum)
		}
	}
	return nil
}

// Mixed reports whether a profile leaves some user's plan to chance. One who is agents.Unpinned counts.
func Mixed(profile Profile) bool {
	return slices.ContainsFunc(profile, func(a float64) bool { return a != 0 && a != 1 })
}

// PlanValues holds a value for each of a user's plans, by its name. Results refer to it by a pointer,
// so that they can still be compared with ==.
type PlanValues map[string]float64

// Map returns the values, or nil if there are none.
func (v *PlanValues) Map() map[string]float64 {
	if v == nil {
		return nil
	}
	return *v
}
