package agents

import (
	"errors"
	"fmt"

	"github.com/wcnsim/wcnsim/mobility"
)

// Unpinned is the entry of Population.Pinned for a subscriber whose membership is solved or learned.
const Unpinned = -1.0

// MaxRho is the largest valuation. It keeps every sum and square far from overflow.
const MaxRho = 1e12

// Population is everyone in a network. Users are numbered from 0, subscribers
// first and then Aliens, and subscriber k owns AP k.
type Population struct {
	IDs      []string           // by user
	Rho      []float64          // by user: the valuation ρ
	Patterns *mobility.Patterns // by user: the mobility pattern η
	APs      []string           // by subscriber: the id of his AP
	Pinned   []float64          // by subscriber: his fixed probability of being a Bill, or Unpinned
}

// Users returns the number of subscribers and Aliens together.
func (p *Population) Users() int { return len(p.IDs) }

// Subscribers returns the number of subscribers, which is also the number of APs.
func (p *Population) Subscribers() int { return len(p.APs) }

// Kind returns "subscriber" or "alien", as files and JSON spell them.
func (p *Population) Kind(user int) string {
	if user < len(p.APs) {
		return "subscriber"
	}
	return "alien"
}

// AllPinned reports whether no membership is left to solve or learn.
func (p *Population) AllPinned() bool {
	for _, alpha := range p.Pinned {
		if alpha == Unpinned {
			return false
		}
	}
	return true
}

// Check reports the first thing that makes the population unusable.
func (p *Population) Check() error {
	switch {
	case p == nil || len(p.APs) == 0:
		return errors.New("the population has no subscriber")
	case p.Patterns == nil || p.Patterns.Users() != len(p.IDs) || len(p.Rho) != len(p.IDs):
		return errors.New("every user needs one id, one rho and one pattern")
	case len(p.Pinned) != len(p.APs) || len(p.APs) > len(p.IDs):
		return errors.New("every AP needs one subscriber and one entry in Pinned")
	}
	for u, rho := range p.Rho {
		if !(rho >= 0 && rho <= MaxRho) {
			return fmt.Errorf("user %q: rho is %v, not between 0 and %g", p.IDs[u], rho, MaxRho)
		}
		if eta := p.Patterns.Of(u); len(eta) > 0 && int(eta[len(eta)-1].AP) >= len(p.APs) {
			return fmt.Errorf("user %q: visits AP %d of %d", p.IDs[u], eta[len(eta)-1].AP, len(p.APs))
		}
	}
	for k, alpha := range p.Pinned {
		if alpha != Unpinned && !(alpha >= 0 && alpha <= 1) {
			return fmt.Errorf("subscriber %q: bill probability is %v, not between 0 and 1", p.IDs[k], alpha)
		}
	}
	return nil
}
