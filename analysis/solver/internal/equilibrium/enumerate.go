package equilibrium

import (
	"slices"

	"gonum.org/v1/gonum/floats"
)

const (
	// narrowest is the width of a box that is split no further.
	narrowest = 1e-7

	// MaxFound is the number of equilibria at which an enumeration gives up. It also does so at maxMixed besides the pure ones.
	// Where players are indifferent, equilibria can be countless. Games without such ties have a handful.
	MaxFound, maxMixed = 512, 64
)

// Enumerate plays every pure profile, which finds every pure Nash equilibrium. It then looks for the
// mixed or logit ones, in at most so many operations, and reports whether it got to the end.
//
// If advantages are linear in each probability, as expectations are, their range over a box of profiles
// is that of its corners. A box is dropped if no response to that range lies in it, and else split.
// What is left at the end holds every equilibrium. For any other Oracle it is a good guess.
func (v *Survey) Enumerate(operations float64) (finished bool, err error) {
	n := v.Players
	whole := box{low: make([]float64, n), high: slices.Repeat([]float64{1}, n), values: make([]float64, 2*n<<n)}
	for i := range n {
		whole.open = append(whole.open, i)
	}
	s := newState(v.Oracle, n)
	for step := range 1 << n {
		corner := step ^ step>>1 // one player changes at a time, so the Oracle has little to work out again
		for i := range n {
			s.profile[i] = float64(corner >> i & 1)
		}
		if s.evaluate(); s.err != nil {
			return false, s.err
		}
		copy(whole.values[2*n*corner:], slices.Concat(s.advantage, s.stake))
		if v.Gamma == 0 && s.solved(0) {
			if v.add(s.profile); len(v.Found) >= MaxFound {
				return false, nil
			}
		}
	}
	p := pruning{Survey: v, left: operations, finished: true, most: min(len(v.Found)+maxMixed, MaxFound-1)}
	p.table = Search{Players: n, Gamma: v.Gamma, Oracle: func(profile, advantage, stake []float64) error {
		point := whole
		for _, i := range slices.Backward(whole.open) {
			point = p.cut(point, i, profile[i], profile[i])
		}
		copy(advantage, point.values)
		copy(stake, point.values[n:])
		return nil
	}}
	p.explore(whole, false)
	return p.finished, p.err
}

// pruning is the search for the boxes that hold an equilibrium.
type pruning struct {
	*Survey
	table    Search // the game as the pure profiles describe it
	left     float64
	most     int // equilibria
	finished bool
	err      error
}

// explore finds the equilibria in a box. tried says that Newton's method has been started in a box around it.
func (p *pruning) explore(b box, tried bool) {
	if p.left < 0 || p.err != nil || len(p.Found) >= p.most {
		p.finished = false
		return
	}
	b, occupied := p.narrow(b)
	if !occupied {
		return
	}
	if i := slices.IndexFunc(b.open, func(i int) bool { return b.low[i] == 0 && b.high[i] == 1 }); i >= 0 && p.Gamma == 0 {
		for _, part := range [][2]float64{{0, 0}, {1, 1}, {narrowest, 1 - narrowest}} { // he is pure, or he mixes
			p.explore(p.cut(b, b.open[i], part[0], part[1]), tried)
		}
		return
	}
	widths := floats.SubTo(make([]float64, p.Players), b.high, b.low)
	widest := floats.MaxIdx(widths)
	centre := floats.AddScaledTo(make([]float64, p.Players), b.low, 0.5, widths)
	if widths[widest] >= Same && p.Gamma == 0 && p.allIndifferent(b) {
		p.finished = false // every profile of the box is an equilibrium, unless a pure player objects, and no list holds them all
		return
	}
	if widths[widest] < Same {
		if !tried && !p.knows(centre) {
			p.settle(centre)
		}
		if tried = true; p.knows(centre) {
			return
		}
		if widths[widest] < narrowest {
			p.finished = false
			return
		}
	}
	p.explore(p.cut(b, widest, b.low[widest], centre[widest]), tried)
	p.explore(p.cut(b, widest, centre[widest], b.high[widest]), tried)
}

// settle looks for an equilibrium near a profile, first in the table, which is cheap, and then in the game itself.
func (p *pruning) settle(profile []float64) {
	for _, search := range []Search{p.table, p.Search} {
		search.Start = profile
		if profile, p.err = Nearest(search); profile == nil || p.knows(profile) {
			return
		}
	}
	p.add(profile)
}
