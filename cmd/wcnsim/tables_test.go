package main

import (
	"fmt"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/wcnsim/wcnsim/data/dataset"
)

func tablesRead(t *testing.T, dir, table string) dataset.Batch {
	t.Helper()
	batch, err := dataset.ReadAll(filepath.Join(dir, table))
	if err != nil {
		t.Fatal(err)
	}
	return batch
}

func TestIntegerIDsComeBackInEveryTable(t *testing.T) {
	t.Chdir(t.TempDir())
	runPut(t, ".", "scenario.yaml", `
ids: integer
slots: 20
aps: [{id: -5}]
subscribers: [{id: 18446744073709551615, ap: 3, rho: 1, eta: {3: 0.5, 4: 0.25}}, {id: 7, ap: 4, rho: 1, eta: {3: 0.5, -5: 0.25}}]
aliens: [{id: 0, rho: 2, eta: {4: 0.5}}]`)
	want := map[string][]any{"user": {uint64(1<<64 - 1), uint64(7), uint64(0)}, "ap": {int64(3), int64(4), int64(-5)}}
	want["owner"] = want["user"]
	for i, command := range []string{
		"run . --shard=1/1", "merge 0", "run . --record=slots --record-users=7", "solve .", "diff . . --set-b=price=2", "diff 1 2",
		"sweep . --vary=price=1,2 --method=both --record=users", "export 2",
	} {
		dir, columns := fmt.Sprint(i), 0
		mustRun(t, append(strings.Fields(command), "--out", dir)...)
		m, _ := dataset.ReadManifest(dir)
		for _, table := range slices.Concat(m.Tables, slices.DeleteFunc(m.Files, func(name string) bool { return filepath.Ext(name) != ".parquet" })) {
			for _, c := range tablesRead(t, dir, table) {
				for row := 0; want[c.Name] != nil && row < c.Len(); row++ {
					if id := reflect.ValueOf(c.Values).Index(row).Interface(); !c.IsNull(row) && !slices.Contains(want[c.Name], id) {
						t.Fatalf("%s: %s.%s has the %T %v", command, table, c.Name, id, id)
					}
					columns++
				}
			}
		}
		if columns == 0 {
			t.Errorf("%s stored no id", command)
		}
	}
	mustRun(t, "report", "2")
}

// tablesWantSame fails unless a table has a row for each object, and each of the named columns holds the field of that name.
func tablesWantSame(t *testing.T, dir, table string, objects any, names string) {
	t.Helper()
	batch, list := tablesRead(t, dir, table), objects.([]any)
	if batch.Rows() != len(list) {
		t.Fatalf("%s has %d rows, not %d", table, batch.Rows(), len(list))
	}
	for _, name := range strings.Fields(names) {
		column, path, renamed := strings.Cut(name, "=")
		if !renamed {
			path = column
		}
		for row, want := range list {
			for _, key := range strings.Split(path, ".") {
				want = want.(map[string]any)[key]
			}
			c := batch.Column(column)
			if c.Values == nil || c.IsNull(row) != (want == nil) || want != nil && c.Float(row) != want && c.Text(row) != fmt.Sprint(want) {
				t.Errorf("%s.%s is %v, and row %d of the JSON has %v", table, column, c.Values, row, want)
			}
		}
	}
}

func TestTablesHoldWhatTheJSONDoes(t *testing.T) {
	t.Chdir(t.TempDir())
	var d map[string]any
	mustRun(t, strings.Fields("solve five --set joining.fee=0.1 --set pass_price=0.5 --json --out solve")...).decode(t, &d)
	tablesWantSame(t, "solve", "results", []any{d}, "operator_revenue total_payoff welfare model converged regret fee_revenue members coverage")
	tablesWantSame(t, "solve", "user_results", d["users"], "user=id kind payoff bill_probability payoff_linus payoff_bill home_probability home_threshold "+
		"linus_probability=plan_probability.linus pass_probability=plan_probability.pass payoff_out=plan_payoff.out payoff_pass=plan_payoff.pass")
	tablesWantSame(t, "solve", "ap_results", d["aps"], "ap=id price payments")
	tablesWantSame(t, "solve", "aps", d["aps"], "ap=id owner price")
	mustRun(t, strings.Fields("solve five --set joining.fee=0.1 --set pass_price=0.5 --memberships solve/user_results")...)
	wcnsim(t, "solve", "five", "--out", "solve").wantBadInput(t, "--force")
	wcnsim(t, "diff", "solve", "five").wantBadInput(t, "output of wcnsim solve")

	mustRun(t, strings.Fields("diff five five --set-b prices.s1=0.2 --rounds 4 --slots 50 --json --out diff")...).decode(t, &d)
	tablesWantSame(t, "diff", "results", []any{d["operator_revenue"], d["total_payoff"], d["welfare"]}, "a b difference low high verdict")
	tablesWantSame(t, "diff", "user_results", d["users"], "user=id cohort a b difference low high verdict plan_a plan_b bill_probability_a bill_probability_b")

	mustRun(t, strings.Fields("trace compare campus --replications 2 --model meanfield --json --out compare")...).decode(t, &d)
	tablesWantSame(t, "compare", "results", d["models"], "movement=name operator_revenue operator_revenue_se revenue_gap total_payoff total_payoff_gap mean_crowd alone")
	for table, c := range map[string]struct{ ids, id, value string }{"user_results": {"users", "user", "payoff"}, "ap_results": {"aps", "ap", "payments"}} {
		var rows []any
		for _, model := range d["models"].([]any) {
			for i, value := range model.(map[string]any)[c.value].([]any) {
				rows = append(rows, map[string]any{"model": model, c.id: d[c.ids].([]any)[i], c.value: value})
			}
		}
		tablesWantSame(t, "compare", table, rows, "movement=model.name "+c.id+" "+c.value)
	}
}
