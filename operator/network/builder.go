package network

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/wcnsim/wcnsim/agents"
	"github.com/wcnsim/wcnsim/channel"
	"github.com/wcnsim/wcnsim/mobility"
	"github.com/wcnsim/wcnsim/operator"
)

// Builder makes a Network from users and APs that are added by name, in any order.
// Every field means what it says: a Price of 0 is free, and a RevenueShare of 0 is none.
type Builder struct {
	Price        float64          // at every AP that has none of its own
	RevenueShare float64          // δ
	Gamma        float64          // γ
	Channel      *channel.Channel // of every AP that has none of its own; nil: channel.Default
	Offer        Offer            // plans beyond Linus and Bill

	subscribers, aliens []User
	aps                 []AP
}

// User is a subscriber or an Alien.
type User struct {
	ID     string
	Rho    float64
	Eta    map[string]float64 // by the id of an AP: the probability of being there in a slot
	Cohort string

	AP              string   // a subscriber's own; by default it bears his id
	BillProbability *float64 // pins a subscriber; nil leaves his membership to be solved or learned
	Plan            string   // pins a subscriber or an Alien to the plan of that name
	SharingCost     *float64 // a subscriber's own; nil: that of Offer.Joining
}

// AP is an AP of the operator's or, if a subscriber has an AP of that id, what is special about his.
type AP struct {
	ID       string
	Price    *float64         // nil: the Builder's
	Channel  *channel.Channel // nil: the Builder's
	Position *agents.Position
}

// AddSubscriber adds a user together with his AP.
func (b *Builder) AddSubscriber(u User) { b.subscribers = append(b.subscribers, u) }

// AddAlien adds a user who has no AP.
func (b *Builder) AddAlien(u User) { b.aliens = append(b.aliens, u) }

// AddAP adds an AP, or describes a subscriber's.
func (b *Builder) AddAP(ap AP) { b.aps = append(b.aps, ap) }

// Build returns the network, with independent movement. Users and APs of each kind keep the order in which they were added.
func (b *Builder) Build() (*Network, error) {
	pop := &agents.Population{Patterns: new(mobility.Patterns)}
	for _, u := range b.subscribers {
		if p := u.BillProbability; p != nil && *p < 0 { // it would pass for agents.Unpinned
			return nil, fmt.Errorf("subscriber %q: bill probability is %v, not between 0 and 1", u.ID, *p)
		}
		pop.APs, pop.Pinned = append(pop.APs, cmp.Or(u.AP, u.ID)), append(pop.Pinned, *cmp.Or(u.BillProbability, new(agents.Unpinned)))
	}
	for _, u := range b.aliens {
		if u.AP != "" || u.BillProbability != nil || u.SharingCost != nil {
			return nil, fmt.Errorf("%q is an Alien, who has neither an AP nor a bill probability nor a cost of sharing", u.ID)
		}
	}
	tariff, aps, err := b.placeAPs(pop)
	if err == nil {
		err = b.addUsers(pop, aps)
	}
	if err != nil {
		return nil, err
	}
	return New(Tables{Population: pop, Tariff: tariff, Channel: b.Channel, Gamma: b.Gamma, Offer: b.Offer})
}

// placeAPs puts the operator's APs after the subscribers', and returns the prices and every AP's number.
func (b *Builder) placeAPs(pop *agents.Population) (t operator.Tariff, numbers map[string]int, err error) {
	numbers, err = number("AP", pop.APs)
	if err != nil {
		return t, nil, err
	}
	t, pop.Sites = operator.SinglePrice(len(pop.APs), b.Price, b.RevenueShare), make([]agents.Site, len(pop.APs))
	var described []string
	for _, ap := range b.aps {
		if _, owned := numbers[ap.ID]; !owned {
			numbers[ap.ID] = len(pop.APs)
			pop.APs, pop.Sites, t.Prices = append(pop.APs, ap.ID), append(pop.Sites, agents.Site{}), append(t.Prices, 0)
		}
		k := numbers[ap.ID]
		pop.Sites[k], t.Prices[k] = agents.Site{Channel: ap.Channel, Position: ap.Position}, *cmp.Or(ap.Price, &b.Price)
		described = append(described, ap.ID)
	}
	_, err = number("AP", described)
	return t, numbers, err
}

func (b *Builder) addUsers(pop *agents.Population, aps map[string]int) error {
	users := slices.Concat(b.subscribers, b.aliens)
	for i, u := range users {
		if u.Plan != "" {
			pop.PinPlan(i, len(users), u.Plan)
		}
		if c := u.SharingCost; c != nil && *c < 0 { // it would pass for agents.UsualCost
			return fmt.Errorf("subscriber %q: the cost of sharing is %v, which is negative", u.ID, *c)
		} else if c != nil {
			pop.SetSharingCost(i, len(b.subscribers), *c)
		}
		var pattern []mobility.Share
		for _, id := range slices.Sorted(maps.Keys(u.Eta)) {
			k, known := aps[id]
			if !known {
				return fmt.Errorf("eta of %q: unknown AP %q", u.ID, id)
			}
			pattern = append(pattern, mobility.Share{AP: int32(k), Probability: u.Eta[id]})
		}
		if err := pop.Patterns.Add(pattern); err != nil {
			return fmt.Errorf("eta of %q: %w", u.ID, err)
		}
		pop.IDs, pop.Rho, pop.Cohorts = append(pop.IDs, u.ID), append(pop.Rho, u.Rho), append(pop.Cohorts, u.Cohort)
	}
	_, err := number("user", pop.IDs)
	return err
}

// number returns the index of each id, and refuses one that is empty or doubled.
func number(what string, ids []string) (map[string]int, error) {
	numbers := make(map[string]int, len(ids))
	for i, id := range ids {
		if _, doubled := numbers[id]; doubled || id == "" {
			return nil, fmt.Errorf("the %s id %q is empty or used twice", what, id)
		}
		numbers[id] = i
	}
	return numbers, nil
}
