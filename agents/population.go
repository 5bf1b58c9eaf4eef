package agents

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/wcnsim/wcnsim/channel"
	"github.com/wcnsim/wcnsim/mobility"
)

// Unpinned is the entry of Population.Pinned for a subscriber whose membership is solved or learned.
const Unpinned = -1.0

// UsualCost is the entry of Population.SharingCost for a subscriber who has the network's.
const UsualCost = -1.0

// MaxRho is the largest valuation. It keeps every sum and square far from overflow.
const MaxRho = 1e12

// AddedOwner is the cohort of the subscribers whom an import invents, so that every AP of a
// trace has an owner. They are no real people, so results give them apart from the traced ones.
const AddedOwner = "added owner"

// Population is the users and the APs of a network, as parallel tables. Users are numbered from 0,
// subscribers first and then Aliens. Subscriber k owns AP k, and any further APs are the operator's.
//
// To make a network in code, a network.Builder is easier and safer.
type Population struct {
	IDs      []string           // by user
	Rho      []float64          // by user: the valuation ρ
	Patterns *mobility.Patterns // by user: the mobility pattern η
	APs      []string           // by AP: its id
	Pinned   []float64          // by subscriber: his fixed probability of being a Bill, or Unpinned

	// IntegerIDs and IntegerAPs say that the ids of the users, or of the APs, came as integers. Tables of
	// results then hold them as integers too, so that they join with the tables that they came from.
	IntegerIDs, IntegerAPs bool

	Cohorts []string // by user: the name of his cohort, or ""; nil if nobody has one

	// Plans is by user: the name of the plan that he is pinned to, which counts before Pinned, or "". It may be nil.
	Plans []string

	// SharingCost is by subscriber: what having his AP open costs him per slot, or UsualCost. It may be nil.
	SharingCost []float64

	// Sites is by AP. It may be nil if every AP is a subscriber's, and has neither a channel
	// of its own nor a position.
	Sites []Site
}

// Site is what an AP has beside its id and its owner.
type Site struct {
	Channel     *channel.Channel // nil: the network's
	ChannelName string           // as a scenario calls that channel
	Position    *Position        // nil if it is not known
}

// Position is where an AP stands.
type Position struct {
	X, Y    float64 // in metres; or under Degrees, the longitude and the latitude
	Degrees bool
}

// MaxMetres is the largest planar coordinate. It is far above those of any map projection.
const MaxMetres = 1e9

// Check reports a coordinate that is out of range.
func (p Position) Check() error {
	switch {
	case p.Degrees && !(math.Abs(p.X) <= 180 && math.Abs(p.Y) <= 90):
		return fmt.Errorf("latitude %v and longitude %v are not within ±90 and ±180; give metres as x and y", p.Y, p.X)
	case !(max(math.Abs(p.X), math.Abs(p.Y)) <= MaxMetres):
		return fmt.Errorf("x %v and y %v are not within ±%g metres", p.X, p.Y, MaxMetres)
	}
	return nil
}

// Users returns the number of subscribers and Aliens together.
func (p *Population) Users() int { return len(p.IDs) }

// Subscribers returns the number of subscribers. Unless the operator has APs, that is also the number of APs.
func (p *Population) Subscribers() int {
	if p.Sites == nil {
		return len(p.APs)
	}
	return len(p.Pinned)
}

// Kind returns "subscriber" or "alien", as files and JSON spell them.
func (p *Population) Kind(user int) string {
	if user < p.Subscribers() {
		return "subscriber"
	}
	return "alien"
}

// PinPlan pins one of so many users to a plan.
func (p *Population) PinPlan(user, users int, plan string) {
	if p.Plans == nil {
		p.Plans = make([]string, users)
	}
	p.Plans[user] = plan
}

// SetSharingCost gives one of so many subscribers a cost of his own.
func (p *Population) SetSharingCost(subscriber, subscribers int, cost float64) {
	if p.SharingCost == nil {
		p.SharingCost = slices.Repeat([]float64{UsualCost}, subscribers)
	}
	p.SharingCost[subscriber] = cost
}

// AllPinned reports whether every subscriber has a fixed probability of being a Bill. Where there are more plans, ask the network.
func (p *Population) AllPinned() bool { return !slices.Contains(p.Pinned, Unpinned) }

// Check reports the first thing that makes the population unusable.
func (p *Population) Check() error {
	switch {
	case p == nil || len(p.APs) == 0:
		return errors.New("the population has no subscriber, and the operator no AP")
	case len(p.IDs) == 0:
		return errors.New("the population has no user")
	case p.Patterns == nil || p.Patterns.Users() != len(p.IDs) || len(p.Rho) != len(p.IDs):
		return errors.New("every user needs one id, one rho and one pattern")
	case len(p.Pinned) != p.Subscribers() || len(p.Pinned) > min(len(p.IDs), len(p.APs)):
		return errors.New("every subscriber needs one AP and one entry in Pinned")
	case p.Sites != nil && len(p.Sites) != len(p.APs), p.Cohorts != nil && len(p.Cohorts) != len(p.IDs):
		return errors.New("there must be one site for each AP and one cohort for each user, or none at all")
	case p.Plans != nil && len(p.Plans) != len(p.IDs), p.SharingCost != nil && len(p.SharingCost) != len(p.Pinned):
		return errors.New("there must be one plan for each user and one cost of sharing for each subscriber, or none at all")
	}
	for k, cost := range p.SharingCost {
		if cost != UsualCost && !(cost >= 0 && cost <= MaxRho) {
			return fmt.Errorf("subscriber %q: the cost of sharing is %v, not between 0 and %g", p.IDs[k], cost, MaxRho)
		}
	}
	for u, rho := range p.Rho {
		if !(rho >= 0 && rho <= MaxRho) {
			return fmt.Errorf("user %q: rho is %v, not between 0 and %g", p.IDs[u], rho, MaxRho)
		}
		if last := p.Patterns.Len(u) - 1; last >= 0 && int(p.Patterns.Nth(u, last).AP) >= len(p.APs) {
			return fmt.Errorf("user %q: visits AP %d of %d", p.IDs[u], p.Patterns.Nth(u, last).AP, len(p.APs))
		}
	}
	for k, alpha := range p.Pinned {
		if alpha != Unpinned && !(alpha >= 0 && alpha <= 1) {
			return fmt.Errorf("subscriber %q: bill probability is %v, not between 0 and 1", p.IDs[k], alpha)
		}
	}
	return p.checkPositions()
}

func (p *Population) checkPositions() error {
	var first *Position
	for k, site := range p.Sites {
		if site.Position == nil {
			continue
		}
		if first == nil {
			first = site.Position
		}
		if err := site.Position.Check(); err != nil {
			return fmt.Errorf("AP %q: %w", p.APs[k], err)
		}
		if site.Position.Degrees != first.Degrees {
			return fmt.Errorf("AP %q: some positions are in degrees and others in metres", p.APs[k])
		}
	}
	return nil
}
