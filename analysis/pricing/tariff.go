package pricing

import (
	"cmp"
	"slices"

	"github.com/wcnsim/wcnsim/analysis/solver"
	"github.com/wcnsim/wcnsim/operator"
	"github.com/wcnsim/wcnsim/operator/network"
)

// tariff is all that the operator sets. What it points to is never changed.
type tariff struct {
	group  []int     // by AP
	prices []float64 // by group
	share  float64

	// Each of these is nil where the network's own stays.
	fee, pass *float64
	hours     []float64
}

// result is a tariff and how users answer it: nil if no equilibrium is known.
type result struct {
	tariff
	solution *solver.Solution
}

// given returns the network's own tariff, with a group for each distinct price.
func given(net *network.Network) tariff {
	t := tariff{prices: slices.Compact(slices.Sorted(slices.Values(net.Prices()))), share: net.Tariff().RevenueShare}
	for _, price := range net.Prices() {
		g, _ := slices.BinarySearch(t.prices, price)
		t.group = append(t.group, g)
	}
	return t
}

func (t tariff) byAP() operator.Tariff {
	prices := make([]float64, len(t.group))
	for k, g := range t.group {
		prices[k] = t.prices[g]
	}
	return operator.Tariff{Prices: prices, RevenueShare: t.share}
}

// on returns a network under the tariff.
func (t tariff) on(net *network.Network) (_ *network.Network, err error) {
	if t.fee != nil || t.pass != nil {
		if net, err = net.WithOffer(withFees(net.Offer(), t.fee, t.pass)); err != nil {
			return nil, err
		}
	}
	if net, err = net.WithTariff(t.byAP()); err != nil || t.hours == nil {
		return net, err
	}
	return net.WithHours(t.hours)
}

// withFees returns an offer with the fee and the price of a pass replaced by those that are not nil.
func withFees(o network.Offer, fee, pass *float64) network.Offer {
	if o.PassPrice = cmp.Or(pass, o.PassPrice); fee != nil && o.Joining != nil {
		o.Joining = new(*o.Joining)
		o.Joining.Fee = *fee
	}
	return o
}

// regroup gives each new group the mean price of its APs.
func (t tariff) regroup(group []int) tariff {
	t.prices, t.group = groupMeans(t.prices, t.group, group), group
	return t
}

// groupMeans returns, for each new group, the mean over its APs of some values by old group. Where the
// new groups lie within the old ones, the running mean leaves every value exactly as it is.
func groupMeans(values []float64, old, group []int) []float64 {
	means, sizes := make([]float64, slices.Max(group)+1), make([]float64, slices.Max(group)+1)
	for k, g := range group {
		sizes[g]++
		means[g] += (values[old[k]] - means[g]) / sizes[g]
	}
	return means
}
