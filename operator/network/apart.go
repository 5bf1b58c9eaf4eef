package network

import "github.com/wcnsim/wcnsim/agents"

// Apart gives the totals of the traced people and of the added owners apart. An import may
// add more owners than it traces people, and a total over both then says little of either.
// It is part of every result of such a network.
type Apart struct {
	Traced      Totals `json:"traced"`
	AddedOwners Totals `json:"added_owners"`
}

// Totals sums up some of the users. Money and payoffs are per slot.
type Totals struct {
	Users       int     `json:"users"`
	Subscribers int     `json:"subscribers"`
	Bills       float64 `json:"bills"` // the mean number
	TotalPayoff float64 `json:"total_payoff"`

	// TotalPayoffSE is nil unless the payoff was simulated, with at least two samples.
	TotalPayoffSE *float64 `json:"total_payoff_se,omitempty"`

	// Payments is what guests pay at these users' APs, before the split.
	Payments float64 `json:"payments"`
}

// Added reports whether a user is an owner whom an import added, and so no real person.
func (n *Network) Added(user int) bool { return n.Cohort(user) == agents.AddedOwner }

// AddedOwners returns how many users are Added.
func (n *Network) AddedOwners() int { return n.added }

// Apart sums payoffs by user, shares of Bill by subscriber and payments by AP.
// It returns nil if the network has no added owner.
func (n *Network) Apart(payoff, bills, payments []float64) *Apart {
	if n.added == 0 {
		return nil
	}
	a := new(Apart)
	for u, own := range payoff {
		t := a.Count(n.Added(u), own)
		if home := n.Home(u); home != None {
			t.CountSubscriber(bills[u], payments[home])
		}
	}
	return a
}

// Count enters a user's payoff, and returns the Totals that he belongs to.
func (a *Apart) Count(added bool, payoff float64) *Totals {
	t := &a.Traced
	if added {
		t = &a.AddedOwners
	}
	t.Users, t.TotalPayoff = t.Users+1, t.TotalPayoff+payoff
	return t
}

// CountSubscriber enters what a user who was counted has as a subscriber.
func (t *Totals) CountSubscriber(bill, payments float64) {
	t.Subscribers, t.Bills, t.Payments = t.Subscribers+1, t.Bills+bill, t.Payments+payments
}
