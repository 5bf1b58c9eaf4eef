package scenario

import (
	"cmp"
	"maps"
	"slices"

	"github.com/wcnsim/wcnsim/agents"
	"github.com/wcnsim/wcnsim/channel"
	"github.com/wcnsim/wcnsim/mobility"
	"github.com/wcnsim/wcnsim/sim"
)

// custom stands for a learning rule or a movement that no scenario file can name.
const custom = "custom"

// Resolved returns every key of the scenario with its default filled in, ready to
// encode as JSON. Tables and the trace appear by name. The users are as they were loaded,
// and all else is as the fields now have it. The caller may change the map, but not
// the maps and lists inside it.
func (s *Scenario) Resolved() map[string]any {
	resolved := cloned(s.parts.read)
	maps.Copy(resolved, map[string]any{
		"version": version, "revenue_share": s.Tariff.RevenueShare, "gamma": s.Gamma, "seed": s.Seed,
		"slots": cmp.Or(s.Slots, sim.DefaultSlots), "rounds": max(s.Rounds, 1), "replications": max(s.Replications, 1),
		"learning": s.learningName(), "mobility": s.resolvedMovement(),
		"channel": resolvedChannel(cmp.Or(s.Channel, channel.Default())),
	})
	if len(s.parts.channels) > 0 {
		named := map[string]any{}
		for name, c := range s.parts.channels {
			named[name] = resolvedChannel(c)
		}
		resolved["channels"] = named
	}
	if delete(resolved, "analytic"); s.FollowMovement { // the default stays out, so that folders of release 0.1.0 can be resumed
		resolved["analytic"] = "movement"
	}
	if delete(resolved, "price_by_hour"); s.PriceByHour != nil {
		resolved["price_by_hour"] = s.PriceByHour
	}
	s.resolveOffer(resolved)
	s.resolveIDTypes(resolved)
	delete(resolved, "inertia")
	if rule, ok := s.Learning.(agents.BestResponse); ok {
		resolved["inertia"] = rule.Inertia
	}
	if delete(resolved, "price_groups"); s.PriceGroups != nil && s.checkGroups() == nil {
		resolved["price_groups"] = s.resolvedGroups()
	}
	if !slices.Equal(s.Tariff.Prices, s.parts.prices) {
		delete(resolved, "price_table")
		resolved["price"], resolved["prices"] = s.priceAndExceptions()
	}
	return resolved
}

func (s *Scenario) learningName() string {
	switch s.Learning {
	case nil:
		return "none"
	case agents.FictitiousPlay{Gamma: s.Gamma}:
		return "experience"
	case agents.SmoothedBestResponse{Gamma: s.Gamma}:
		return "smoothed"
	}
	if _, ok := s.Learning.(agents.BestResponse); ok {
		return "best-response"
	}
	return custom
}

func (s *Scenario) resolvedMovement() map[string]any {
	if loaded, ok := s.parts.read["mobility"].(map[string]any); ok && s.Movement == s.parts.movement {
		return loaded
	}
	switch s.Movement.(type) {
	case nil, *mobility.Independent:
		return map[string]any{"model": "independent"}
	case *mobility.Replay:
		if s.Trace != nil {
			return map[string]any{"model": "replay"}
		}
	}
	return map[string]any{"model": custom}
}
