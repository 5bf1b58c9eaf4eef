package tables

import (
	"math"
	"slices"

	"github.com/wcnsim/wcnsim/agents"
	"github.com/wcnsim/wcnsim/analysis/internal/precision"
	"github.com/wcnsim/wcnsim/data/dataset"
	"github.com/wcnsim/wcnsim/operator/network"
)

// Kinds returns the column that tells subscribers from Aliens.
func Kinds(users, subscribers int) dataset.Column {
	codes := slices.Repeat([]int32{1}, users)
	clear(codes[:subscribers])
	return dataset.Column{Name: "kind", Values: dataset.Coded{Codes: codes, Texts: []string{"subscriber", "alien"}}}
}

// UsersOf returns the table of a network's users.
func UsersOf(net *network.Network) dataset.Batch {
	pinned := Padded(net.Pinned()[:net.Subscribers()], net.Users())
	for u, alpha := range pinned {
		if alpha == agents.Unpinned {
			pinned[u] = math.NaN()
		}
	}
	batch := dataset.Batch{
		UserIDs(net).All("user"), Kinds(net.Users(), net.Subscribers()), APIDs(net).Linked("ap", net.Users(), net.Home),
		{Name: "rho", Unit: UtilityRate, Values: net.Rho()}, {Name: "pinned", Unit: Probability, Values: pinned},
	}
	if cohorts := net.Tables().Population.Cohorts; cohorts != nil {
		batch = append(batch, Optional("cohort", cohorts))
	}
	if plans := net.Tables().Population.Plans; plans != nil {
		batch = append(batch, Optional("plan", plans))
	}
	if net.MayClose() {
		costs := make([]float64, net.Subscribers())
		for u := range costs {
			costs[u] = net.SharingCost(u)
		}
		batch = append(batch, dataset.Column{Name: "sharing_cost", Unit: UtilityRate, Values: Padded(costs, net.Users())})
	}
	return batch
}

// APsOf returns the table of a network's APs. It has the columns of channels and of coordinates only if some AP has one.
func APsOf(net *network.Network) dataset.Batch {
	batch := dataset.Batch{
		APIDs(net).All("ap"), UserIDs(net).Linked("owner", net.APs(), net.Owner), {Name: "price", Unit: MoneyRate, Values: net.Prices()},
	}
	labels := make([]network.Label, net.APs())
	for k := range labels {
		labels[k] = net.Label(k)
	}
	if channels := Optional("channel", Pick(labels, func(l *network.Label) string { return l.Channel })); slices.Contains(channels.Null, false) {
		batch = append(batch, channels)
	}
	for i, name := range []string{"lat", "lon", "x", "y"} {
		values := Pick(labels, func(l *network.Label) float64 { return precision.OrNaN([...]*float64{l.Lat, l.Lon, l.X, l.Y}[i]) })
		if slices.ContainsFunc(values, func(v float64) bool { return !math.IsNaN(v) }) {
			batch = append(batch, dataset.Column{Name: name, Unit: []string{"degrees", "metres"}[i/2], Values: values})
		}
	}
	return batch
}
