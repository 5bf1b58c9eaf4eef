package paper

import (
	"context"
	"fmt"

	"github.com/wcnsim/wcnsim/analysis/internal/figure"
	"github.com/wcnsim/wcnsim/analysis/internal/precision"
	"github.com/wcnsim/wcnsim/analysis/pricing"
	"github.com/wcnsim/wcnsim/analysis/solver"
	"github.com/wcnsim/wcnsim/data/scenario"
	"github.com/wcnsim/wcnsim/operator/network"
)

// contrasts are how many times more the guests of one district value access than those of the other.
var contrasts = []float64{1, 2, 4, 8, 16, 32, 64}

// districts is ours, not the paper's: it shows when groups do pay.
func (l *lab) districts(ctx context.Context) (findings, error) {
	town, err := builtIn("districts")
	if err != nil {
		return findings{}, err
	}
	byGuests := pricing.Weights{GuestRho: 1}
	weights := []pricing.Weights{byGuests, byBeta(0.5)}
	curves := make([]curve, len(weights)+2*len(contrasts))
	err = l.each(ctx, len(curves), func(ctx context.Context, i int) (err error) {
		if i < len(weights) {
			curves[i], err = newCurve(ctx, town, solver.Refined, weights[i], mostGroups)
			return err
		}
		j := i - len(weights)
		sc, err := twoDistricts(contrasts[j%len(contrasts)], j >= len(contrasts))
		if err == nil {
			curves[i], err = newCurve(ctx, sc, solver.Refined, byGuests, 2)
		}
		return err
	})
	if err != nil {
		return findings{}, err
	}
	gainOf := func(c curve, groups int, name, statement, measure string) Claim {
		return c.revenue.test(Claim{Name: name, Statement: statement, Measure: measure},
			func(r []float64) float64 { return gain(r[0], r[groups-1]) })
	}
	pairs := curves[len(weights):]
	return findings{
		assumed: "Not in the paper. The built-in town \"districts\"; and two districts of 5 APs and 20 Aliens each, " +
			"whose owners stay at home as Bills. Refined model.",
		claims: []Claim{
			gainOf(curves[0], 4, "guests-attribute", "Groups pay where APs are grouped by their guests' ρ", "gain of 4 prices in the town, in %"),
			gainOf(curves[1], 4, "paper-attributes", "Groups by the paper's attributes, the owner's ρ and popularity, gain far less", "gain of 4 prices in the town at β = 0.5, in %"),
			gainOf(pairs[len(pairs)-1], 2, "rare-rich", "A second price pays most where a few guests value access far more",
				"its gain in % when one district has 64 times the ρ and 1/64 of the visits"),
		},
		figures: []figure.Figure{townFigure(curves[0], curves[1]), contrastFigure(pairs)},
	}, nil
}

// twoDistricts returns a network whose second district has guests of ρ = contrast, and the first of
// ρ = 1. If they are rare, they come so seldom that both districts are worth the same.
func twoDistricts(contrast float64, rare bool) (*scenario.Scenario, error) {
	const aps, aliens, presence = 5, 20, 0.25
	b := network.Builder{Price: 1, RevenueShare: 0.5}
	for k := range 2 * aps {
		id := fmt.Sprint("s", k)
		b.AddSubscriber(network.User{ID: id, Rho: 1, Eta: map[string]float64{id: 1}, BillProbability: new(1.0)})
	}
	for a := range 2 * aliens {
		district, rho, eta := a/aliens, 1.0, presence/aps
		if district == 1 {
			if rho = contrast; rare {
				eta /= contrast
			}
		}
		alien := network.User{ID: fmt.Sprint("a", a), Rho: rho, Eta: map[string]float64{}}
		for k := range aps {
			alien.Eta[fmt.Sprint("s", district*aps+k)] = eta
		}
		b.AddAlien(alien)
	}
	net, err := b.Build()
	if err != nil {
		return nil, err
	}
	return scenario.Of(net), nil
}

func townFigure(guests, paper curve) figure.Figure {
	f := figure.Figure{
		Name: "districts", Title: "More prices in a town of four districts: model and simulation",
		X: figure.Axis{Label: "groups", Integer: true}, Y: figure.Axis{Label: "gain over one price (%)", Zero: true},
	}
	for i, name := range []string{"by guests' ρ", "by owner's ρ and popularity"} {
		e := []curve{guests, paper}[i].revenue
		f.Series = append(f.Series,
			gainSeries(name, figure.Line, i+1, e.analytic, mostGroups),
			gainSeries(name+", simulated", figure.Points, i+1, e.simulated(-1), mostGroups))
	}
	return f
}

func contrastFigure(pairs []curve) figure.Figure {
	f := figure.Figure{
		Name: "second-price", Title: "When a second price pays",
		X: figure.Axis{Label: "ρ of one district's guests over the other's", Log: true},
		Y: figure.Axis{Label: "gain over one price (%)", Zero: true},
	}
	for i, name := range []string{"equal visits", "keen guests are rare"} {
		model := figure.Series{Name: name, Color: i + 1, X: contrasts}
		simulated := figure.Series{Name: name + ", simulated", Kind: figure.Points, Color: i + 1, X: contrasts}
		for _, c := range pairs[i*len(contrasts):][:len(contrasts)] {
			v := c.revenue.test(Claim{}, func(r []float64) float64 { return gain(r[0], r[1]) })
			half := precision.HalfWidth(*v.SimulatedSE, replications)
			model.Y, simulated.Y = append(model.Y, v.Analytic), append(simulated.Y, *v.Simulated)
			simulated.Low, simulated.High = append(simulated.Low, *v.Simulated-half), append(simulated.High, *v.Simulated+half)
		}
		f.Series = append(f.Series, model, simulated)
	}
	return f
}
