package sweep

import (
	"errors"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/wcnsim/wcnsim/analysis/experiment"
	"github.com/wcnsim/wcnsim/analysis/job"
	"github.com/wcnsim/wcnsim/analysis/solver"
	"github.com/wcnsim/wcnsim/data/dataset"
	"github.com/wcnsim/wcnsim/data/scenario"
)

func written(t *testing.T, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "points.csv")
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestTablesOfPointsAsPeopleSaveThem(t *testing.T) {
	for text, keys := range map[string]string{
		"price,revenue_share\n1.5,0.25\n2,0.5\n":                                            "price revenue_share",
		"\ufeffMy points\r\nYear;2026\r\n\r\nPrice (€);Revenue share (%)\r\n1,5;25\r\n2;50": "price revenue_share",
		",price,revenue_share\n0,1.5,0.25\n1,2,0.5\n":                                       "price revenue_share",
		"\"\",\"price\",\"revenue_share\"\n\"1\",1.5,0.25\n\"2\",2,0.5\n":                   "price revenue_share",
		"price revenue_share\n1.5e0 2.5e-1\n2 .5\n":                                         "price revenue_share",
		"point\tprice\trevenue_share\t\n0\t1.5\t25%\t\n\n1\t2\t50%\t\n":                     "price revenue_share",
		"Revenue Share\n1,5\n2\n":                                                           "revenue_share",
		"# price revenue_share\n1.5 0.25\n2 0.5\n":                                          "price revenue_share",
		"label,price\nlow,1.5\nhigh,2\n":                                                    "price",
		",price\n0,1.5\n1,2\n":                                                              "price",
		"prices.1-2,prices.12\n1.5,0.25\n2,0.5\n":                                           "prices.1-2 prices.12",
	} {
		d, err := readPoints(written(t, text))
		if err != nil {
			t.Errorf("%q: %v", text, err)
			continue
		}
		n := len(strings.Fields(keys))
		if got := strings.Fields(keys); d.size != 2 || len(d.axes) != n || d.axes[n-1].Key != got[n-1] || d.axes[0].Key != got[0] ||
			!slices.Equal(d.values(0), []float64{1.5, 0.25}[:n]) || !slices.Equal(d.values(1), []float64{2, 0.5}[:n]) {
			t.Errorf("%q gives %d points, the first of them %s", text, d.size, d.describe(d.values(0)))
		}
	}
}

func TestBadTablesOfPointsAreRefusedByLine(t *testing.T) {
	for text, says := range map[string]string{
		"": "is empty", "1,2\n3,4\n": "no header", "price\n": ":1: the table has no rows", "point\n1\n": ":1: the header names no key",
		"price,gamma\n1,1\n2,\n": ":3: gamma is empty", "price,gamma\n1,high\n1,1\n": `:2: gamma: "high" is not a finite number`,
		"price,Price\n1,1\n": "twice", "price,\n1,2\n": "column 2 has no name", "seed\n9007199254740993\n": ":2: seed: 9007199254740993 would be rounded",
		"price\nNaN\n2\n": `:2: price: "NaN"`, "pryce\n1\n": `nearest known key is "price"`, "slots\n5\n\n5.5\n6\n": ":4: at slots=5.5",
		"subscribers.s1.eta.s1,subscribers.s1.eta.s2\n0.9,0.1\n0.6,0.6\n0.1,0.9\n": ":3: at subscribers.s1.eta.s1=0.6",
	} {
		dir := filepath.Join(t.TempDir(), "out")
		_, err := Run(t.Context(), small(), Options{Options: job.Options{Dir: dir}, Points: written(t, text)})
		_, refused := errors.AsType[dataset.Refusal](err)
		if _, absent := os.Stat(dir); !refused || !strings.Contains(err.Error(), says) || absent == nil {
			t.Errorf("%q: error %v, want a refusal that says %q and no folder", text, err, says)
		}
	}
}

func TestTypedTablesOfPoints(t *testing.T) {
	stored := func(prices ...float64) string {
		path := filepath.Join(t.TempDir(), "points")
		if err := dataset.WriteFile(path, func(out io.Writer) error {
			return dataset.WriteBatch(out, dataset.Batch{{Name: "price", Values: prices}})
		}); err != nil {
			t.Fatal(err)
		}
		return path
	}
	want := []float64{1.0 / 3, 1.234, 1e-7}
	if d, err := readPoints(stored(want...)); err != nil || !slices.Equal(d.axes[0].list, want) {
		t.Errorf("got %+v and %v", d.axes, err)
	}
	for says, path := range map[string]string{`row 2: price: "null"`: stored(1, math.NaN()), "row 3: at price=-1": stored(1, 2, -1), "no rows": stored()} {
		_, err := Run(t.Context(), small(), Options{Options: job.Options{Dir: t.TempDir()}, Points: path})
		if err == nil || !strings.Contains(err.Error(), says) {
			t.Errorf("error %v, want %q", err, says)
		}
	}
}

// The number of users differs between the points, and one point is listed twice.
func TestEachUserAndAPIsAsInItsOwnRun(t *testing.T) {
	base := must(scenario.Load(written(t, `{slots: 50, replications: 3, gamma: 0.2, cohorts: [
		{id: s, kind: subscriber, count: 2, rho: 2, home: 0.4, roaming: 0.4}, {id: a, kind: alien, count: 1, rho: 3, roaming: 0.5}]}`)))
	o := Options{Options: job.Options{Dir: t.TempDir()}, Points: written(t, "price,cohorts.s.count\n2,3\n1,2\n2,3\n"), Method: Both}
	if d := must(Run(t.Context(), base, o)); d.Design != "table" || d.Parameters[1] != (Parameter{"cohorts.s.count", 2, 3, 0}) {
		t.Errorf("got %+v", d)
	}
	users, aps := must(dataset.ReadAll(filepath.Join(o.Dir, userResultsTable))), must(dataset.ReadAll(filepath.Join(o.Dir, apResultsTable)))
	check := func(b dataset.Batch, row int, id string, want map[string]float64) {
		for name, v := range want {
			if got := b.Column(name).Float(row); b[1].Text(row) != id || got != v && !(math.IsNaN(got) && math.IsNaN(v)) {
				t.Errorf("row %d: %s of %s is %v, want %v of %s", row, name, b[1].Text(row), got, v, id)
			}
		}
	}
	userRow, apRow := 0, 0
	for point, overrides := range []string{"price=2 cohorts.s.count=3", "price=1", "price=2 cohorts.s.count=3"} {
		s := must(base.With(strings.Fields(overrides)...))
		solution := must(solver.Search(t.Context(), must(s.Network()), solver.Settings{}))
		_, d, err := experiment.Simulate(t.Context(), s, s.Settings(), experiment.Options{})
		if err != nil {
			t.Fatal(err)
		}
		for u, user := range d.Users {
			check(users, userRow, user.ID, map[string]float64{
				"point": float64(point), "payoff": user.Payoff, "payoff_se": *user.PayoffSE,
				"expected_payoff": solution.Payoff[u], "expected_bill_probability": append(solution.BillProbability, math.NaN())[u],
			})
			userRow++
		}
		for k, ap := range d.APs {
			check(aps, apRow, ap.ID, map[string]float64{"point": float64(point), "price": ap.Price, "load": ap.Load, "payments": ap.Payments, "expected_payments": solution.Payments[k]})
			apRow++
		}
	}
	if users.Rows() != 11 || aps.Rows() != 8 {
		t.Errorf("%d rows of users and %d of APs", users.Rows(), aps.Rows())
	}
}

func TestOnlyTheSamePointsAreResumed(t *testing.T) {
	o := Options{Options: job.Options{Dir: t.TempDir(), Resume: true}, Points: written(t, "price\n1\n2\n"), Method: Solver, Record: Summary}
	must(Run(t.Context(), small(), o))
	if _, err := os.Stat(filepath.Join(o.Dir, userResultsTable)); err == nil {
		t.Error("a summary has the results of each user")
	}
	o.Points = written(t, "Price\r\n1.0\r\n2.0\r\n")
	must(Run(t.Context(), small(), o))
	o.Points = written(t, "price\n1\n3\n")
	if _, err := Run(t.Context(), small(), o); err == nil || !strings.Contains(err.Error(), "--points") {
		t.Errorf("other points gave %v", err)
	}
}
