package scene

import (
	"context"
	"slices"
)

// Threshold returns the ρ up to which a payer would not transmit at an AP even if he were alone there.
func (f *Field) Threshold(ap int) float64 { return f.net.Prices()[ap] / f.net.Channel(ap).Rate(1) }

// Tempting returns, by scene, whether one of the chosen users may be a guest in it, with a ρ above its Threshold.
func (f *Field) Tempting(chosen []bool) []bool {
	tempting, rho := make([]bool, len(f.places)), f.net.Rho()
	for i, p := range f.places {
		tempting[i] = slices.ContainsFunc(f.visitsIn(i), func(v visit) bool { return chosen[v.user] && rho[v.user] > f.Threshold(int(p.ap)) })
	}
	for _, c := range f.crowds {
		keenest := 0.0
		for _, user := range c.members {
			if chosen[user] {
				keenest = max(keenest, rho[user])
			}
		}
		for _, v := range c.visits {
			tempting[v.scene] = tempting[v.scene] || keenest > f.Threshold(int(f.places[v.scene].ap))
		}
	}
	return tempting
}

// Reconsider returns what Payments and Roaming would give if some scenes were played by other models.
// The Field must be up to date, and keeps its own values.
func (f *Field) Reconsider(ctx context.Context, scenes []int, models []Model) (payments []float64, roaming []Value, err error) {
	kept := *f
	defer func() { *f = kept }()
	f.Payments, f.places, f.visits = make([]float64, len(f.Payments)), slices.Clone(f.places), slices.Clone(f.visits)
	for _, i := range scenes {
		f.stale[i] = true
	}
	// The crowds point at their visits, so those are changed in place and then put back.
	for _, visits := range f.crowdVisits {
		before := slices.Clone(visits)
		defer copy(visits, before)
		for j, v := range visits {
			if f.stale[v.scene] {
				visits[j].Outlooks = nil
			}
		}
	}
	if err := f.playStale(ctx, models); err != nil {
		return nil, nil, err
	}
	roaming = make([]Value, len(f.pays))
	f.Roaming(roaming)
	return f.Payments, roaming, nil
}
