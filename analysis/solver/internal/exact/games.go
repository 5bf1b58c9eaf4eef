package exact

import (
	"context"
	"math"
	"slices"

	"github.com/wcnsim/wcnsim/channel"
)

// The outputs of a state. After them comes one for each class that has payers in it:
// such a payer's payoff.
const (
	outputGain   = iota // ln(1 + r) of a sure guest
	outputAccess        // the sum of the counted payers' access times
	fixedOutputs
)

// player plays the games of a Plan in the order in which a walk meets them.
type player struct {
	plan   *Plan
	game   *channel.Game
	groups []channel.Group
	rhos   []float64 // by group
	games  []float64
}

// play fills in p.games: for each leaf and each output, a row by number of sure guests.
// It reports whether it got to the end.
func (p *Plan) play(ctx context.Context, game *channel.Game) bool {
	pl := player{plan: p, game: game}
	if pl.descend(ctx, 1, path{}); ctx.Err() != nil {
		return false
	}
	p.games = pl.games
	return true
}

func (pl *player) descend(ctx context.Context, depth int, at path) {
	p := pl.plan
	if depth == len(p.classes) {
		pl.leaf(p.width(at))
		return
	}
	k, groups := &p.classes[depth], len(pl.groups)
	for count := k.least; count <= k.most && ctx.Err() == nil; count++ {
		next, ok := p.extend(at, k, count)
		if !ok {
			continue
		}
		if count > 0 {
			pl.groups = append(pl.groups, channel.Group{Value: channel.Value(k.rho, p.price), Count: count})
			pl.rhos = append(pl.rhos, k.rho)
		}
		pl.descend(ctx, depth+1, next)
		pl.groups, pl.rhos = pl.groups[:groups], pl.rhos[:groups]
	}
}

func (pl *player) leaf(width int) {
	start, size := len(pl.games), (fixedOutputs+len(pl.groups))*width
	pl.games = slices.Grow(pl.games, size)[:start+size]
	rows := pl.games[start:]
	for sure := range width {
		rows[outputGain*width+sure] = math.Log1p(pl.game.PlayGroups(sure, pl.groups))
		access := 0.0
		for i, g := range pl.groups {
			access += float64(g.Count) * g.AccessTime
			rows[(fixedOutputs+i)*width+sure] = pl.rhos[i]*math.Log1p(g.Rate*g.AccessTime) - pl.plan.price*g.AccessTime
		}
		rows[outputAccess*width+sure] = access
	}
}
