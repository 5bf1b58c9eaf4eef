package network

import (
	"errors"
	"fmt"
	"slices"

	"github.com/wcnsim/wcnsim/agents"
	"github.com/wcnsim/wcnsim/operator"
)

// This file is the one place that says what a plan gets and gives. The simulator and the
// solver work out what guests pay and what roaming is worth, and leave the rest to it.

// Terms is what a plan gets and gives, per slot. Every term is linear in probabilities, so a
// user who draws his plan has the mean of the plans' Terms.
type Terms struct {
	Opens float64 // 1 if his AP takes guests, which makes him a member, and else 0
	Pays  float64 // 1 if he pays as a guest, and 0 if he roams free
	Share float64 // what he gets of the payments at his own AP
	Fee   float64 // what he gives the operator, whether he roams or not
}

// Plan is a row of the network's table of plans. One that opens an AP is for subscribers.
// One that does not is for Aliens, and for subscribers if they may stay out.
type Plan struct {
	Name string
	Terms
}

// The first rows of the table of plans. The plan "pass" follows if it is on offer, and then Offer.More.
const (
	Linus = iota // shares his AP, and roams free
	Bill         // shares his AP for a part of what guests pay there, and pays to roam
	Out          // shares nothing, and pays to roam
)

// MaxPlans is the most rows in the table of plans. The search for an equilibrium grows with their number.
const MaxPlans = 16

// Offer is what users may choose beyond the paper's Linus and Bill. The zero value offers nothing more.
type Offer struct {
	Joining   *Joining // nil: every subscriber is a member, for nothing
	PassPrice *float64 // of roaming free without sharing, per slot; nil: there is no pass
	More      []Plan   // further plans, which only code can add
}

// Joining lets subscribers stay out, which closes their APs.
type Joining struct {
	Fee  float64 // what a member gives the operator, per slot
	Cost float64 // what sharing costs a member who has no agents.Population.SharingCost of his own; nobody gets it

	// Start is the probability with which a subscriber who learns is a member in the first round.
	// If it is nil, all his plans are equally likely.
	Start *float64
}

// rows returns the table of plans.
func (o Offer) rows(share float64) []Plan {
	fee := 0.0
	if o.Joining != nil {
		fee = o.Joining.Fee
	}
	plans := []Plan{
		Linus: {"linus", Terms{Opens: 1, Fee: fee}},
		Bill:  {"bill", Terms{Opens: 1, Pays: 1, Share: share, Fee: fee}},
		Out:   {"out", Terms{Pays: 1}},
	}
	if o.PassPrice != nil {
		plans = append(plans, Plan{"pass", Terms{Fee: *o.PassPrice}})
	}
	return append(plans, o.More...)
}

// setPlans makes the table of plans, and the menus of subscribers and of Aliens.
func (n *Network) setPlans() error {
	o := n.tables.Offer
	if j := o.Joining; j != nil && !(j.Cost >= 0 && j.Cost <= operator.MaxPrice) {
		return fmt.Errorf("the cost of sharing is %v, not between 0 and %g", j.Cost, operator.MaxPrice)
	} else if j != nil && j.Start != nil && !(*j.Start >= 0 && *j.Start <= 1) {
		return fmt.Errorf("the share of members at the start is %v, not between 0 and 1", *j.Start)
	} else if j == nil && n.pop.SharingCost != nil {
		return errors.New("a cost of sharing needs joining, since otherwise nobody can avoid it")
	}
	if n.plans, n.Menus = o.rows(n.Tariff().RevenueShare), NewMenus(nil, nil, n.Subscribers(), n.Users()); len(n.plans) > MaxPlans {
		return fmt.Errorf("there are %d plans, above the limit of %d", len(n.plans), MaxPlans)
	}
	for i, p := range n.plans {
		if err := p.check(); err != nil {
			return fmt.Errorf("plan %q: %w", p.Name, err)
		}
		if n.PlanNamed(p.Name) != i {
			return fmt.Errorf("there are two plans called %q", p.Name)
		}
		if i != Linus && (p.Opens == 1 || o.Joining != nil) {
			n.OfSubscribers = append(n.OfSubscribers, i)
		}
		if i != Out && p.Opens == 0 {
			n.OfAliens = append(n.OfAliens, i)
		}
	}
	n.OfSubscribers, n.OfAliens = append(n.OfSubscribers, Linus), append(n.OfAliens, Out)
	return nil
}

func (p Plan) check() error {
	switch {
	case p.Name == "":
		return errors.New("it has no name")
	case p.Opens != 0 && p.Opens != 1 || p.Pays != 0 && p.Pays != 1:
		return errors.New("its Opens and Pays must each be 0 or 1")
	case !(p.Share >= 0 && p.Share <= p.Opens):
		return fmt.Errorf("its share is %v, not between 0 and %v", p.Share, p.Opens)
	case !(p.Fee >= 0 && p.Fee <= operator.MaxPrice):
		return fmt.Errorf("its fee is %v, not between 0 and %g", p.Fee, operator.MaxPrice)
	}
	return nil
}

// Offer returns what users may choose beyond Linus and Bill.
func (n *Network) Offer() Offer { return n.tables.Offer }

// Plans returns the table of plans.
func (n *Network) Plans() []Plan { return n.plans }

// PlanNamed returns a plan's row in the table, or None.
func (n *Network) PlanNamed(name string) int {
	return slices.IndexFunc(n.plans, func(p Plan) bool { return p.Name == name })
}

// MayClose reports whether subscribers may stay out.
func (n *Network) MayClose() bool { return n.tables.Offer.Joining != nil }

// Under returns a user's terms under a plan. An owner whom an import added gives no fee,
// since the operator would otherwise earn from people who do not exist.
func (n *Network) Under(user, plan int) Terms {
	t := n.plans[plan].Terms
	if t.Fee > 0 && n.Added(user) {
		t.Fee = 0
	}
	return t
}

// SharingCost returns what it costs a user per slot to have his AP open.
func (n *Network) SharingCost(user int) float64 {
	switch own := n.pop.SharingCost; {
	case !n.MayClose() || n.Home(user) == None || n.Added(user):
		return 0
	case own != nil && own[user] != agents.UsualCost:
		return own[user]
	}
	return n.tables.Offer.Joining.Cost
}

// Split divides the payments that are made at an AP between an owner who has these terms and the operator.
func (t Terms) Split(payments float64) (owner, operator float64) {
	if t.Opens > 0 {
		owner = t.Share * payments / t.Opens
	}
	return owner, payments - owner
}

// Prospect is all that decides what each plan would pay a user over some slots.
type Prospect struct {
	Slots    float64 // 1 for values per slot
	Roaming  float64 // how much worse off he is if he pays for his visits than if he roams free
	Payments float64 // what guests pay at his AP if it is open
}

// Gain returns what some terms add to a user's payoff of roaming free and of home use.
func (n *Network) Gain(user int, t Terms, p Prospect) float64 {
	return t.Share*p.Payments - t.Pays*p.Roaming - p.Slots*(t.Fee+t.Opens*n.SharingCost(user))
}

// Advantages appends what each plan of a user's Menu pays him above the last.
func (n *Network) Advantages(to []float64, user int, p Prospect) []float64 {
	menu := n.Menu(user)
	usual := n.Gain(user, n.Under(user, menu[len(menu)-1]), p)
	for _, plan := range menu[:len(menu)-1] {
		to = append(to, n.Gain(user, n.Under(user, plan), p)-usual)
	}
	return append(to, 0)
}

// Stakes returns the largest share and the largest fee of any plan.
func (n *Network) Stakes() (share, fee float64) {
	for _, p := range n.plans {
		share, fee = max(share, p.Share), max(fee, p.Fee)
	}
	return share, fee
}
