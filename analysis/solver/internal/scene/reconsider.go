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

// Slack reports whether less is paid at a scene's AP than a share of what would be paid in the scene if each
// payer whose ρ is above the Threshold transmitted throughout. s is scratch.
func (f *Field) Slack(s *Scene, i int, share float64) bool {
	ap := int(f.places[i].ap)
	if f.Payments[ap] >= share*f.price(i)*f.meanGuests(i) { // this settles most scenes without a look at their guests
		return false
	}
	f.Load(s, i)
	willing, most := Ramp{f.Threshold(ap), f.Threshold(ap)}, 0.0
	for j := range s.Guests {
		most += s.Price * s.Guests[j].Eta * s.Guests[j].Paid(willing)
	}
	for j := range s.Crowds {
		most += s.Price * s.Crowds[j].Eta * s.Crowds[j].Demand(willing).Paid
	}
	return f.Payments[ap] < share*most
}

// Reconsider returns what Payments and Roaming would give if some scenes were played by other models.
// The Field must be up to date, and keeps its own values.
func (f *Field) Reconsider(ctx context.Context, scenes []int, models []Model) (payments []float64, roaming []Value, err error) {
	kept, saved := *f, []visit(nil)
	f.Payments, f.places = make([]float64, len(f.Payments)), slices.Clone(f.places)
	for _, i := range scenes {
		f.stale[i], saved = true, append(saved, f.visitsIn(i)...)
	}
	defer func() {
		*f = kept
		for _, i := range scenes {
			saved = saved[copy(f.visitsIn(i), saved):]
		}
	}()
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
