package experiment

import (
	"context"
	"slices"

	"github.com/wcnsim/wcnsim/analysis/internal/stage"
	"github.com/wcnsim/wcnsim/data/dataset"
	"github.com/wcnsim/wcnsim/data/progress"
	"github.com/wcnsim/wcnsim/data/scenario"
	"github.com/wcnsim/wcnsim/mobility/trace"
	"github.com/wcnsim/wcnsim/sim"
)

// Run is [Simulate] for a model of the scenario whose memberships the caller has set.
//
// Deprecated: Use Simulate.
func Run(ctx context.Context, s *scenario.Scenario, m sim.Model, settings sim.Settings, o Options) (*sim.Result, *Document, error) {
	modelled := *s
	modelled.Population, modelled.Tariff, modelled.Channel, modelled.Movement = m.Population, m.Tariff, m.Channel, m.Movement
	modelled.Offer = m.Offer
	net, err := modelled.Network()
	if err != nil {
		return nil, nil, dataset.Refusal(err.Error())
	}
	r, err := newRun(s, net, settings, o)
	if err != nil {
		return nil, nil, err
	}
	return r.play(ctx, &stage.Stage{Net: net, Memberships: sim.Memberships{Profile: m.BillProbability, Learning: m.Learning}, Solution: o.Solution})
}

// watch joins the Watch of the settings with their Progress.
func (r *run) watch() progress.Func {
	watch := r.settings.Watch
	if told := r.settings.Progress; told != nil {
		watch = watch.And(progress.Steps(func(slots int64) { told(int(slots)) }))
	}
	r.settings.Progress = nil
	return watch
}

// upgrade adds what release 0.1.0 did not write. All its APs were subscribers', in their order.
func (d *Document) upgrade() {
	if d.ByCohort == nil {
		d.Members, d.Coverage = float64(len(d.Subscribers())), 1
		if d.Equilibrium != nil {
			d.Equilibrium.Members, d.Equilibrium.Coverage = d.Members, 1
		}
		defer d.sumWelfare() // once the added owners are known
	}
	if len(d.APs) == 0 || len(d.APs) > len(d.Users) || d.APs[0].Owner != nil ||
		slices.ContainsFunc(d.Users[:len(d.APs)], func(u User) bool { return u.Membership == nil }) {
		return
	}
	for k := range d.APs {
		d.APs[k].Owner, d.Users[k].Added = new(d.Users[k].ID), trace.NamesAddedOwner(d.Users[k].ID, d.APs[k].ID)
	}
	d.sumApart()
}
