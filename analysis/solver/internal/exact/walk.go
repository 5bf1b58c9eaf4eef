package exact

import (
	"context"
	"slices"

	"github.com/wcnsim/wcnsim/analysis/solver/internal/scene"
	"github.com/wcnsim/wcnsim/channel"
)

// Model implements scene.Model.
//
// A guest's value is an expectation over the others alone. One walk gives it for every
// guest: going down carries the law of the sure guests in earlier classes, coming up carries
// the expected outputs over later classes, and where they meet, a class learns its expected
// outputs given its own counts.
type Model struct {
	plans   []*Plan
	solvers map[*channel.Channel]*channel.Game
	other   scene.Model

	plan   *Plan
	games  []float64 // what the walk has yet to read
	levels []level
}

// level is the working memory of one class.
type level struct {
	laws   tables    // the law of (payers, sure guests) over its first 0, 1, … members
	gain   []float64 // by (payers, sure guests): the expected outputGain
	payoff []float64 // likewise: the expected payoff of one of its payers
	down   []float64 // by sure guests: the law up to and including this class
	up     []float64 // by output and sure guests: the expectation from this class on
}

// NewModel returns a Model for the plans, which are by scene. Models may share plans.
// A scene whose plan is nil is left to the other model.
func NewModel(plans []*Plan, other scene.Model) *Model {
	return &Model{plans: plans, solvers: map[*channel.Channel]*channel.Game{}, other: other}
}

// Play implements scene.Model.
func (m *Model) Play(ctx context.Context, s *scene.Scene) (payments float64) {
	p := m.plans[s.Index]
	if p == nil {
		return m.other.Play(ctx, s)
	}
	if p.games == nil && !p.play(ctx, m.solver(p.channel)) {
		return 0
	}
	m.plan, m.games = p, p.games
	for len(m.levels) < len(p.classes) {
		m.levels = append(m.levels, level{})
	}
	for depth := range p.classes {
		m.prepare(depth, s.Guests)
	}
	access := m.walk(0, path{}, fixedOutputs, []float64{1})[outputAccess*p.width(path{})]
	for depth := range p.classes {
		m.settle(depth, s.Guests)
	}
	for _, i := range p.classes[0].members {
		if g := &s.Guests[i]; g.Rho >= p.classes[0].rho {
			access += g.Eta * g.Pays
		}
	}
	return p.price * access
}

func (m *Model) solver(c *channel.Channel) *channel.Game {
	if m.solvers[c] == nil {
		m.solvers[c] = channel.NewGame(c)
	}
	return m.solvers[c]
}

// chances returns the probabilities that a guest of the class at depth is a sure guest and a counted payer.
func (p *Plan) chances(depth int, g *scene.Guest) (sure, payer float64) {
	switch {
	case depth > 0:
		return g.Eta * (1 - g.Pays), g.Eta * g.Pays
	case g.Rho >= p.classes[0].rho:
		return g.Eta, 0
	}
	return g.Eta * (1 - g.Pays), 0
}

func (m *Model) prepare(depth int, guests []scene.Guest) {
	k, l := &m.plan.classes[depth], &m.levels[depth]
	rows, columns := m.plan.size(k)
	l.laws.reset(len(k.members), rows, columns, m.plan.most)
	for n, i := range k.members {
		sure, payer := m.plan.chances(depth, &guests[i])
		l.laws.addMember(n, sure, payer)
	}
	l.gain, l.payoff = zeros(l.gain, rows*columns), zeros(l.payoff, rows*columns)
}

// walk returns the expected outputs over the classes from depth on, a row for each output
// by the number of sure guests in earlier classes, whose law is above.
func (m *Model) walk(depth int, at path, outputs int, above []float64) []float64 {
	p, width := m.plan, m.plan.width(at)
	if depth == len(p.classes) {
		leaf := m.games[:outputs*width]
		m.games = m.games[len(leaf):]
		return leaf
	}
	k, l := &p.classes[depth], &m.levels[depth]
	l.up = zeros(l.up, outputs*width)
	columns := l.laws.columns
	for count := k.least; count <= k.most; count++ {
		next, ok := p.extend(at, k, count)
		if !ok {
			continue
		}
		law, narrow := l.laws.at(len(k.members))[count*columns:][:min(columns, k.sure+1)], p.width(next)
		l.down = convolve(l.down, above, law, narrow)
		below := m.walk(depth+1, next, outputs+min(count, 1), l.down)
		for o := range outputs {
			correlate(l.up[o*width:][:narrow], law, below[o*narrow:][:narrow])
		}
		correlate(l.gain[count*columns:][:columns], above, below[outputGain*narrow:][:narrow])
		if count > 0 {
			correlate(l.payoff[count*columns:][:columns], above, below[outputs*narrow:])
		}
	}
	return l.up
}

// settle gives each member of a class his value. From the last member to the first, it takes
// the expectation over the members before him, and then folds him into the class's tables.
func (m *Model) settle(depth int, guests []scene.Guest) {
	p := m.plan
	k, l := &p.classes[depth], &m.levels[depth]
	for n, i := range slices.Backward(k.members) {
		g, law := &guests[i], l.laws.at(n)
		g.Free = g.Rho * dot(law, l.gain[1:])
		switch {
		case depth > 0:
			g.Cost = g.Free - dot(law, l.payoff[l.laws.columns:])
		case g.Rho >= k.rho:
			g.Cost = p.price
		default:
			g.Cost = g.Free
		}
		sure, payer := p.chances(depth, g)
		l.laws.fold(l.gain, sure, payer)
		if depth > 0 {
			l.laws.fold(l.payoff, sure, payer)
		}
	}
}
