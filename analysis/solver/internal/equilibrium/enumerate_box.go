package equilibrium

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/wcnsim/wcnsim/agents"
)

// box is a range of probabilities for each player.
type box struct {
	low, high []float64
	open      []int     // the players whose range is more than a point; the j-th is bit j of a corner
	values    []float64 // by corner: every advantage, and then every stake
}

// cut returns the part of a box in which an open player's probability is between low and high.
func (p *pruning) cut(b box, player int, low, high float64) box {
	bit, width := slices.Index(b.open, player), b.high[player]-b.low[player]
	ends := []float64{(low - b.low[player]) / width, (high - b.low[player]) / width}
	part := box{low: slices.Clone(b.low), high: slices.Clone(b.high), open: b.open}
	if part.low[player], part.high[player] = low, high; high-low < 1e-14 {
		ends, part.open = ends[:1], slices.Delete(slices.Clone(b.open), bit, bit+1)
	}
	part.values = make([]float64, 0, len(b.values)/2*len(ends))
	run := 2 * p.Players << bit
	for pair := range slices.Chunk(b.values, 2*run) {
		for _, t := range ends {
			for k, v := range pair[:run] {
				part.values = append(part.values, v+t*(pair[run+k]-v))
			}
		}
	}
	p.left -= float64(len(b.values) + 300)
	return part
}

// narrow shrinks a box to where its equilibria can be, and reports whether anything is left.
func (p *pruning) narrow(b box) (box, bool) {
	for again := true; again; {
		again = false
		for _, bound := range []func(box) (low, high []float64){p.responses, p.newton} {
			lows, highs := bound(b)
			for i := range lows {
				low, high := max(lows[i], b.low[i]), min(highs[i], b.high[i])
				if low > high+narrowest/10 {
					return b, false
				}
				if slices.Contains(b.open, i) && high-low < 0.7*(b.high[i]-b.low[i]) {
					b, again = p.cut(b, i, min(low, high), max(low, high)), true
				}
			}
		}
	}
	return b, true
}

// responses returns the range of each player's responses to the profiles of a box.
func (p *pruning) responses(b box) (low, high []float64) {
	n := p.Players
	p.left -= float64(2 * len(b.values))
	for i := range n {
		least, most := math.Inf(1), math.Inf(-1)
		for k := i; k < len(b.values); k += 2 * n {
			least, most = min(least, b.values[k]-tie*b.values[k+n]), max(most, b.values[k]+tie*b.values[k+n])
		}
		if low, high = append(low, agents.Logit(least, p.Gamma)), append(high, agents.Logit(most, p.Gamma)); p.Gamma == 0 && least == 0 {
			low[i] = 0 // nothing is at stake for him, so any response will do
		}
	}
	return low, high
}

// allIndifferent reports whether no open player has an advantage anywhere in a box.
func (p *pruning) allIndifferent(b box) bool {
	n := p.Players
	for corner := range slices.Chunk(b.values, 2*n) {
		if slices.ContainsFunc(b.open, func(i int) bool { return math.Abs(corner[i]) > tie*corner[n+i] }) {
			return false
		}
	}
	return true
}

// newton returns the range in which a Newton step from anywhere in a box lands, for the players who are sure
// to mix. An equilibrium stays where it is, so it lies in that range. Where players are nearly indifferent
// this closes in on it in a few steps, while responses alone would need thousands of boxes.
func (p *pruning) newton(b box) (low, high []float64) {
	// A mixer has advantage = γ logit(p). In the box, the right side is within slack of a line.
	type mixer struct {
		player, bit         int
		start, slope, slack float64
	}
	var mixers []mixer
	for bit, i := range b.open {
		edge, width := min(b.low[i], 1-b.high[i]), b.high[i]-b.low[i]
		if edge > 0 && (p.Gamma == 0 || width < 2*edge) {
			start, end := p.Gamma*math.Log(b.low[i]/(1-b.low[i])), p.Gamma*math.Log(b.high[i]/(1-b.high[i]))
			mixers = append(mixers, mixer{i, bit, start, (end - start) / width, p.Gamma * width / edge * width / edge / 8})
		}
	}
	if len(mixers) == 0 {
		return nil, nil
	}
	n, m, corners := p.Players, len(mixers), len(b.values)/2/p.Players
	p.left -= float64(4*corners*m*m + 3000)
	excess, slopes := mat.NewDense(corners, m, nil), mat.NewDense(m, m, nil)
	for c := range corners {
		for r, own := range mixers {
			value := b.values[2*n*c+own.player] - own.start - float64(c>>own.bit&1)*own.slope*(b.high[own.player]-b.low[own.player])
			excess.Set(c, r, value)
			for k, other := range mixers {
				slopes.RawRowView(r)[k] += float64(c>>other.bit&1*4-2) * value / float64(corners) / (b.high[other.player] - b.low[other.player])
			}
		}
	}
	if slopes.Inverse(slopes) != nil {
		return nil, nil
	}
	low, high = slices.Clone(b.low), slices.Clone(b.high)
	for r, own := range mixers {
		i, row, doubt := own.player, slopes.RawRowView(r), narrowest/10
		for k, other := range mixers {
			doubt += math.Abs(row[k]) * (other.slack + tie*b.values[n+other.player])
		}
		low[i], high[i] = math.Inf(1), math.Inf(-1)
		for c := range corners {
			lands := [2]float64{b.low[i], b.high[i]}[c>>own.bit&1] - floats.Dot(row, excess.RawRowView(c))
			low[i], high[i] = min(low[i], lands-doubt), max(high[i], lands+doubt)
		}
	}
	return low, high
}
