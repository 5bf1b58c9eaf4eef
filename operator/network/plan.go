package network

import "github.com/wcnsim/wcnsim/operator"

// This file is the one place that says what a plan gets and gives. The simulator and the
// solver work out what guests pay and what roaming is worth, and leave the rest to it.
//
// A profile holds, by subscriber, the probability α that he takes the second of the two plans
// that are open to him. That is his probability of being a Bill.

// Terms is what a plan gets and gives. Every term is linear in probabilities, so a user
// who draws his plan has the mean of the plans' Terms.
type Terms struct {
	Pays  float64 // 1 if he pays as a guest, and 0 if he roams free
	Share float64 // what he gets of the payments at his own AP
}

// Plan is a row of the network's table of plans.
type Plan struct {
	Name string
	Terms
}

// The rows of the table of plans.
const (
	Linus = iota // shares his AP, and roams free
	Bill         // shares his AP for a part of what guests pay there, and pays to roam
	Out          // shares nothing, and pays to roam: the plan of every Alien
)

func plansUnder(t operator.Tariff) []Plan {
	return []Plan{
		Linus: {"linus", Terms{}},
		Bill:  {"bill", Terms{Pays: 1, Share: t.RevenueShare}},
		Out:   {"out", Terms{Pays: 1}},
	}
}

// Plans returns the table of plans.
func (n *Network) Plans() []Plan { return n.plans }

// Menu returns the two plans between which a user chooses. They are the same if he has no choice.
func (n *Network) Menu(user int) (first, second int) {
	if n.Home(user) == None {
		return Out, Out
	}
	return Linus, Bill
}

// Draw returns a subscriber's plan for a round, given a number that is uniform on [0, 1).
func (n *Network) Draw(subscriber int, profile []float64, uniform float64) int {
	first, second := n.Menu(subscriber)
	if uniform < profile[subscriber] {
		return second
	}
	return first
}

// Terms returns a user's mean terms under a profile. Those of None, the operator as an owner, are 0.
func (n *Network) Terms(user int, profile []float64) Terms {
	if user == None {
		return Terms{}
	}
	first, second := n.Menu(user)
	a, b := n.plans[first].Terms, n.plans[second].Terms
	if first == second {
		return a
	}
	alpha := profile[user]
	return Terms{a.Pays + alpha*(b.Pays-a.Pays), a.Share + alpha*(b.Share-a.Share)}
}

// Split divides the payments at an AP between an owner who has these terms and the operator.
func (t Terms) Split(payments float64) (owner, operator float64) {
	owner = t.Share * payments
	return owner, payments - owner
}

// Gain returns what the terms add to the payoff of roaming free, for a user whom paying
// for his roaming would leave worse off by cost, and at whose AP guests make the payments.
func (t Terms) Gain(cost, payments float64) float64 {
	earned, _ := t.Split(payments)
	return earned - t.Pays*cost
}

// Advantage returns what a subscriber gains by his second plan over his first, with cost and payments as for Gain.
func (n *Network) Advantage(subscriber int, cost, payments float64) float64 {
	first, second := n.Menu(subscriber)
	return n.plans[second].Gain(cost, payments) - n.plans[first].Gain(cost, payments)
}

// Regret returns the most that a subscriber with that α and that Advantage gains by taking one plan for sure.
func Regret(alpha, advantage float64) float64 { return max((1-alpha)*advantage, -alpha*advantage, 0) }
