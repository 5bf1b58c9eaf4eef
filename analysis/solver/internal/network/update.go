package network

import (
	"context"
	"sync"
	"sync/atomic"
)

// minParallelAPs is the fewest APs that are worth a second goroutine.
const minParallelAPs = 4

// Update brings the values up to date with alpha, which is by subscriber. It plays
// only the APs where some guest's α has changed, with one goroutine for each model.
func (n *Network) Update(ctx context.Context, alpha []float64, models []Model) error {
	n.markChanges(alpha)
	n.todo = n.todo[:0]
	for k, stale := range n.stale {
		if stale {
			n.todo = append(n.todo, k)
		}
	}
	clear(n.stale)
	models = models[:min(len(models), 1+len(n.todo)/minParallelAPs)]
	batch := 1 + len(n.todo)/(64*len(models))
	var taken atomic.Int64
	work := func(model Model) {
		var ap AP
		for ctx.Err() == nil {
			from := int(taken.Add(int64(batch))) - batch
			if from >= len(n.todo) {
				return
			}
			n.play(ctx, model, &ap, n.todo[from:min(from+batch, len(n.todo))])
		}
	}
	var group sync.WaitGroup
	for _, model := range models[1:] {
		group.Go(func() { work(model) })
	}
	work(models[0])
	group.Wait()
	return ctx.Err()
}

func (n *Network) play(ctx context.Context, model Model, ap *AP, aps []int) {
	for _, k := range aps {
		if ctx.Err() != nil {
			return
		}
		n.Load(ap, k, n.alpha)
		n.Payments[k] = model.Play(ctx, ap)
		visits := n.visitsAt(k)
		for i := range visits {
			visits[i].value = ap.Guests[i].Value
		}
	}
}

// markChanges takes over alpha, and marks the APs and crowds that it affects.
func (n *Network) markChanges(alpha []float64) {
	for user, a := range alpha {
		if a == n.alpha[user] {
			continue
		}
		n.alpha[user] = a
		if c := n.crowdOf[n.pop.Patterns.Index(user)]; c != nil {
			c.stale = true
			continue
		}
		for _, s := range n.pop.Patterns.Of(user) {
			if int(s.AP) != user {
				n.stale[s.AP] = true
			}
		}
	}
	for _, c := range n.crowds {
		if c.stale {
			c.weigh(n.alpha)
			for _, s := range c.pattern {
				n.stale[s.AP] = true
			}
		}
	}
}
