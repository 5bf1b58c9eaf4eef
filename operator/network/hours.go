package network

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/wcnsim/wcnsim/mobility"
	"github.com/wcnsim/wcnsim/operator"
)

// MaxPriceFactor is the largest factor of Tables.PriceByHour.
const MaxPriceFactor = 1000

// ErrNoClock is the error for prices by the hour under a movement that does not know the time.
var ErrNoClock = errors.New("prices by the hour need a movement with a clock: timed, or the replay or bootstrap of a trace")

// The hours of the day that have the same factor form a band. Without prices by the hour there is one, whose factor is 1.

// setBands sorts the hours into bands.
func (n *Network) setBands() error {
	byHour := n.tables.PriceByHour
	if byHour == nil {
		n.factors = []float64{1}
		return nil
	}
	if len(byHour) != len(n.bandOf) {
		return fmt.Errorf("there are price factors for %d hours, not %d", len(byHour), len(n.bandOf))
	}
	if n.tables.FollowedSlots <= 0 {
		return errors.New("prices by the hour need the solver to follow the movement, so FollowedSlots must be above 0")
	}
	for hour, factor := range byHour {
		if !(factor >= 0 && factor <= MaxPriceFactor) {
			return fmt.Errorf("the price factor of hour %d is %v, not between 0 and %d", hour, factor, MaxPriceFactor)
		}
		if !slices.Contains(n.factors, factor) {
			n.factors = append(n.factors, factor)
		}
		n.bandOf[hour] = slices.Index(n.factors, factor)
	}
	return nil
}

// WithHours returns the same network with other factors by the hour.
func (n Network) WithHours(factors []float64) (*Network, error) {
	before := n.bandOf
	n.tables.PriceByHour, n.factors, n.bandOf = factors, nil, [24]int{}
	if err := n.setBands(); err != nil {
		return nil, err
	}
	if n.bandOf != before { // the scenes depend on which hours share a price
		n.planMixture()
	}
	return &n, cmp.Or(n.setClock(), n.priceBands())
}

// priceBands works out the prices of each band.
func (n *Network) priceBands() error {
	n.bands = make([][]float64, len(n.factors))
	for band, factor := range n.factors {
		if n.bands[band] = n.Prices(); factor == 1 {
			continue
		}
		n.bands[band] = floats.ScaleTo(make([]float64, n.APs()), factor, n.Prices())
		if top := floats.Max(n.bands[band]); top > operator.MaxPrice {
			return fmt.Errorf("the factor %v makes a price of %g, above %g", factor, top, operator.MaxPrice)
		}
	}
	return nil
}

func (n *Network) setClock() error {
	if n.clock = mobility.ClockOf(n.Movement()); n.clock == nil && n.tables.PriceByHour != nil {
		return ErrNoClock
	}
	return nil
}

// Bands returns what guests are charged, by band of hours and then by AP.
func (n *Network) Bands() [][]float64 { return n.bands }

// Band returns the band of a slot. The key is that of the round's movement.
func (n *Network) Band(key uint64, slot int) int {
	if len(n.bands) == 1 {
		return 0
	}
	return n.bandOf[n.clock(key, slot)]
}

// PeakPrices returns the prices of the dearest band, by AP.
func (n *Network) PeakPrices() []float64 { return n.bands[floats.MaxIdx(n.factors)] }
