package report

import (
	"errors"
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"pgregory.net/rapid"

	"github.com/wcnsim/wcnsim/analysis/internal/figure"
	"github.com/wcnsim/wcnsim/data/dataset"
	_ "github.com/wcnsim/wcnsim/data/testdata/seeded"
)

// Quantiles 0.975 of Student's law, by degrees of freedom, from the usual table.
const t1, t2, t9 = 12.7062, 4.30265, 2.26216

// folder writes a folder whose content is tables (as a Batch) and files (as text).
func folder(t *testing.T, command string, complete bool, content map[string]any) string {
	t.Helper()
	f, err := dataset.Create(t.TempDir(), dataset.Manifest{Command: command}, false)
	if err != nil {
		t.Fatal(err)
	}
	defer f.Close()
	for name, c := range content {
		if table, ok := c.(dataset.Batch); ok {
			err = errors.Join(err, f.WriteTable(name, table))
		} else {
			err = errors.Join(err, f.WriteFile(name, func(out io.Writer) error {
				_, err := io.WriteString(out, c.(string))
				return err
			}))
		}
	}
	if complete {
		err = errors.Join(err, f.Finish())
	}
	if err != nil {
		t.Fatal(err)
	}
	return f.Dir
}

// columns makes a table from names that alternate with their values.
func columns(pairs ...any) (b dataset.Batch) {
	for pair := range slices.Chunk(pairs, 2) {
		b = append(b, dataset.Column{Name: pair[0].(string), Values: pair[1]})
	}
	return b
}

// shown returns the page of a folder, and its figures by name.
func shown(t *testing.T, dir string) (string, map[string]*figure.Figure) {
	t.Helper()
	m, err := dataset.ReadManifest(dir)
	if err != nil {
		t.Fatal(err)
	}
	p, err := (&source{dir: dir, manifest: m}).page(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	figures := map[string]*figure.Figure{}
	for _, s := range p.Sections {
		for _, f := range s.Figures {
			figures[f.Name] = f
		}
	}
	html, err := p.html()
	if err != nil {
		t.Fatal(err)
	}
	return string(html), figures
}

func near(t *testing.T, what string, got []float64, want ...float64) {
	t.Helper()
	if !floats.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-4 || math.IsNaN(a) && math.IsNaN(b) }) {
		t.Errorf("%s are %v, want %v", what, got, want)
	}
}

type list = []float64

func rounds(replication, round, revenue list) dataset.Batch {
	slots := slices.Repeat(list{10}, len(round))
	return columns("replication", replication, "round", round, "slots", slots, "operator_revenue", revenue, "bills", round)
}

const result = `{"format_version": 1, "slots": 10, "rounds": 2, "replications": 2, "samples": 10,
	"operator_revenue": 3, "operator_revenue_se": 0.5, "crowds": [0, 2, 0, 2],
	"users": [{"id": "s", "payoff": 4, "payoff_se": 1, "bill_probability": 0.5}, {"id": "a", "payoff": 7, "payoff_se": null}],
	"aps": [{"id": "s", "payments": 2, "payments_se": 0.1, "load": 8}]}`

func TestRunShowsItsNumbers(t *testing.T) {
	nan := math.NaN()
	html, figures := shown(t, folder(t, "run", true, map[string]any{
		"result.json":  result,
		"rounds":       rounds(list{0, 0, 1, 1}, list{0, 1, 0, 1}, list{10, 40, 30, 40}),
		"user_results": columns("expected_payoff", list{5, 6.5}, "expected_bill_probability", list{0.25, nan}),
	}))
	if !strings.Contains(html, "<dd>3</dd><dd>± 1.1 (95%)</dd>") {
		t.Error("the headline is not the revenue with its interval")
	}
	byRound := figures["revenue-by-round"].Series[0]
	near(t, "revenues", byRound.Y, 2, 4)
	near(t, "their upper ends", byRound.High, 2+t1, 4)
	difference := figures["payoffs-difference"].Series[0]
	near(t, "differences", difference.Y, -1, 0.5)
	near(t, "their lower ends", difference.Low, -1-t9, nan)
	near(t, "shares of the crowds", figures["crowds"].Series[0].Y, 25, 0, 75)
	near(t, "expected Bills", list{figures["bills-by-round"].Guides[0].Value}, 0.25)
}

func TestSingleRoundsAreShownByReplication(t *testing.T) {
	_, figures := shown(t, folder(t, "validate", false, map[string]any{"rounds": rounds(list{5, 6, 7}, list{0, 0, 0}, list{10, 30, 80})}))
	series := figures["revenue-by-replication"].Series
	near(t, "replications", series[0].X, 5, 6, 7)
	near(t, "revenues", series[0].Y, 1, 3, 8)
	near(t, "means so far", series[1].Y, 1, 2, 4)
}

func TestManyRoundsAreAveragedInBlocks(t *testing.T) {
	round := indices(2 * maxSteps)
	_, figures := shown(t, folder(t, "run", false, map[string]any{"rounds": rounds(make(list, len(round)), round, round)}))
	f := figures["revenue-by-round"]
	near(t, "the first blocks", f.Series[0].Y[:3], 0.05, 0.25, 0.45)
	if len(f.Series[0].Y) != maxSteps || !strings.Contains(f.Caption, "block of 2 rounds") {
		t.Errorf("%d points, with the caption %q", len(f.Series[0].Y), f.Caption)
	}
}

func TestMomentsMatchTwoPasses(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		values := rapid.SliceOfN(rapid.Float64Range(1e3, 2e3), 2, 50).Draw(t, "values")
		var m moments
		for _, v := range values {
			m.add(v)
		}
		mean, sd := stat.MeanStdDev(values, nil)
		if se := stat.StdErr(sd, float64(len(values))); !floats.EqualApprox(list{m.mean, m.se()}, list{mean, se}, 1e-9) {
			t.Fatalf("%v ± %v, want %v ± %v", m.mean, m.se(), mean, se)
		}
	})
}

func TestUnfinishedSweepShowsItsPoints(t *testing.T) {
	revenue, nan := list{1, 2, 3, 9, 5}, math.NaN()
	html, figures := shown(t, folder(t, "sweep", false, map[string]any{"points": columns(
		"point", indices(5), "share", list{0.5, 0.5, 0.5, 0.2, 0.2}, "price", list{3, 1, 2, 3, 1},
		"operator_revenue", revenue, "operator_revenue_se", list{1, 1, 1, 1, 1}, "total_payoff", revenue, "bill_share", revenue,
		"samples", list{3, 3, 3, 3, 3}, "converged", []bool{true, false, true, true, true},
	)}))
	for _, want := range []string{"Incomplete.", "No equilibrium</strong> at 1 point", "<dt>At share</dt><dd>0.2</dd>"} {
		if !strings.Contains(html, want) {
			t.Errorf("the page lacks %q", want)
		}
	}
	lines := figures["revenue"].Series
	near(t, "revenues at the share 0.2", lines[0].Y, 5, 9)
	near(t, "revenues at the share 0.5", lines[1].Y, 2, 3, 1)
	near(t, "their upper ends", lines[1].High, 2+t2, 3+t2, 1+t2)
	near(t, "cells", slices.Concat(figures["revenue-map"].Heat.Z...), 5, nan, 9, 2, 3, 1)
}

func TestUnstartedWorkStillGetsAPage(t *testing.T) {
	for _, command := range []string{"run", "validate", "sweep", "price", "trace compare"} {
		if html, figures := shown(t, folder(t, command, false, nil)); !strings.Contains(html, "Incomplete.") || len(figures) > 0 {
			t.Errorf("%s: %d figures, or no notice", command, len(figures))
		}
	}
}

func TestPricingShowsItsNumbers(t *testing.T) {
	html, figures := shown(t, folder(t, "price", true, map[string]any{"pricing.json": `{"format_version": 1, "converged": true,
		"curve": [{"groups": 1, "operator_revenue": 4, "prices": [1]}, {"groups": 2, "operator_revenue": 5, "gain": 0.25, "prices": [1, 3]}],
		"aps": [{"id": "a", "group": 1, "price": 3, "payments": 8, "popularity": 1, "guest_rho": 2}, {"id": "b", "group": 0, "price": 1},
			{"id": "c", "group": 1, "price": 3, "popularity": 3, "guest_rho": 6}],
		"check": {"confidence": 0.95, "operator_revenue": {"single": 4, "best": 4.8, "best_se": 0.1, "difference": 0.8, "low": 0.4, "high": 1.2}}}`}))
	for _, want := range []string{"<dd>+25%</dd>", "<dd>+20%</dd><dd>+10% to +30% (95%)</dd>", "it earns 4.8 (95% interval 4.6 to 5)", "Operator 62.5%"} {
		if !strings.Contains(strings.ReplaceAll(html, "&#43;", "+"), want) {
			t.Errorf("the page lacks %q", want)
		}
	}
	near(t, "revenues", figures["revenue-by-groups"].Series[0].Y, 4, 5)
	if dear := figures["groups"].Series[1]; dear.Name != "group 1 at 3" || !slices.Equal(dear.IDs, []string{"a", "c"}) {
		t.Errorf("the second group is %+v", dear)
	}
}

func TestComparisonShowsItsNumbers(t *testing.T) {
	html, figures := shown(t, folder(t, "trace compare", true, map[string]any{"comparison.json": `{"format_version": 1,
		"replications": 3, "users": ["s"], "aps": ["s"], "revenue_interval": {"low": 1, "high": 4}, "models": [
		{"name": "replay", "operator_revenue": 2, "payoff": [1], "payments": [2], "advantage": [3], "switches": [{"id": "s", "to": "bill", "gain": 3}]},
		{"name": "sticky", "operator_revenue": 5, "operator_revenue_se": 1, "payoff": [0], "payments": [0], "advantage": [0]},
		{"name": "analytic", "operator_revenue": 6, "payoff": [4], "payments": [5], "advantage": [-6]}]}`}))
	if !strings.Contains(html, `<td>s</td><td>Bill</td><td class="n">3</td>`) {
		t.Error("the page does not say who would switch")
	}
	near(t, "upper ends of the revenues", figures["revenue-by-model"].Series[0].High, 4, 5+t2, 6)
	advantage := figures["advantage"].Series[0]
	near(t, "advantages", slices.Concat(advantage.X, advantage.Y), 3, -6)
}

func TestDamagedFoldersAreRefused(t *testing.T) {
	const empty, newer = `{"format_version": 1}`, `{"format_version": 99}`
	for _, c := range []struct {
		command string
		content map[string]any
		says    string
	}{
		{"run", nil, "result.json"},
		{"run", map[string]any{"result.json": result[:50]}, "damaged"},
		{"run", map[string]any{"result.json": empty}, "damaged"},
		{"run", map[string]any{"result.json": newer}, "newer wcnsim"},
		{"run", map[string]any{"result.json": result, "users": columns("rho", list{1}, "pinned", list{1})}, "1 rows, not 2"},
		{"run", map[string]any{"result.json": result, "rounds": rounds(list{0}, list{math.NaN()}, list{1})}, "damaged"},
		{"run", map[string]any{"result.json": result, "rounds": columns("round", list{0})}, "no column"},
		{"validate", map[string]any{"validation.json": empty}, "damaged"},
		{"price", map[string]any{"pricing.json": `{"curve": [{"prices": [1]}], "aps": [{"group": 1}]}`}, "damaged"},
		{"trace compare", map[string]any{"comparison.json": `{"users": ["u"], "models": [{}, {}]}`}, "damaged"},
		{"sweep", map[string]any{"sweep.json": newer}, "newer wcnsim"},
		{"sweep", map[string]any{"sweep.json": empty, "points": columns("point", list{0})}, "damaged"},
		{"reproduce", nil, "report takes"},
	} {
		_, err := Write(t.Context(), folder(t, c.command, true, c.content), Options{})
		if _, refused := errors.AsType[dataset.Refusal](err); !refused || !strings.Contains(err.Error(), c.says) {
			t.Errorf("%s with %v: error %v, want a refusal that says %q", c.command, c.content, err, c.says)
		}
	}
}

func TestNumbers(t *testing.T) {
	for want, got := range map[string]string{
		"0.12346": number(0.123456), "−1,234,568": number(-1234567.8), "1.5e−07": number(1.5e-7), "–": number(math.NaN()),
		"0": number(math.Copysign(0, -1)), "+12.3%": change(0.1234), "−50%": change(relative(-3, -2)), "0%": change(relative(0, 0)),
	} {
		if got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
