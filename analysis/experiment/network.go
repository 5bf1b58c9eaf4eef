package experiment

import (
	"context"
	"io"

	"github.com/wcnsim/wcnsim/analysis/internal/journal"
	"github.com/wcnsim/wcnsim/analysis/internal/tables"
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
		rows += r.net.Patterns().Len(u)
	}
	return rows
}

func (r *run) networkTables() []string {
	if r.Analytic || r.etaRows() <= mostEtaRows {
		return []string{tables.Users, tables.APs, etaTable}
	}
	return []string{tables.Users, tables.APs}
}

// writeNetwork stores the users, the APs and η, unless an earlier process has.
func (r *run) writeNetwork(ctx context.Context, j *journal.Journal) error {
	if !r.describes() {
		return nil
	}
	writers := map[string]func(io.Writer) error{
		tables.Users: func(out io.Writer) error { return dataset.WriteBatch(out, tables.UsersOf(r.net)) },
		tables.APs:   func(out io.Writer) error { return dataset.WriteBatch(out, tables.APsOf(r.net)) },
		etaTable:     func(out io.Writer) error { return writeEta(ctx, out, r.net) },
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

func writeEta(ctx context.Context, out io.Writer, net *network.Network) error {
	var t journal.Table
	var user, ap []int32
	var eta []float64
	journal.BindIDs(&t, "user", tables.UserIDs(net), &user)
	journal.BindIDs(&t, "ap", tables.APIDs(net), &ap)
	journal.Bind(&t, "probability", tables.Probability, &eta)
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
