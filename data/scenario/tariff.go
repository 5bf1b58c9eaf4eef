package scenario

import (
	"fmt"
	"slices"

	"github.com/wcnsim/wcnsim/mobility"
	"github.com/wcnsim/wcnsim/operator"
	"github.com/wcnsim/wcnsim/operator/network"
)

var priceKeys = []string{"price", "price_groups", "price_table", "prices"}

// unpriced stands for the price of an AP that no key has named yet.
const unpriced = -1

// readTariff sets the prices from price, then price_groups, then price_table, then prices.
func (b builder) readTariff() error {
	if b.changed("revenue_share") {
		b.Tariff.RevenueShare = b.top.Number("revenue_share", 0.5, 0, 1)
	}
	if !b.changed(priceKeys...) && !b.changed(populationKeys...) {
		return nil
	}
	b.forget(priceKeys...)
	r := b.parts.roster
	prices := slices.Repeat([]float64{unpriced}, len(r.APs))
	if b.top.Has("price_table") {
		if err := b.readPriceTable(prices); err != nil {
			return err
		}
	}
	if err := b.readGroups(prices); err != nil {
		return err
	}
	exceptions, read := b.top.Map("prices", "{s2: 1.5}"), map[string]any{}
	for i, key := range exceptions.Keys {
		ap := r.aps.Find(key.Text)
		if ap < 0 {
			return key.Errorf("prices: %s", r.unknownAP(key.Text))
		}
		var err error
		if prices[ap], err = exceptions.Values[i].Number("the price at "+key.Text, 0, operator.MaxPrice); err != nil {
			return err
		}
		read[key.Text] = prices[ap]
	}
	b.top.Read["prices"] = read
	price := b.top.Number("price", 1, 0, operator.MaxPrice)
	if n := b.root.Get("price"); n != nil && n.Line == 0 && !slices.Contains(prices, unpriced) {
		b.warnf("price", "price has no effect: every AP has a price of its own, or that of its group")
	}
	for k := range prices {
		if prices[k] == unpriced {
			prices[k] = price
		}
	}
	b.Tariff.Prices, b.parts.prices = prices, slices.Clone(prices)
	return nil
}

// readHours sets the factors by the hour. It follows the movement, whose clock they need.
func (b builder) readHours() error {
	const key, hours = "price_by_hour", 24
	n := b.root.Get(key)
	if b.changed(key) {
		b.PriceByHour = nil
		given := b.top.List(key)
		if b.top.Has(key) && b.top.Err == nil && len(given) != hours {
			return n.Errorf("%s has %d numbers, not one for each of the %d hours", key, len(given), hours)
		}
		for hour, factor := range given {
			x, err := factor.Number(fmt.Sprint("the price factor of hour ", hour), 0, network.MaxPriceFactor)
			if b.PriceByHour = append(b.PriceByHour, x); err != nil {
				return err
			}
		}
	}
	switch {
	case b.PriceByHour == nil:
	case mobility.ClockOf(b.Movement) == nil:
		return n.Errorf("%s: %v", key, network.ErrNoClock)
	case b.top.Has("analytic") && !b.FollowMovement:
		return b.root.Get("analytic").Errorf("the solver cannot see %s in users who move independently; write analytic: movement, or leave it out", key)
	case slices.Max(b.PriceByHour)*slices.Max(b.Tariff.Prices) > operator.MaxPrice:
		return n.Errorf("%s makes a price above %g", key, operator.MaxPrice)
	}
	return nil
}
