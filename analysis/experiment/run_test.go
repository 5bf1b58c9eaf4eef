package experiment

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/wcnsim/wcnsim/analysis/job"
	"github.com/wcnsim/wcnsim/analysis/solver"
	"github.com/wcnsim/wcnsim/data/dataset"
	"github.com/wcnsim/wcnsim/data/scenario"
	"github.com/wcnsim/wcnsim/sim"
)

// trial is a short run of the example "five".
type trial struct {
	scenario *scenario.Scenario
	model    sim.Model
	settings sim.Settings
	Options
}

func newTrial(t testing.TB, overrides ...string) trial {
	t.Helper()
	s, err := scenario.Load("five", append([]string{"slots=40", "rounds=3", "replications=4"}, overrides...)...)
	if err != nil {
		t.Fatal(err)
	}
	tr := trial{scenario: s, settings: s.Settings()}
	if tr.model, tr.Solution, err = s.Prepare(t.Context(), solver.Settings{}); err != nil {
		t.Fatal(err)
	}
	tr.Dir, tr.Record = t.TempDir(), Slots
	return tr
}

func (tr trial) try(ctx context.Context) (*Document, error) {
	_, d, err := Run(ctx, tr.scenario, tr.model, tr.settings, tr.Options)
	return d, err
}

func (tr trial) run(t testing.TB) *Document {
	t.Helper()
	d, err := tr.try(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return d
}

func (tr trial) table(t *testing.T, name string) dataset.Batch {
	t.Helper()
	all, err := dataset.ReadAll(filepath.Join(tr.Dir, name))
	if err != nil {
		t.Fatal(err)
	}
	return all
}

// rows words each row of a table.
func (tr trial) rows(t *testing.T, name string) []string {
	all := tr.table(t, name)
	rows := make([]string, all.Rows())
	for i := range rows {
		for _, c := range all {
			rows[i] += c.Text(i) + " "
		}
	}
	return rows
}

// sums adds up a column for each value of the key column.
func (tr trial) sums(t *testing.T, table, key, column string) map[string]float64 {
	all, sums := tr.table(t, table), map[string]float64{}
	for i := range all.Rows() {
		sums[all.Column(key).Text(i)] += all.Column(column).Float(i)
	}
	return sums
}

func wantClose(t *testing.T, what string, got, want float64) {
	t.Helper()
	if !(math.Abs(got-want) <= 1e-9*max(1, math.Abs(want))) {
		t.Errorf("%s is %v, want %v", what, got, want)
	}
}

func TestTablesAddUpToTheDocument(t *testing.T) {
	tr := newTrial(t)
	d := tr.run(t)
	const slots = 40 * 3 * 4
	for _, u := range d.Users {
		of := func(table, column string) float64 { return tr.sums(t, table, "user", column)[u.ID] }
		wantClose(t, "payoff of "+u.ID, (of("user_rounds", "utility")-of("user_rounds", "paid")+of("user_rounds", "earned"))/slots, u.Payoff)
		wantClose(t, "utility in slots", of("slots", "utility"), of("user_rounds", "utility"))
		wantClose(t, "payoff in user_results", of("user_results", "payoff"), u.Payoff)
	}
	revenue := 0.0
	for k, ap := range d.APs {
		of := func(table, column string) float64 { return tr.sums(t, table, "ap", column)[ap.ID] }
		wantClose(t, "payments at "+ap.ID, of("ap_rounds", "payments")/slots, ap.Payments)
		wantClose(t, "paid in slots", of("slots", "paid")/slots, ap.Payments)
		wantClose(t, "load", of("ap_rounds", "visits")/slots, ap.Load)
		wantClose(t, "expected payments", of("ap_results", "expected_payments"), tr.Solution.Payments[k])
		revenue += of("ap_rounds", "operator_revenue") / slots
	}
	wantClose(t, "revenue in ap_rounds", revenue, d.OperatorRevenue)
	wantClose(t, "revenue in rounds", tr.sums(t, "rounds", "slots", "operator_revenue")["40"]/slots, d.OperatorRevenue)
	for _, name := range []string{"rounds", "ap_rounds"} {
		all := tr.table(t, name)
		for i := range all.Rows() {
			wantClose(t, name+": shares and revenue", all.Column("earned").Float(i)+all.Column("operator_revenue").Float(i), all.Column("payments").Float(i))
		}
	}
	if earned := tr.sums(t, "user_rounds", "membership", "earned"); earned["linus"] != 0 || earned["alien"] != 0 || earned["bill"] <= 0 {
		t.Errorf("earned by membership: %v", earned)
	}
	if stored, err := ReadDocument(tr.Dir); err != nil || !reflect.DeepEqual(stored, d) {
		t.Errorf("result.json holds %+v (%v)", stored, err)
	}
}

func TestNetworkTables(t *testing.T) {
	tr := newTrial(t, "subscribers.s2.bill_probability=0.25")
	tr.Record, tr.Analytic = Summary, true
	tr.run(t)
	for name, want := range map[string][]string{
		"users": {"s1 subscriber s1 2.85  ", "s2 subscriber s2 1.04 0.25 ", "s3 subscriber s3 1.13  ", "a1 alien  0.76  "},
		"aps":   {"s1 s1 2.43 ", "s2 s2 2.55 "},
		"eta":   {"s1 s1 0.34 ", "s1 s2 0.423 ", "s1 s3 0.013 ", "s2 s1 0.301 "},
	} {
		if got := tr.rows(t, name)[:len(want)]; !slices.Equal(got, want) {
			t.Errorf("%s starts %q, want %q", name, got, want)
		}
	}
}

func TestPinnedRunGetsAnalyticValues(t *testing.T) {
	tr := newTrial(t, "subscribers.s1.bill_probability=1", "subscribers.s2.bill_probability=0", "subscribers.s3.bill_probability=1", "slots=2000")
	tr.Record = Rounds
	d := tr.run(t)
	expected := tr.table(t, "results").Column("expected_operator_revenue").Float(0)
	if d.Equilibrium != nil || !(math.Abs(expected-d.OperatorRevenue) < 5**d.OperatorRevenueSE) {
		t.Errorf("expected %v, simulated %v ± %v", expected, d.OperatorRevenue, *d.OperatorRevenueSE)
	}
	tr.Model, tr.Force = solver.MeanField, true
	if tr.run(t); tr.table(t, "results").Column("expected_model").Text(0) != "meanfield" {
		t.Error("the analytic values are not of the model that was asked for")
	}
}

func TestDocumentIsTheSameHoweverItIsRun(t *testing.T) {
	for _, learning := range []string{"none", "experience"} {
		tr := newTrial(t, "learning="+learning, "slots=3000")
		tr.Dir = ""
		want := tr.run(t)
		for workers, record := range []Record{Summary, Rounds, Slots} {
			tr.Dir, tr.Record, tr.settings.Workers = t.TempDir(), record, workers+1
			if got := tr.run(t); !reflect.DeepEqual(got, want) {
				t.Errorf("learning %s, record %s: %+v, want %+v", learning, record, got, want)
			}
		}
	}
}

func TestStreamedDocumentIsPlainJSON(t *testing.T) {
	d := newTrial(t).run(t)
	d.Users = slices.Repeat(d.Users, 500)
	var got strings.Builder
	err := d.WriteJSON(&got)
	if want, _ := json.Marshal(d); err != nil || got.String() != string(want)+"\n" {
		t.Errorf("wrote %d bytes, want %d and a line end (%v)", got.Len(), len(want), err)
	}
}

func TestOneSampleHasNoStandardError(t *testing.T) {
	tr := newTrial(t, "rounds=1", "replications=1")
	if d := tr.run(t); d.OperatorRevenueSE != nil || d.Users[0].PayoffSE != nil || !tr.table(t, "user_results").Column("payoff_se").IsNull(0) {
		t.Errorf("got %+v", d)
	}
}

func TestFilterKeepsExactlyItsRows(t *testing.T) {
	whole, part := newTrial(t), newTrial(t)
	part.settings.SlotFilter = sim.SlotFilter{Every: 7, Users: []int{4, 1}, APs: []int{1}}
	whole.run(t)
	part.run(t)
	want := slices.DeleteFunc(whole.rows(t, "slots"), func(row string) bool {
		var replication, round, slot int
		var user, ap string
		_, err := fmt.Sscan(row, &replication, &round, &slot, &user, &ap)
		return err != nil || slot%7 != 0 || user != "s2" && user != "a2" || ap != "s2"
	})
	if got := part.rows(t, "slots"); len(want) == 0 || !slices.Equal(got, want) {
		t.Errorf("kept %d rows, want %d", len(got), len(want))
	}
}

func TestSizeIsForetold(t *testing.T) {
	tr := newTrial(t, "slots=3000")
	tr.settings.SlotFilter = sim.SlotFilter{Every: 2, APs: []int{0, 1}}
	tr.run(t)
	net, _ := tr.scenario.Network()
	r, err := newRun(tr.scenario, net, tr.settings, Options{Record: Slots})
	if err != nil {
		t.Fatal(err)
	}
	size := 0.0
	parts, _ := filepath.Glob(filepath.Join(tr.Dir, "*", "*.arrow"))
	for _, path := range parts {
		info, _ := os.Stat(path)
		size += float64(info.Size())
	}
	if ratio := 4 * r.replicationBytes() / size; ratio < 0.95 || ratio > 1.05 {
		t.Errorf("foretold %v times the size", ratio)
	}

	huge, said := newTrial(t, "slots=1e9"), ""
	ctx, stop := context.WithCancel(t.Context())
	huge.Warn = func(text string) { said = text; stop() }
	if _, err := huge.try(ctx); !errors.Is(err, context.Canceled) || !strings.Contains(said, "GB") {
		t.Errorf("warning %q, error %v", said, err)
	}
}

func TestManyReplicationsShareFewFiles(t *testing.T) {
	tr := newTrial(t, "slots=1", "rounds=1", "replications=5000")
	tr.run(t)
	if parts, _ := filepath.Glob(filepath.Join(tr.Dir, "rounds", "*")); len(parts) > 100 || tr.table(t, "rounds").Rows() != 5000 {
		t.Errorf("%d parts", len(parts))
	}
}

func TestPrecisionStopsAtTheFirstReplicationThatMeetsIt(t *testing.T) {
	const target = 0.03
	width := func(d *Document) float64 {
		return (d.RevenueInterval.High - d.OperatorRevenue) / d.OperatorRevenue
	}
	tr := newTrial(t)
	tr.Dir, tr.Precision = "", target
	var shares []float64
	tr.Nearing = func(share float64) { shares = append(shares, share) }
	got := tr.run(t)
	if slices.Index(shares, 1) != len(shares)-1 {
		t.Errorf("the work seemed done by these shares: %v", shares)
	}
	if tr.settings.Workers = 3; !reflect.DeepEqual(tr.run(t), got) {
		t.Error("the workers change the result")
	}
	tr.Precision = 0
	for n := 10; n <= got.Replications; n++ {
		tr.settings.Replications = n
		if met := width(tr.run(t)) <= target; met != (n == got.Replications) {
			t.Errorf("it stopped at %d, and at %d met is %v", got.Replications, n, met)
		}
	}
	if got.Replications <= 10 || !got.Precision.Met || tr.run(t).OperatorRevenue != got.OperatorRevenue {
		t.Errorf("got %+v", got)
	}
	tr.settings.Replications, tr.Precision, tr.MaxReplications = 1, 1e-6, 12
	if d := tr.run(t); d.Replications != 12 || d.Precision.Met {
		t.Errorf("out of reach: %d replications, %+v", d.Replications, d.Precision)
	}
}

func BenchmarkRecord(b *testing.B) {
	for _, record := range []Record{Summary, Slots} {
		b.Run(string(record), func(b *testing.B) {
			tr := newTrial(b, "slots=100000")
			for tr.Record, tr.Options.Options = record, (job.Options{Dir: tr.Dir, Force: true}); b.Loop(); {
				tr.run(b)
			}
		})
	}
}
