package sweep

import (
	"errors"
	"math"
	"math/bits"
	"slices"
	"strings"

	"github.com/wcnsim/wcnsim/data/dataset"
	"github.com/wcnsim/wcnsim/data/scenario"
	"github.com/wcnsim/wcnsim/data/table"
	"github.com/wcnsim/wcnsim/operator/stream"
)

// maxPoints is far above any real sweep, and stops a mistyped step before it runs for weeks.
const maxPoints = 1_000_000

// design gives the values of any point from its number. It stores none, unless a table lists them.
type design struct {
	axes      []*axis
	size      int
	hypercube bool
	seed      uint64
	listed    *listed // nil unless a table lists the points
}

func newDesign(vary []string, hypercube int) (*design, error) {
	switch {
	case len(vary) == 0:
		return nil, dataset.Refusef("a sweep needs a key to vary, as in --vary price=0.5:5:0.25, or a table of --points")
	case hypercube < 0 || hypercube > maxPoints:
		return nil, dataset.Refusef("a hypercube has 1 to %d points, not %d", maxPoints, hypercube)
	}
	d := &design{size: hypercube, hypercube: hypercube > 0}
	grid := 1.0
	for _, text := range vary {
		a, err := parseAxis(text, d.hypercube)
		if err != nil {
			return nil, dataset.Refusef("--vary %s: %v", text, err)
		}
		if d.axis(a.Key) != nil {
			return nil, dataset.Refusef("--vary %s: %s is varied twice", text, a.Key)
		}
		d.axes, grid = append(d.axes, a), grid*float64(a.Count)
	}
	if grid > maxPoints {
		return nil, dataset.Refusef("the grid has %.4g points, above the limit of %d: take larger steps, or sample it with --lhs", grid, maxPoints)
	}
	if !d.hypercube {
		d.size = int(grid)
	}
	return d, nil
}

// name returns what the document calls the design.
func (d *design) name() string {
	switch {
	case d.listed != nil:
		return "table"
	case d.hypercube:
		return "hypercube"
	}
	return "grid"
}

// axis returns the axis of a key, or nil.
func (d *design) axis(key string) *axis {
	if i := slices.IndexFunc(d.axes, func(a *axis) bool { return a.Key == key }); i >= 0 {
		return d.axes[i]
	}
	return nil
}

// values returns a point's value on each axis. In a grid the last axis changes fastest. In a
// hypercube each axis is cut into as many strata as there are points, and each has one point.
func (d *design) values(point int) []float64 {
	values := make([]float64, len(d.axes))
	rest := point
	for i, a := range slices.Backward(d.axes) {
		if d.listed != nil {
			values[i] = a.list[point]
		} else if d.hypercube {
			stratum := shuffled(point, d.size, stream.Key(d.seed, "strata", i))
			values[i] = a.within((float64(stratum) + stream.New(d.seed, "hypercube", i, point).Float64()) / float64(d.size))
		} else {
			values[i], rest = a.at(rest%a.Count), rest/a.Count
		}
	}
	return values
}

// shuffled returns where a random permutation of 0 to n−1 takes i, without storing it. A Feistel
// network permutes a power of four, and is applied again until it lands below n.
func shuffled(i, n int, key uint64) int {
	half := max((bits.Len(uint(n-1))+1)/2, 2)
	mask := 1<<half - 1
	for {
		left, right := i>>half, i&mask
		for round := range 8 {
			left, right = right, left^int(stream.Key(key, "", round, right))&mask
		}
		if i = left<<half | right; i < n {
			return i
		}
	}
}

// scenarioAt returns the scenario with the keys at the given values.
func (d *design) scenarioAt(base *scenario.Scenario, values []float64) (*scenario.Scenario, error) {
	overrides := d.overrides(values)
	s, err := base.With(overrides...)
	if err == nil {
		err = s.Settings().Check()
	}
	if fault, ok := errors.AsType[*table.Error](err); ok && slices.Contains(overrides, strings.TrimPrefix(fault.File, "--set ")) {
		err = errors.New(fault.Cause) // the place is named below, and is no --set
	}
	if err != nil {
		return nil, dataset.Refusef("at %s: %v", d.describe(values), err)
	}
	return s, nil
}

func (d *design) overrides(values []float64) []string {
	overrides := make([]string, len(values))
	for i, a := range d.axes {
		overrides[i] = a.Key + "=" + formatValue(values[i])
	}
	return overrides
}

func (d *design) describe(values []float64) string { return strings.Join(d.overrides(values), ", ") }

// fit tries the scenario at the edges of the design, so that an unknown key or a value out
// of range is refused before any work. It also finds the intervals of whole numbers.
func (d *design) fit(base *scenario.Scenario) error {
	if d.seed = base.Seed; d.listed != nil {
		return d.fitListed(base)
	}
	low, high := make([]float64, len(d.axes)), make([]float64, len(d.axes))
	for i, a := range d.axes {
		low[i], high[i] = a.Low, a.High
	}
	try := func(i int, v float64) error {
		values := slices.Clone(low)
		values[i] = v
		_, err := d.scenarioAt(base, values)
		return err
	}
	if err := try(0, low[0]); err != nil {
		return err
	}
	for i, a := range d.axes {
		if err := try(i, a.High); err != nil {
			return err
		}
		if d.hypercube {
			a.whole = !fractional(a.Low) && !fractional(a.High) && try(i, a.Low+0.5) != nil
		} else if v, ok := a.fraction(); ok {
			if err := try(i, v); err != nil {
				return err
			}
		}
	}
	if len(d.axes) == 1 {
		return nil
	}
	_, err := d.scenarioAt(base, high)
	return err
}

func fractional(v float64) bool { return v != math.Trunc(v) }

// fraction returns a value of a list or a range that is not whole, if there is one.
func (a *axis) fraction() (float64, bool) {
	for i := range min(a.Count, max(len(a.list), 2)) { // a range shows it in its first step
		if v := a.at(i); fractional(v) {
			return v, true
		}
	}
	return 0, false
}
