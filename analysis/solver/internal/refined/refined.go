// Package refined approximates the expectation in a scene, at a cost linear in its possible guests.
//
// It conditions on the number n of guests, whose law is known exactly. Given n, the others'
// load Σσ still varies with who they are, and takes a few values by a quadrature
// rule. For each of those, one scalar fixed point gives the congestion that a typical guest
// meets. Each guest then gets his own version of it: without himself among the others, and
// with the other payers yielding to his access time.
package refined

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/wcnsim/wcnsim/analysis/solver/internal/scene"
)

const (
	// minEta is the least η of a party in the law of who is present. Below it rounding would decide the law.
	minEta = 1e-8
	// A crowd size that is this unlikely, against the likeliest, takes the load at its mean alone.
	minorSize = 0.005
	// Below this product of crowd size and coupling, the level is not solved for. On the
	// paper's channel that is up to six guests.
	looseFeedback = 0.3
)

// Model implements scene.Model.
type Model struct {
	tables Tables
	rates  *rates // of the scene at hand
	wary   bool   // see NewWaryModel

	scene   *scene.Scene
	count   count
	sizes   []int
	parties []party   // the guests, then the crowds
	chances []float64 // by party and size: the probability that a member is in a crowd of that size
	points  []point
	paid    float64 // the expected access time that the crowds pay for

	presence moments // of the guests, in a crowd of the size at hand
	tile     tile
}

// party is a guest, or a crowd of guests who have one η.
type party struct {
	members, eta float64
	weight       float64      // the probability that a member who is present is in a crowd of the size at hand
	chance       float64      // π: the probability that he is present, given that size
	demand       scene.Demand // at the level last tried
	yield        float64      // how fast that demand falls as the level rises
	meeting

	// Of a guest alone: his valuation, and so far his expected value and his expected access time as a payer.
	rho        float64
	value      scene.Value
	accessTime float64
}

func (p *party) add(weight float64, v scene.Value, accessTime float64) {
	p.value.Add(weight, v)
	p.accessTime += weight * accessTime
}

// NewModel returns a Model.
func NewModel(t Tables) *Model { return &Model{tables: t} }

// NewWaryModel returns a Model that looks further into rare events, at a few times the cost: it plays far
// less likely small crowds, and takes the load of every crowd by waryRule. It is no
// better an estimate, but where it differs from the Model of NewModel, that one is not to be trusted.
func NewWaryModel(t Tables) *Model { return &Model{tables: t, wary: true} }

// Play implements scene.Model.
func (m *Model) Play(ctx context.Context, s *scene.Scene) (payments float64) {
	m.scene, m.rates, m.paid = s, m.tables[s.Channel], 0
	m.countGuests(ctx)
	peak, guess := slices.Max(m.count.law), min(1, 20/float64(m.count.first+1)) // the load per guest
	for i, n := range m.sizes {
		if ctx.Err() != nil {
			break
		}
		m.condition(i, n)
		if n == 1 {
			for j := range m.parties {
				m.credit(j, scene.Outlook{Weight: m.parties[j].weight, Idle: m.rates.alone, Busy: m.rates.alone})
			}
			continue
		}
		minor := max(m.count.at(n), m.count.at(n-1)) < minorSize*peak
		if m.wary && m.count.at(n) > m.count.at(n-1) {
			minor = false // it is in the small crowds that a reluctant payer transmits
		}
		guess = m.playSize(n, guess*float64(n), minor) / float64(n)
	}
	for j := range s.Guests {
		g, p := &s.Guests[j], &m.parties[j]
		g.Value, m.paid = p.value, m.paid+g.Eta*g.Pays*p.accessTime
	}
	return s.Price * m.paid
}

// countGuests lists the parties, and finds the law of the crowd size that each meets.
func (m *Model) countGuests(ctx context.Context) {
	n := len(m.scene.Guests) + len(m.scene.Crowds)
	m.parties, m.sizes = slices.Grow(m.parties[:0], n)[:n], m.sizes[:0] // their other fields are set before they are read
	for i := range m.scene.Guests {
		g, p := &m.scene.Guests[i], &m.parties[i]
		p.members, p.eta, p.rho, p.value, p.accessTime = 1, g.Eta, g.Rho, scene.Value{}, 0
	}
	for i := range m.scene.Crowds {
		c, p := &m.scene.Crowds[i], &m.parties[len(m.scene.Guests)+i]
		c.Outlooks, p.members, p.eta = c.Outlooks[:0], float64(c.Count), c.Eta
	}
	m.count.reset()
	guests := 0
	for j := range m.parties {
		if ctx.Err() != nil {
			return
		}
		p := &m.parties[j]
		p.eta = clip(p.eta, minEta/p.members, 1)
		m.count.add(int(p.members), p.eta)
		guests += int(p.members)
	}
	rare := unlikely
	if m.wary {
		rare = farFetched
	}
	m.sizes = m.count.sizes(m.sizes, guests, rare)
	sizes := len(m.sizes)
	m.chances = slices.Grow(m.chances[:0], sizes*len(m.parties))[:sizes*len(m.parties)]
	for j := range m.parties {
		if ctx.Err() != nil {
			return
		}
		chances := m.chances[j*sizes:][:sizes]
		m.count.without(m.parties[j].eta, m.sizes, chances)
		floats.Scale(1/floats.Sum(chances), chances)
	}
}

// condition sets the parties' weights and chances for the i-th size, which is n.
func (m *Model) condition(i, n int) {
	sum := 0.0
	for j := range m.parties {
		p := &m.parties[j]
		p.weight = m.chances[j*len(m.sizes)+i]
		p.chance = p.eta*p.weight + 1e-200
		sum += p.members * p.chance
	}
	for j := range m.parties {
		m.parties[j].chance = min(m.parties[j].chance*float64(n)/sum, 1)
	}
}

// playSize credits everyone with the crowds of n guests, and returns their typical load.
func (m *Model) playSize(n int, guess float64, minor bool) float64 {
	// Where guests hardly yield to each other, the step that each outlook takes from the
	// level is as good as a fixed point, and one rough level serves every point.
	loose := n < midSize && float64(n)*m.rates.slope(float64(n)) < looseFeedback
	centre := level{guests: float64(n)}
	m.presence = presenceOf(m.parties[:len(m.scene.Guests)])
	if loose {
		m.approach(&centre, guess)
	} else {
		m.settle(&centre, 0, guess)
	}
	m.points = append(m.points[:0], point{0, 1})
	if !minor && centre.typical.deviation > 0 {
		if skewness := centre.shape.skew / (centre.typical.deviation + 0.01); m.wary {
			m.points = waryRule(m.points[:0], n, skewness)
		} else {
			m.points = rule(m.points[:0], n, skewness)
		}
	}
	if loose {
		m.creditLevel(&centre, m.points)
		return centre.load
	}
	// Backwards, the point at the centre comes first, while the parties' demands are still those there.
	for i, p := range slices.Backward(m.points) {
		at := centre
		if p.z != 0 {
			m.settle(&at, p.z, centre.load+p.z*centre.typical.deviation/2)
		}
		m.creditLevel(&at, m.points[i:i+1])
	}
	return centre.load
}

// credit gives an outlook to the members of a party.
func (m *Model) credit(j int, o scene.Outlook) {
	if j < len(m.scene.Guests) {
		p := &m.parties[j]
		value, accessTime := o.Visit(p.rho, m.scene.Price)
		p.add(o.Weight, value, accessTime)
		return
	}
	c := &m.scene.Crowds[j-len(m.scene.Guests)]
	c.Outlooks = append(c.Outlooks, o)
	m.paid += o.Weight * c.Eta * c.Demand(o.Ramp(m.scene.Price)).Paid
}
