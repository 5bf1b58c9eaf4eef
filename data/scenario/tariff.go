package scenario

import (
	"slices"

	"github.com/wcnsim/wcnsim/operator"
)

var priceKeys = []string{"price", "price_table", "prices"}

// readTariff sets the prices from price, then price_table, then prices.
func (b builder) readTariff() error {
	if b.changed("revenue_share") {
		b.Tariff.RevenueShare = b.top.Number("revenue_share", 0.5, 0, 1)
	}
	if !b.changed(priceKeys...) && !b.changed(populationKeys...) {
		return nil
	}
	b.forget(priceKeys...)
	const unset = -1
	r := b.parts.roster
	prices := slices.Repeat([]float64{unset}, len(r.APs))
	if b.top.Has("price_table") {
		if err := b.readPriceTable(prices); err != nil {
			return err
		}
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
	if n := b.root.Get("price"); n != nil && n.Line == 0 && !slices.Contains(prices, unset) {
		b.warnf("price", "price has no effect: every AP has a price of its own")
	}
	for k := range prices {
		if prices[k] == unset {
			prices[k] = price
		}
	}
	b.Tariff.Prices, b.parts.prices = prices, slices.Clone(prices)
	return nil
}
