package scene

import (
	"context"
	"sync"
	"sync/atomic"

	"github.com/wcnsim/wcnsim/operator/network"
)

// minParallel is the fewest scenes that are worth a second goroutine.
const minParallel = 4

// Update brings the values up to date with a profile. It plays only the scenes in which
// some guest's plan has changed, with one goroutine for each model.
func (f *Field) Update(ctx context.Context, profile []float64, models []Model) error {
	f.markChanges(profile)
	return f.playStale(ctx, models)
}

func (f *Field) playStale(ctx context.Context, models []Model) error {
	f.todo = f.todo[:0]
	for k, stale := range f.stale {
		if stale {
			f.todo = append(f.todo, k)
		}
	}
	clear(f.stale)
	models = models[:min(len(models), 1+len(f.todo)/minParallel)]
	batch := 1 + len(f.todo)/(64*len(models))
	var taken atomic.Int64
	work := func(model Model) {
		var s Scene
		for ctx.Err() == nil {
			from := int(taken.Add(int64(batch))) - batch
			if from >= len(f.todo) {
				return
			}
			f.play(ctx, model, &s, f.todo[from:min(from+batch, len(f.todo))])
		}
	}
	var group sync.WaitGroup
	for _, model := range models[1:] {
		group.Go(func() { work(model) })
	}
	work(models[0])
	group.Wait()
	clear(f.Payments)
	for _, p := range f.places {
		f.Payments[p.ap] += p.weight * p.payments
	}
	return ctx.Err()
}

func (f *Field) play(ctx context.Context, model Model, s *Scene, scenes []int) {
	for _, i := range scenes {
		if ctx.Err() != nil {
			return
		}
		f.Load(s, i)
		f.places[i].payments = model.Play(ctx, s)
		visits := f.visitsIn(i)
		for j := range visits {
			visits[j].value = s.Guests[j].Value
		}
	}
}

// markChanges takes over a profile, and marks the scenes and crowds that it affects.
func (f *Field) markChanges(profile []float64) {
	patterns := f.net.Patterns()
	for user := range f.net.Choosers() {
		terms := f.net.Terms(user, profile)
		if home := f.net.Home(user); home != network.None {
			f.Open[home] = terms.Opens // an owner is never his own guest, so no scene changes with that
		}
		pays := terms.Pays
		if pays == f.pays[user] {
			continue
		}
		f.pays[user] = pays
		if c := f.crowdOf[patterns.Index(user)]; c != nil {
			c.stale = true
			continue
		}
		if f.scenesOf == nil {
			f.eachLevel(patterns.Of(user), f.net.Home(user), func(scene int, _ float64) { f.stale[scene] = true })
			continue
		}
		for _, scene := range f.scenesOf[user] {
			f.stale[scene] = true
		}
	}
	for _, c := range f.crowds {
		if c.stale {
			c.weigh(f.pays)
			for _, v := range c.visits {
				f.stale[v.scene] = true
			}
		}
	}
}

// Reprice takes over a network that differs from the Field's in its tariff alone. The next Update plays the scenes whose price has changed.
func (f *Field) Reprice(net *network.Network) {
	old := f.net.Bands()
	f.net = net
	for i, p := range f.places {
		f.stale[i] = f.stale[i] || f.price(i) != old[p.band][p.ap]
	}
	for _, c := range f.crowds {
		for _, v := range c.visits {
			v.price = f.price(v.scene)
		}
	}
}
