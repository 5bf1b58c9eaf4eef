package experiment

import (
	"context"
	"io"
	"math"
	"slices"

	"github.com/wcnsim/wcnsim/agents"
	"github.com/wcnsim/wcnsim/analysis/internal/journal"
	"github.com/wcnsim/wcnsim/analysis/internal/precision"
	"github.com/wcnsim/wcnsim/data/dataset"
	"github.com/wcnsim/wcnsim/operator/network"
)

// mostEtaRows is the size (800 MB) above which the table eta waits for Options.Analytic.
// Many users who share one long pattern get there.
const mostEtaRows = 50_000_000

// describes reports whether the folder holds the network and its results. Of shards, only the first does.
func (r *run) describes() bool {
	return (r.Record != Summary || r.Analytic) && r.Shard.Index <= 1 && r.Shard.After == 0
}

// etaRows returns the number of non-zero η.
func (r *run) etaRows() (rows int) {
	for u := range r.net.Users() {
		rows += len(r.net.Patterns().Of(u))
	}
	return rows
}

func (r *run) networkTables() []string {
	if r.Analytic || r.etaRows() <= mostEtaRows {
		return []string{usersTable, apsTable, etaTable}
	}
	return []string{usersTable, apsTable}
}

// writeNetwork stores the users, the APs and η, unless an earlier process has.
func (r *run) writeNetwork(ctx context.Context, j *journal.Journal) error {
	if !r.describes() {
		return nil
	}
	writers := map[string]func(io.Writer) error{
		usersTable: func(out io.Writer) error { return dataset.WriteBatch(out, usersBatch(r.net)) },
		apsTable:   func(out io.Writer) error { return dataset.WriteBatch(out, apsBatch(r.net)) },
		etaTable:   func(out io.Writer) error { return writeEta(ctx, out, r.net) },
	}
	for _, table := range r.networkTables() {
		path := j.Path(table + "/" + dataset.PartName(0))
		if r.Resume && readable(path) {
			continue
		}
		if err := j.Prune(table, nil); err != nil {
			return err
		}
		if err := dataset.WriteFile(path, writers[table]); err != nil {
			return err
		}
	}
	return nil
}

// readable reports whether a file is a whole table.
func readable(path string) bool {
	for _, err := range dataset.Read(path) {
		if err != nil {
			return false
		}
	}
	return true
}

// coded returns the first n ids as a column with the dictionary of all, which
// lets pandas and polars join it with the other tables' as it is.
func coded(ids []string, n int) dataset.Coded {
	codes := make([]int32, n)
	for i := range codes {
		codes[i] = int32(i)
	}
	return dataset.Coded{Codes: codes, Texts: ids}
}

func userColumn(ids []string) dataset.Column {
	return dataset.Column{Name: "user", Values: coded(ids, len(ids))}
}

func apColumn(ids []string) dataset.Column {
	return dataset.Column{Name: "ap", Values: coded(ids, len(ids))}
}

func kindColumn(users, subscribers int) dataset.Column {
	codes := slices.Repeat([]int32{1}, users)
	clear(codes[:subscribers])
	return dataset.Column{Name: "kind", Values: dataset.Coded{Codes: codes, Texts: []string{"subscriber", "alien"}}}
}

// padded returns values by subscriber as a column by user, with null for the Aliens.
func padded(values []float64, users int) []float64 {
	return slices.Concat(values, slices.Repeat([]float64{math.NaN()}, users-len(values)))
}

// linked returns a column whose i-th row names ids[to(i)], or is null where that is network.None.
func linked(name string, ids []string, rows int, to func(int) int) dataset.Column {
	codes, null := make([]int32, rows), make([]bool, rows)
	for i := range codes {
		codes[i], null[i] = int32(max(to(i), 0)), to(i) == network.None
	}
	return dataset.Column{Name: name, Values: dataset.Coded{Codes: codes, Texts: ids}, Null: null}
}

// optional returns a column of texts, with null for the empty ones.
func optional(name string, texts []string) dataset.Column {
	return dataset.Column{Name: name, Values: texts, Null: pick(texts, func(text *string) bool { return *text == "" })}
}

func usersBatch(net *network.Network) dataset.Batch {
	pinned := padded(net.Pinned()[:net.Subscribers()], net.Users())
	for u, alpha := range pinned {
		if alpha == agents.Unpinned {
			pinned[u] = math.NaN()
		}
	}
	batch := dataset.Batch{
		userColumn(net.UserIDs()), kindColumn(net.Users(), net.Subscribers()), linked("ap", net.APIDs(), net.Users(), net.Home),
		{Name: "rho", Unit: utilityRate, Values: net.Rho()}, {Name: "pinned", Unit: probability, Values: pinned},
	}
	if cohorts := net.Tables().Population.Cohorts; cohorts != nil {
		batch = append(batch, optional("cohort", cohorts))
	}
	if plans := net.Tables().Population.Plans; plans != nil {
		batch = append(batch, optional("plan", plans))
	}
	if net.MayClose() {
		costs := make([]float64, net.Subscribers())
		for u := range costs {
			costs[u] = net.SharingCost(u)
		}
		batch = append(batch, dataset.Column{Name: "sharing_cost", Unit: utilityRate, Values: padded(costs, net.Users())})
	}
	return batch
}

// apsBatch has the columns of channels and of coordinates only if some AP has one.
func apsBatch(net *network.Network) dataset.Batch {
	batch := dataset.Batch{
		apColumn(net.APIDs()), linked("owner", net.UserIDs(), net.APs(), net.Owner), {Name: "price", Unit: moneyRate, Values: net.Prices()},
	}
	labels := make([]network.Label, net.APs())
	for k := range labels {
		labels[k] = net.Label(k)
	}
	if channels := optional("channel", pick(labels, func(l *network.Label) string { return l.Channel })); slices.Contains(channels.Null, false) {
		batch = append(batch, channels)
	}
	for i, name := range []string{"lat", "lon", "x", "y"} {
		values := pick(labels, func(l *network.Label) float64 { return precision.OrNaN([...]*float64{l.Lat, l.Lon, l.X, l.Y}[i]) })
		if slices.ContainsFunc(values, func(v float64) bool { return !math.IsNaN(v) }) {
			batch = append(batch, dataset.Column{Name: name, Unit: []string{"degrees", "metres"}[i/2], Values: values})
		}
	}
	return batch
}

func writeEta(ctx context.Context, out io.Writer, net *network.Network) error {
	var t journal.Table
	var user, ap []int32
	var eta []float64
	journal.BindCoded(&t, "user", net.UserIDs(), &user)
	journal.BindCoded(&t, "ap", net.APIDs(), &ap)
	journal.Bind(&t, "probability", probability, &eta)
	w := dataset.NewWriter(out)
	for u := range net.Users() {
		if len(eta) >= journal.BatchRows {
			if err := ctx.Err(); err != nil {
				return err
			}
			if err := w.Write(t.Batch()); err != nil {
				return err
			}
			t.Reset()
		}
		for _, share := range net.Patterns().Of(u) {
			user, ap, eta = append(user, int32(u)), append(ap, share.AP), append(eta, share.Probability)
		}
	}
	if err := w.Write(t.Batch()); err != nil {
		return err
	}
	return w.Close()
}
