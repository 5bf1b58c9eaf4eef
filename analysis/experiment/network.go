package experiment

import (
	"context"
	"io"
	"math"
	"slices"

	"github.com/wcnsim/wcnsim/agents"
	"github.com/wcnsim/wcnsim/analysis/internal/journal"
	"github.com/wcnsim/wcnsim/data/dataset"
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
	for u := range r.model.Population.Users() {
		rows += len(r.model.Population.Patterns.Of(u))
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
	pop := r.model.Population
	writers := map[string]func(io.Writer) error{
		usersTable: func(out io.Writer) error { return dataset.WriteBatch(out, usersBatch(pop)) },
		apsTable: func(out io.Writer) error {
			return dataset.WriteBatch(out, dataset.Batch{
				apColumn(pop.APs), {Name: "owner", Values: coded(pop.IDs, pop.Subscribers())},
				{Name: "price", Unit: moneyRate, Values: r.model.Tariff.Prices},
			})
		},
		etaTable: func(out io.Writer) error { return writeEta(ctx, out, pop) },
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

func usersBatch(pop *agents.Population) dataset.Batch {
	users, subscribers := pop.Users(), pop.Subscribers()
	home, homeless := coded(pop.APs, users), make([]bool, users)
	pinned := padded(pop.Pinned, users)
	for u := range users {
		if u >= subscribers {
			home.Codes[u], homeless[u] = 0, true
		} else if pinned[u] == agents.Unpinned {
			pinned[u] = math.NaN()
		}
	}
	return dataset.Batch{
		userColumn(pop.IDs), kindColumn(users, subscribers), {Name: "ap", Values: home, Null: homeless},
		{Name: "rho", Unit: utilityRate, Values: pop.Rho}, {Name: "pinned", Unit: probability, Values: pinned},
	}
}

func writeEta(ctx context.Context, out io.Writer, pop *agents.Population) error {
	var t journal.Table
	var user, ap []int32
	var eta []float64
	journal.BindCoded(&t, "user", pop.IDs, &user)
	journal.BindCoded(&t, "ap", pop.APs, &ap)
	journal.Bind(&t, "probability", probability, &eta)
	w := dataset.NewWriter(out)
	for u := range pop.Users() {
		if len(eta) >= journal.BatchRows {
			if err := ctx.Err(); err != nil {
				return err
			}
			if err := w.Write(t.Batch()); err != nil {
				return err
			}
			t.Reset()
		}
		for _, share := range pop.Patterns.Of(u) {
			user, ap, eta = append(user, int32(u)), append(ap, share.AP), append(eta, share.Probability)
		}
	}
	if err := w.Write(t.Batch()); err != nil {
		return err
	}
	return w.Close()
}
