package network

import (
	"cmp"
	"fmt"
	"sync"

	"github.com/wcnsim/wcnsim/agents"
	"github.com/wcnsim/wcnsim/channel"
	"github.com/wcnsim/wcnsim/mobility"
	"github.com/wcnsim/wcnsim/operator"
)

// None is the owner of an AP of the operator's, and the home of an Alien.
const None = -1

const (
	// MaxChannels is the most distinct channels in a network. Each costs every worker about 20 kB of tables.
	MaxChannels = 4096

	// maxGamma is far above any payoff, and keeps the search's multiples of γ finite.
	maxGamma = 1e100
)

// Tables is what a Network is made from in bulk, as a scenario's files give it.
type Tables struct {
	Population *agents.Population
	Tariff     operator.Tariff
	Channel    *channel.Channel // of every AP that has no other; nil: channel.Default
	Movement   mobility.Model   // nil: independent draws from the population's patterns
	Gamma      float64          // γ: how far the choice of a plan is smoothed, in payoff per slot; 0 means Nash

	// FollowedSlots, if above 0, has the solver follow Movement over a round of that many slots, and so give
	// the true expectation of such a round. At 0 it sees the patterns alone, as the paper does.
	FollowedSlots int

	// PriceByHour, if not nil, has a factor on every AP's price for each of the 24 hours of the movement's clock.
	PriceByHour []float64

	Offer Offer // plans beyond Linus and Bill
}

// Network is a network that has been checked. It never changes, so goroutines may share it,
// and the caller must not change the slices that its methods return.
type Network struct {
	Menus

	tables Tables
	pop    *agents.Population

	channels  []*channel.Channel // the distinct ones
	channelOf []uint16           // by AP: its index in channels

	plans  []Plan
	pinned Profile

	factors []float64   // by band of hours: the factor on its prices
	bands   [][]float64 // by band and AP: the price
	bandOf  [24]int     // by hour
	clock   mobility.Clock

	mixture func() *mobility.Mixture // made when it is first needed, and shared by every tariff
	added   int                      // how many owners an import added
	trusted bool                     // the movement is known to fit
}

// New checks the tables and compiles them. They must not change afterwards.
func New(t Tables) (*Network, error) {
	if err := t.Population.Check(); err != nil {
		return nil, err
	}
	if !(t.Gamma >= 0 && t.Gamma <= maxGamma) {
		return nil, fmt.Errorf("gamma is %v, not between 0 and %g", t.Gamma, maxGamma)
	}
	if t.Channel == nil {
		t.Channel = channel.Default()
	}
	n := &Network{tables: t, pop: t.Population}
	for u := range n.pop.Cohorts {
		if n.Added(u) {
			n.added++
		}
	}
	if err := cmp.Or(n.listChannels(), n.setBands(), n.setTariff(t.Tariff), n.setMovement(t.Movement)); err != nil {
		return nil, err
	}
	if err := n.setPinned(); err != nil {
		return nil, err
	}
	return n, nil
}

// WithTariff returns the same network under another tariff. It checks nothing but that.
func (n Network) WithTariff(t operator.Tariff) (*Network, error) { return &n, n.setTariff(t) }

// WithOffer returns the same network with other plans, or other fees for them.
func (n Network) WithOffer(o Offer) (*Network, error) {
	n.tables.Offer = o
	if err := n.setPlans(); err != nil {
		return nil, err
	}
	return &n, n.setPinned()
}

// WithMovement returns the same network under another movement. Nil means independent draws from the patterns.
func (n Network) WithMovement(m mobility.Model) (*Network, error) { return &n, n.setMovement(m) }

func (n *Network) setTariff(t operator.Tariff) error {
	n.tables.Tariff = t
	if err := cmp.Or(t.Check(n.APs()), n.setPlans()); err != nil {
		return err
	}
	return n.priceBands()
}

func (n *Network) setMovement(m mobility.Model) (err error) {
	if n.tables.Movement, n.trusted = m, true; m != nil {
		n.trusted, err = mobility.Fit(m, n.Users(), n.APs())
	}
	if n.tables.FollowedSlots > 0 && err == nil && !n.trusted {
		err = mobility.ErrNoMixture
	}
	n.planMixture()
	return cmp.Or(err, n.setClock())
}

func (n *Network) planMixture() {
	m := n.tables.Movement
	if n.tables.FollowedSlots <= 0 {
		m = nil
	}
	n.mixture = sync.OnceValue(func() *mobility.Mixture {
		mixture, _ := mobility.MixtureOf(m, n.Home, n.tables.FollowedSlots, n.bandOf) // it fails only on a movement that is not trusted
		return mixture
	})
}

func (n *Network) listChannels() error {
	n.channelOf = make([]uint16, n.APs())
	if n.pop.Sites == nil {
		n.channels = []*channel.Channel{n.tables.Channel}
	}
	index := map[*channel.Channel]uint16{}
	for k, site := range n.pop.Sites {
		c := cmp.Or(site.Channel, n.tables.Channel)
		if _, seen := index[c]; !seen {
			if len(n.channels) == MaxChannels {
				return fmt.Errorf("the APs have more than %d different channels", MaxChannels)
			}
			index[c], n.channels = uint16(len(n.channels)), append(n.channels, c)
		}
		n.channelOf[k] = index[c]
	}
	return nil
}

// Tables returns what the network was made from.
func (n *Network) Tables() Tables { return n.tables }

// Users returns the number of subscribers and Aliens together.
func (n *Network) Users() int { return n.pop.Users() }

// Subscribers returns the number of users who own an AP.
func (n *Network) Subscribers() int { return n.pop.Subscribers() }

// UserIDs returns the ids, by user.
func (n *Network) UserIDs() []string { return n.pop.IDs }

// Rho returns the valuations, by user.
func (n *Network) Rho() []float64 { return n.pop.Rho }

// Patterns returns every user's η.
func (n *Network) Patterns() *mobility.Patterns { return n.pop.Patterns }

// Kind returns "subscriber" or "alien", as files and JSON spell them.
func (n *Network) Kind(user int) string { return n.pop.Kind(user) }

// Cohort returns the name of a user's cohort, or "".
func (n *Network) Cohort(user int) string {
	if n.pop.Cohorts == nil {
		return ""
	}
	return n.pop.Cohorts[user]
}

// Home returns a user's own AP, or None.
func (n *Network) Home(user int) int {
	if user < len(n.pop.Pinned) {
		return user
	}
	return None
}

// Owner returns the subscriber who owns an AP, or None if it is the operator's.
func (n *Network) Owner(ap int) int {
	if ap < len(n.pop.Pinned) {
		return ap
	}
	return None
}

// APs returns the number of APs, the operator's included.
func (n *Network) APs() int { return len(n.pop.APs) }

// APIDs returns the ids, by AP.
func (n *Network) APIDs() []string { return n.pop.APs }

// Site returns an AP's position and the name of its channel.
func (n *Network) Site(ap int) agents.Site {
	if n.pop.Sites == nil {
		return agents.Site{}
	}
	return n.pop.Sites[ap]
}

// Channels returns the distinct channels and, by AP, the index of its own among them.
func (n *Network) Channels() (distinct []*channel.Channel, byAP []uint16) {
	return n.channels, n.channelOf
}

// Channel returns the channel of an AP.
func (n *Network) Channel(ap int) *channel.Channel { return n.channels[n.channelOf[ap]] }

// Tariff returns the prices and the revenue share.
func (n *Network) Tariff() operator.Tariff { return n.tables.Tariff }

// Prices returns the price of a whole slot of access, by AP, before any factor for the hour. See Bands.
func (n *Network) Prices() []float64 { return n.tables.Tariff.Prices }

// Gamma returns γ, in payoff per slot. At 0, users choose the plan that pays most.
func (n *Network) Gamma() float64 { return n.tables.Gamma }

// Movement returns how users move. Nil means independent draws from their patterns.
func (n *Network) Movement() mobility.Model { return n.tables.Movement }

// MovementFits reports whether the movement is known to stay inside the network. One from
// outside package mobility is not, and has to be checked as it goes.
func (n *Network) MovementFits() bool { return n.trusted }

// Stationary reports whether users move independently of each other, with the same η in every slot.
func (n *Network) Stationary() bool { return mobility.Stationary(n.Movement()) }

// Modelled reports whether the solver's expectation is that of the network's own movement.
// Otherwise it is that of independent movement with the same patterns.
func (n *Network) Modelled() bool { return n.Stationary() || n.tables.FollowedSlots > 0 }

// Mixture returns the scenes that the solver plays.
func (n *Network) Mixture() *mobility.Mixture { return n.mixture() }

// AtHome returns the share of the slots that the solver takes a user to spend at his own AP.
func (n *Network) AtHome(user int) float64 {
	if home := n.Mixture().Home; home != nil {
		return home[user]
	}
	return n.Patterns().At(user, n.Home(user))
}
