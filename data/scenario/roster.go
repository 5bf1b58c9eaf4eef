package scenario

import (
	"fmt"
	"slices"

	"github.com/wcnsim/wcnsim/agents"
	"github.com/wcnsim/wcnsim/data/scenario/internal/ids"
	"github.com/wcnsim/wcnsim/data/scenario/internal/tree"
	"github.com/wcnsim/wcnsim/mobility"
)

// Limits of a population.
const (
	maxUsers   = 20_000_000
	maxShares  = 100_000_000 // non-zero η, a shared pattern counted once
	maxIDBytes = 1024
)

// roster is a population with its ids indexed.
type roster struct {
	agents.Population
	users, aps *ids.Index
	listed     []*listedAP // by AP: its entry of aps, if it has one
	shares     int         // how many probabilities the cohorts have added so far
	needs      needs
	types      idTypes
}

// newRoster has room for so many users and subscribers, and for that many entries of aps.
func newRoster(users, subscribers, listed int) *roster {
	return &roster{
		Population: agents.Population{
			IDs: make([]string, 0, users), Rho: make([]float64, 0, users), Patterns: new(mobility.Patterns),
			APs: make([]string, 0, subscribers), Pinned: make([]float64, 0, subscribers),
		},
		users: ids.New(users), aps: ids.New(subscribers + listed),
	}
}

// member is one user, without his pattern. An Alien has no AP.
type member struct {
	id, ap, cohort string
	plan           string // that he is pinned to, unless pinned says it
	rho, pinned    float64
	cost           *float64 // of sharing; nil: the scenario's
}

// add appends a user. Every subscriber must come before the first Alien.
func (r *roster) add(m member) error {
	if max(len(m.id), len(m.ap)) > maxIDBytes {
		return fmt.Errorf("an id is longer than %d bytes", maxIDBytes)
	}
	if !r.users.Add(m.id) {
		return fmt.Errorf("duplicate id %q", m.id)
	}
	r.IDs, r.Rho = append(r.IDs, m.id), append(r.Rho, m.rho)
	r.setCohort(len(r.IDs)-1, m.cohort)
	if m.plan != "" {
		r.PinPlan(len(r.IDs)-1, cap(r.IDs), m.plan)
	}
	if m.ap == "" {
		return nil
	}
	if m.cost != nil {
		r.SetSharingCost(len(r.Pinned), cap(r.Pinned), *m.cost)
	}
	if !r.aps.Add(m.ap) {
		return fmt.Errorf("duplicate AP %q: it belongs to %q already", m.ap, r.IDs[r.aps.Find(m.ap)])
	}
	r.APs, r.Pinned = append(r.APs, m.ap), append(r.Pinned, m.pinned)
	return nil
}

// setCohort makes the table of cohorts when the first user needs it, with room for all who are to come.
func (r *roster) setCohort(user int, cohort string) {
	if cohort == "" {
		return
	}
	if r.Cohorts == nil {
		r.Cohorts = make([]string, cap(r.IDs))
	}
	r.Cohorts[user] = cohort
}

// unknownAP explains why no AP has the id.
func (r *roster) unknownAP(id string) string {
	switch u := r.users.Find(id); {
	case u >= r.Subscribers():
		return fmt.Sprintf("unknown AP %q: that is an Alien, and Aliens own no AP", id)
	case u >= 0:
		return fmt.Sprintf("unknown AP %q: that subscriber's AP is called %q", id, r.APs[u])
	}
	return unknown("AP", id, r.APs)
}

// unknown says that an id is not known and, where that is cheap to find, which is like it.
func unknown(what, id string, known []string) string {
	if len(known) <= 20_000 {
		if nearest, similar := tree.Nearest(id, known); similar {
			return fmt.Sprintf("unknown %s %.80q; the nearest known one is %q", what, id, nearest)
		}
	}
	return fmt.Sprintf("unknown %s %.80q", what, id)
}

func (b builder) readPopulation() error {
	if !b.changed(populationKeys...) && !b.changed("bill_probability", "channels", "ids") {
		return nil
	}
	if b.changed(populationKeys...) {
		b.forget(populationKeys...)
		read := b.readListed
		if b.top.Has("users") || b.top.Has("eta") {
			read = b.readTables
		}
		aps, err := b.readAPs()
		if err != nil {
			return err
		}
		if b.parts.roster, err = read(aps); err != nil {
			return err
		}
		if len(aps) > 0 && aps[0].from != nil {
			b.parts.roster.types.noteAPs(aps[0].from.Stored(apID))
		}
		b.warnOfStrayAPs(b.parts.roster)
	}
	sites, err := b.sites()
	if err != nil {
		return err
	}
	b.forget("bill_probability")
	population := b.parts.roster.Population
	population.Sites = sites
	if err := b.readIDTypes(&population, b.parts.roster.types); err != nil {
		return err
	}
	if b.top.Has("bill_probability") {
		alpha := b.top.Number("bill_probability", 0, 0, 1)
		if population.AllPinned() {
			b.warnf("bill_probability", "bill_probability has no effect: every subscriber is pinned already")
		}
		population.Pinned = slices.Clone(population.Pinned)
		for k, pinned := range population.Pinned {
			if pinned == agents.Unpinned {
				population.Pinned[k] = alpha
			}
		}
	}
	b.Population, b.parts.population = &population, &population
	return nil
}
