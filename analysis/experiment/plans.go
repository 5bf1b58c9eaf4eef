package experiment

import (
	"cmp"
	"maps"
	"slices"

	"github.com/wcnsim/wcnsim/operator/network"
	"github.com/wcnsim/wcnsim/sim"
)

// Plan is one plan of a Document.
type Plan struct {
	Name  string  `json:"name"`
	Opens bool    `json:"opens"` // the owner's AP, which makes him a member
	Fee   float64 `json:"fee"`
	Users float64 `json:"users"` // their mean number over the rounds, without owners whom an import added
}

// LikeliestPlan returns the name of the plan that a user is likeliest to have after the last round.
func (u *User) LikeliestPlan() string {
	switch {
	case u.PlanProbability != nil:
		chance := u.PlanProbability.Map()
		return slices.MaxFunc(slices.Sorted(maps.Keys(chance)), func(a, b string) int { return cmp.Compare(chance[a], chance[b]) })
	case u.Membership == nil:
		return "out"
	case u.BillProbability >= 0.5:
		return "bill"
	}
	return "linus"
}

// LastMembers returns the expected number of members after the last round, without owners whom an import added.
func (d *Document) LastMembers() (members float64) {
	for _, u := range d.Subscribers() {
		for _, plan := range d.Plans {
			if plan.Opens && !u.Added {
				members += u.PlanProbability.Map()[plan.Name]
			}
		}
	}
	return members
}

// sumWelfare sets the welfare and its spread from the users.
func (d *Document) sumWelfare() {
	var cohorts network.Spreads
	d.Welfare = d.OperatorRevenue
	for _, u := range d.Users {
		if !u.Added {
			d.Welfare += u.Payoff
			cohorts.Add(cmp.Or(u.Cohort, u.Kind), 1, u.Payoff)
		}
	}
	d.ByCohort = cohorts.List()
}

// Menus lists the plans that are open to each kind of user, as indices of Document.Plans.
type Menus struct {
	Subscriber []int `json:"subscriber"`
	Alien      []int `json:"alien"`
}

// listPlans describes the network's plans, if there are more than Linus and Bill.
func (d *Document) listPlans(net *network.Network) {
	if !net.MorePlans() {
		return
	}
	for _, plan := range net.Plans() {
		d.Plans = append(d.Plans, Plan{Name: plan.Name, Opens: plan.Opens == 1, Fee: plan.Fee})
	}
	d.Fees, d.Menus = net.Fees(0), &Menus{net.OfSubscribers, net.OfAliens}
}

// menus returns the layout of the run's profiles.
func (d *Document) menus() network.Menus {
	listed := cmp.Or(d.Menus, &Menus{[]int{network.Bill, network.Linus}, []int{network.Out}})
	return network.NewMenus(listed.Subscriber, listed.Alien, len(d.Subscribers()), len(d.Users))
}

// fillPlans enters who had which of the listed plans.
func (d *Document) fillPlans(r *sim.Result) {
	if d.Menus == nil {
		return
	}
	menus, last, fees := d.menus(), sim.Means(r.LastProfile), 0.0
	for i := range d.Plans {
		d.Plans[i].Users = 0
	}
	for u := range d.Users {
		user, shares, chances := &d.Users[u], menus.Chances(nil, u, r.PlanShare), menus.Chances(nil, u, last)
		user.PlanProbability, user.PlanShare = &network.PlanValues{}, &network.PlanValues{}
		for j, row := range menus.Menu(u) {
			plan := &d.Plans[row]
			if user.PlanProbability.Map()[plan.Name], user.PlanShare.Map()[plan.Name] = chances[j], shares[j]; !user.Added {
				plan.Users, fees = plan.Users+shares[j], fees+shares[j]*plan.Fee
			}
		}
	}
	d.FeeRevenue = &fees
}
