package scenario

import (
	"fmt"
	"slices"

	"github.com/wcnsim/wcnsim/data/scenario/internal/tree"
	"github.com/wcnsim/wcnsim/operator"
)

// PriceGroup names some APs that share a price. The price itself is in the scenario's Tariff.
type PriceGroup struct {
	ID  string
	APs []int // not empty
}

// readGroups gives the APs of price_groups their prices, unless they have one already.
func (b builder) readGroups(prices []float64) error {
	b.PriceGroups = nil
	r, groupOf := b.parts.roster, map[int]string{}
	for _, entry := range b.top.List("price_groups") {
		f := entry.Fields("a price group", "id", "price", "aps")
		f.Need("a price group", "id", "price", "aps")
		group, price, ids := PriceGroup{ID: f.ID("id", "")}, f.Number("price", 0, 0, operator.MaxPrice), f.List("aps")
		switch {
		case f.Err != nil:
			return f.Err
		case slices.ContainsFunc(b.PriceGroups, func(g PriceGroup) bool { return g.ID == group.ID }):
			return entry.Errorf("there are two price groups called %q", group.ID)
		case len(ids) == 0:
			return entry.Errorf("the price group %q has no AP", group.ID)
		}
		for _, id := range ids {
			k := r.aps.Find(id.Text)
			switch {
			case id.Kind != tree.Scalar:
				return id.Errorf("the price group %q lists %v, not the id of an AP", group.ID, id)
			case k < 0:
				return id.Errorf("the price group %q: %s", group.ID, r.unknownAP(id.Text))
			case groupOf[k] != "":
				return id.Errorf("the AP %q is in the price group %q already", id.Text, groupOf[k])
			case prices[k] == unpriced:
				prices[k] = price
			}
			group.APs, groupOf[k] = append(group.APs, k), group.ID
		}
		b.PriceGroups = append(b.PriceGroups, group)
	}
	return nil
}

// checkGroups reports the first price group that code has made unfit for the population.
func (s *Scenario) checkGroups() error {
	taken := map[int]bool{}
	for i, g := range s.PriceGroups {
		if g.ID == "" || len(g.APs) == 0 || slices.IndexFunc(s.PriceGroups, func(h PriceGroup) bool { return h.ID == g.ID }) < i {
			return fmt.Errorf("the price group %q needs an id of its own and an AP", g.ID)
		}
		for _, k := range g.APs {
			if k < 0 || k >= len(s.Population.APs) || taken[k] {
				return fmt.Errorf("the price group %q has the AP %d, which does not exist or is listed twice", g.ID, k)
			}
			taken[k] = true
		}
	}
	return nil
}

// resolvedGroups returns the value of price_groups, as the fields now have it.
func (s *Scenario) resolvedGroups() (groups []any) {
	for _, g := range s.PriceGroups {
		ids := make([]string, len(g.APs))
		for i, k := range g.APs {
			ids[i] = s.Population.APs[k]
		}
		groups = append(groups, map[string]any{"id": g.ID, "price": s.groupPrice(g), "aps": ids})
	}
	return groups
}

// groupPrice returns the commonest price in a group, since an AP may have one of its own.
func (s *Scenario) groupPrice(g PriceGroup) float64 {
	prices := make([]float64, len(g.APs))
	for i, k := range g.APs {
		prices[i] = s.Tariff.Prices[k]
	}
	return commonest(prices)
}

// priceAndExceptions returns the commonest price, and by AP the prices that differ from it or from that of their group.
func (s *Scenario) priceAndExceptions() (float64, map[string]any) {
	price := commonest(s.Tariff.Prices)
	usual := slices.Repeat([]float64{price}, len(s.Tariff.Prices))
	for _, g := range s.PriceGroups {
		own := s.groupPrice(g)
		for _, k := range g.APs {
			usual[k] = own
		}
	}
	exceptions := map[string]any{}
	for k, p := range s.Tariff.Prices {
		if p != usual[k] {
			exceptions[s.Population.APs[k]] = p
		}
	}
	return price, exceptions
}

func commonest(prices []float64) (price float64) {
	counts := map[float64]int{}
	for _, p := range prices {
		if counts[p]++; counts[p] > counts[price] {
			price = p
		}
	}
	return price
}
