package pricing

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/wcnsim/wcnsim/operator"
	"github.com/wcnsim/wcnsim/operator/network"
)

// The sizes of a scan.
const (
	gridStep    = 0.12 // in log price
	maxGrid     = 100
	peaks       = 2  // revenue has a peak for each kind of guest, and the grid may rank close ones wrongly
	goldenSteps = 16 // narrow a peak to a hundredth of a percent
)

// scan finds the best prices while memberships stay as they are. An AP's revenue then
// depends on its own price alone, so one evaluation of the network tries a price in every group.
// With memberships pinned that solves the problem; otherwise it is a start.
type scan struct {
	net     *network.Network
	market  market
	profile network.Profile
	grid    []float64   // log prices
	table   [][]float64 // by grid point and AP: the payments
}

func logGrid(low, high float64) []float64 {
	return floats.Span(make([]float64, min(3+int((high-low)/gridStep), maxGrid)), low, high)
}

func (of *study) newScan(ctx context.Context, m market, profile network.Profile) (*scan, error) {
	s := &scan{net: of.net, market: m, profile: profile, grid: of.grid}
	everyone := make([]int, s.net.APs())
	for _, logPrice := range s.grid {
		row, err := m.hold(ctx, plan{group: everyone, logPrices: []float64{logPrice}}.tariff(), profile)
		if err != nil {
			return nil, err
		}
		s.table = append(s.table, row)
	}
	return s, nil
}

// revenues returns the operator's revenue by group.
func (s *scan) revenues(p plan, payments []float64) []float64 {
	net, _ := s.net.WithTariff(operator.Tariff{Prices: s.net.Prices(), RevenueShare: p.share}) // the search keeps δ in range
	byGroup := make([]float64, len(p.logPrices))
	for k, paid := range payments {
		_, revenue := net.Terms(net.Owner(k), s.profile).Split(paid)
		byGroup[p.group[k]] += revenue
	}
	return byGroup
}

// curves returns each group's revenue along the grid.
func (s *scan) curves(p plan) [][]float64 {
	curves := make([][]float64, len(p.logPrices))
	for _, payments := range s.table {
		for g, revenue := range s.revenues(p, payments) {
			curves[g] = append(curves[g], revenue)
		}
	}
	return curves
}

// promise returns the revenue of the groups at their best prices on the grid.
func (s *scan) promise(p plan) (revenue float64) {
	for _, curve := range s.curves(p) {
		revenue += floats.Max(curve)
	}
	return revenue
}

// bestPrices returns from with the best price of each group. A group that earns nothing keeps its price.
func (s *scan) bestPrices(ctx context.Context, from plan) (plan, error) {
	groups := len(from.logPrices)
	curves := s.curves(from)
	best, earned := from.with(slices.Clone(from.logPrices)), make([]float64, groups)
	try := func(logPrices []float64) ([]float64, error) {
		byAP, err := s.market.hold(ctx, from.with(logPrices).tariff(), s.profile)
		byGroup := s.revenues(from, byAP)
		for g, revenue := range byGroup {
			if revenue > earned[g] {
				best.logPrices[g], earned[g] = logPrices[g], revenue
			}
		}
		return byGroup, err
	}
	for rank := range peaks {
		low, high, more := make([]float64, groups), make([]float64, groups), false
		for g, curve := range curves {
			tops := nearlyBestPeaks(curve)
			i := tops[min(rank, len(tops)-1)]
			low[g], high[g], more = s.grid[max(i-1, 0)], s.grid[min(i+1, len(s.grid)-1)], more || rank < len(tops)
			if curve[i] > earned[g] {
				best.logPrices[g], earned[g] = s.grid[i], curve[i]
			}
		}
		if !more {
			break
		}
		if err := goldenSections(low, high, try); err != nil {
			return plan{}, err
		}
	}
	return best, nil
}

// nearlyBestPeaks returns the local maxima within a tenth of the highest, highest first.
func nearlyBestPeaks(curve []float64) []int {
	top := floats.MaxIdx(curve)
	tops := []int{top}
	for i, v := range curve {
		if i != top && v > 0.9*curve[top] && (i == 0 || v > curve[i-1]) && (i+1 == len(curve) || v >= curve[i+1]) {
			tops = append(tops, i)
		}
	}
	slices.SortStableFunc(tops, func(i, j int) int { return cmp.Compare(curve[j], curve[i]) })
	return tops
}

// goldenSections closes in on the maxima of many functions at once, the g-th between
// low[g] and high[g], which it overwrites. The caller notes the best point as f sees it.
func goldenSections(low, high []float64, f func([]float64) ([]float64, error)) error {
	// The bracket runs from low to high in either direction, with inner the nearer to high.
	inner, probe := make([]float64, len(low)), make([]float64, len(low))
	for g := range inner {
		inner[g] = low[g] + (high[g]-low[g])/math.Phi
	}
	atInner, err := f(inner)
	if err != nil {
		return err
	}
	for range goldenSteps - 1 {
		for g := range probe {
			probe[g] = high[g] + (low[g]-high[g])/math.Phi
		}
		atProbe, err := f(probe)
		if err != nil {
			return err
		}
		for g := range probe {
			if atProbe[g] > atInner[g] {
				high[g], inner[g], atInner[g] = inner[g], probe[g], atProbe[g]
			} else {
				low[g], high[g] = high[g], probe[g]
			}
		}
	}
	return nil
}
