package view

import (
	"cmp"
	"fmt"

	"github.com/wcnsim/wcnsim/analysis/internal/atlas"
	"github.com/wcnsim/wcnsim/operator/network"
)

// plan is a row of the network's table of plans.
type plan struct {
	Name  string  `json:"name"`
	Opens bool    `json:"opens"`
	Pays  bool    `json:"pays"`
	Share float64 `json:"share"`
	Fee   float64 `json:"fee"`
}

type users struct {
	IDs     []string `json:"ids"`
	Rho     reals    `json:"rho"`
	Home    wholes   `json:"home"`  // 1 + his own AP, or 0
	Added   wholes   `json:"added"` // 1 for an owner whom an import added
	Cohorts []string `json:"cohorts,omitempty"`
}

type aps struct {
	IDs      []string `json:"ids"`
	Channels []string `json:"channels,omitempty"`
	Prices   []reals  `json:"prices"` // by band of hours

	// The map, around the first AP so that coordinates in the millions keep their metres.
	X       reals   `json:"x"`
	Y       reals   `json:"y"`
	Metres  bool    `json:"metres"`
	Spacing float64 `json:"spacing"`
}

// describe enters what stays the same throughout the run.
func (w *show) describe() {
	p, net := &w.page, w.net
	p.Replication, p.Slots = w.settings.FirstReplication, w.settings.Slots
	p.Learning = w.stage.Memberships.Learning != nil && !net.AllPinned()
	for _, row := range net.Plans() {
		p.Plans = append(p.Plans, plan{Name: row.Name, Opens: row.Opens > 0, Pays: row.Pays > 0, Share: row.Share, Fee: row.Fee})
	}
	p.Users = users{IDs: net.UserIDs(), Cohorts: net.Tables().Population.Cohorts}
	p.MayClose, p.Users.Added = net.MayClose(), make(wholes, net.Users())
	p.Users.Rho.add(1, net.Rho()...)
	for u := range net.Users() {
		p.Users.Home = append(p.Users.Home, int32(net.Home(u)-network.None))
		if net.Added(u) {
			p.Users.Added[u] = 1
		}
	}
	m := atlas.Of(net)
	p.APs = aps{IDs: net.APIDs(), Prices: make([]reals, len(net.Bands())), Metres: m.Metres, Spacing: m.Spacing}
	for band, prices := range net.Bands() {
		p.APs.Prices[band].add(1, prices...)
	}
	channels := make([]string, net.APs())
	for k, point := range m.Points {
		p.APs.X.add(1, point.X-m.Points[0].X)
		p.APs.Y.add(1, point.Y-m.Points[0].Y)
		channels[k] = net.Site(k).ChannelName
	}
	if cmp.Or(channels...) != "" {
		p.APs.Channels = channels
	}
	p.Notes = append(append(p.Notes, w.howPlansAreChosen()), m.Notes...)
	if added := net.AddedOwners(); added > 0 {
		p.Cautions = append(p.Cautions, fmt.Sprintf("The import added %s of the subscribers, so that every AP has an owner. They are no real people, but are counted here.", count(added)))
	}
}

func (w *show) howPlansAreChosen() string {
	switch {
	case w.net.AllPinned():
		return "The scenario fixes the plans, or their odds."
	case w.stage.Memberships.Learning != nil:
		return "Users learn their plans from round to round."
	case w.stage.Drawn():
		return "Plans are drawn anew for each round, with the odds that were solved or given."
	}
	return "Plans are as they were solved or given, and the same in every round."
}
