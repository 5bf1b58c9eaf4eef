package report

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/wcnsim/wcnsim/analysis/sweep"
	"github.com/wcnsim/wcnsim/data/dataset"
)

// points is the table of a sweep. It is all that a report needs, so an unfinished sweep has one too.
type points struct {
	columns map[string][]float64
	keys    []string             // those that vary, the one with the most values first
	values  map[string][]float64 // of each key, increasing
	rows    int
	best    int // the row with the highest revenue

	unconverged, imprecise int
	joining                bool // subscribers may stay out
	learning               bool // simulated values are means over rounds of learning
	traced                 bool // the columns about users hold the values without added owners

	quantiles students
}

// outcome is a result column of a sweep.
type outcome struct {
	name, column, title, label string
}

var revenueOutcome = outcome{"revenue", "operator_revenue", "Operator revenue", "Operator revenue per slot"}

// basicOutcomes are those that every sweep has.
func (t *points) basicOutcomes() []outcome {
	if t.traced {
		return []outcome{
			revenueOutcome,
			{"payoff", "total_payoff", "Traced users' total payoff", "Traced users' payoff per slot"},
			{"bills", "bill_share", "Bills", "Share of traced subscribers who are Bills"},
		}
	}
	return []outcome{
		revenueOutcome,
		{"payoff", "total_payoff", "Users' total payoff", "Total payoff per slot"},
		{"bills", "bill_share", "Bills", "Share of subscribers who are Bills"},
	}
}

// outcomes returns all that are worth a figure, the revenue and the payoff first. Release 0.1.0 stored only the basic ones.
func (t *points) outcomes() []outcome {
	more := []outcome{{"welfare", "welfare", "Welfare", "Welfare per slot"}}
	if t.joining {
		more = append(more, outcome{"members", "members", "Members", t.membersLabel()},
			outcome{"last-members", "last_members", "Members after learning", "Members after the last round"},
			outcome{"coverage", "coverage", "Coverage", "Share of visits that find an AP open"})
	}
	return slices.Insert(t.basicOutcomes(), 2, slices.DeleteFunc(more, func(o outcome) bool { return t.of(o) == nil })...)
}

func (t *points) membersLabel() string {
	if t.traced {
		return "Members, added owners included"
	}
	return "Subscribers who are members"
}

const expectedPrefix = "expected_"

func (s *source) readPoints(ctx context.Context) (*points, error) {
	t := &points{columns: map[string][]float64{}, values: map[string][]float64{}, quantiles: students{}}
	var names []string
	err := s.scan(ctx, sweep.PointsTable, nil, func(b dataset.Batch) {
		names = pick(b, func(c dataset.Column) string { return c.Name })
		for _, c := range b {
			values := t.columns[c.Name]
			for row := range b.Rows() {
				values = append(values, c.Float(row))
			}
			t.columns[c.Name] = values
		}
		t.rows += b.Rows()
		t.unconverged += falses(b.Column("converged"))
		t.imprecise += falses(b.Column("precision_met"))
	})
	if err != nil || t.rows == 0 {
		return t, err
	}
	for _, name := range names {
		if traced := sweep.TracedColumn(name); traced != name && t.columns[traced] != nil {
			t.columns[name], t.traced = t.columns[traced], true
		}
	}
	// The keys stand between the point's number and its revenue.
	end := slices.IndexFunc(names, func(name string) bool { return strings.TrimPrefix(name, expectedPrefix) == revenueOutcome.column })
	sound := end >= 2 && names[0] == "point" && !slices.ContainsFunc(t.basicOutcomes(), func(o outcome) bool { return t.of(o) == nil })
	for _, values := range t.columns {
		sound = sound && len(values) == t.rows
	}
	if !sound || slices.ContainsFunc(names[:end], func(name string) bool { return slices.ContainsFunc(t.columns[name], notFinite) }) {
		return nil, s.damaged(sweep.PointsTable, "its columns are not those of a sweep")
	}
	for _, key := range names[1:end] {
		t.values[key] = slices.Compact(slices.Sorted(slices.Values(t.columns[key])))
	}
	t.keys = largestFirst(names[1:end], func(key string) float64 { return float64(len(t.values[key])) })
	t.joining = s.manifest.Scenario["joining"] != nil || slices.ContainsFunc(t.keys, func(key string) bool { return strings.HasPrefix(key, "joining.") })
	t.learning = s.learns() && t.simulated()
	revenue := t.of(revenueOutcome)
	for row, v := range revenue {
		if cmp.Less(revenue[t.best], v) {
			t.best = row
		}
	}
	return t, nil
}

func notFinite(v float64) bool { return !finite(v) }

func falses(c dataset.Column) (n int) {
	values, _ := c.Values.([]bool)
	for _, v := range values {
		if !v {
			n++
		}
	}
	return n
}

func (t *points) simulated() bool { return t.columns[revenueOutcome.column] != nil }
func (t *points) solved() bool    { return t.columns[expectedPrefix+revenueOutcome.column] != nil }

// of returns an outcome's simulated values, or without a simulation its analytic ones.
func (t *points) of(o outcome) []float64 {
	if t.simulated() {
		return t.columns[o.column]
	}
	return t.columns[expectedPrefix+o.column]
}

// half returns half the 95% interval of an outcome in a row, or NaN.
func (t *points) half(o outcome, row int) float64 {
	if high := t.columns[o.column+"_high"]; high != nil {
		return high[row] - t.of(o)[row]
	}
	// Release 0.1.0 stored plain standard errors, and no intervals.
	samples := at(t.columns["samples"], row)
	if !finite(samples) {
		return math.NaN()
	}
	return at(t.columns[o.column+"_se"], row) * t.quantiles.of(int(samples))
}

// gridded reports whether the points fill most of the grid that their values span,
// as those of a grid do at any stage, and those of a hypercube do not.
func (t *points) gridded() bool {
	cells := 1.0
	for _, values := range t.values {
		cells *= float64(len(values))
	}
	return cells < 2*float64(t.rows)
}

// describe words the values of some keys in a row.
func (t *points) describe(keys []string, row int) string {
	return strings.Join(pick(keys, func(key string) string { return key + " = " + number(t.columns[key][row]) }), ", ")
}

func (s *source) addSweep(ctx context.Context, p *page) error {
	if s.manifest.Complete {
		d, err := sweep.ReadDocument(s.dir) // refuses a newer format
		if err != nil {
			return err
		}
		p.leaveOut(d.AddedOwners)
		for _, note := range d.Notes {
			p.notify(caution, "Read with care.", note)
		}
	}
	t, err := s.readPoints(ctx)
	if err != nil {
		return err
	}
	if p.Subtitle = counted(t.rows, "point"); t.rows == 0 {
		return nil
	}
	method := "simulated and solved"
	if !t.solved() {
		method = "simulated"
	} else if !t.simulated() {
		method = "solved"
	}
	p.Subtitle += fmt.Sprintf(" over %s · %s", strings.Join(t.keys, ", "), method)
	if t.unconverged > 0 {
		p.notify(caution, "No equilibrium", "at "+counted(t.unconverged, "point")+": see the column converged of the table points.")
	}
	if t.imprecise > 0 {
		p.notify(caution, "Precision not reached", "at "+counted(t.imprecise, "point")+".")
	}
	if t.simulated() && t.columns[revenueOutcome.column+"_high"] == nil {
		p.notify(caution, "Plain intervals.", plainIntervals)
	}
	t.addBest(p)
	p.Answer = t.answer()
	if t.gridded() {
		t.addLines(p)
	} else {
		t.addScatters(p)
	}
	t.addMaps(p)
	t.addRanking(p)
	return nil
}

// answer says where the revenue is highest, and whether that rests on one equilibrium of several.
func (t *points) answer() string {
	revenue, keys := t.of(revenueOutcome)[t.best], t.keys[:min(len(t.keys), maxKeys)]
	text := fmt.Sprintf("Of the %s, the operator earns most at %s", counted(t.rows, "point"), t.describe(keys, t.best))
	if len(keys) < len(t.keys) {
		text += " and so on"
	}
	switch half := t.half(revenueOutcome, t.best); {
	case !t.simulated():
		text += ": an expected " + rounded(revenue, 4) + " per slot."
	case finite(half):
		text += fmt.Sprintf(": %s per slot (%s).", rounded(revenue, 4), interval(revenue-half, revenue+half))
	default:
		text += ": " + rounded(revenue, 4) + " per slot, with too few samples for an interval."
	}
	if worst := at(t.columns["worst_revenue"], t.best); worst < at(t.columns["best_revenue"], t.best) {
		text += " That point has several equilibria, and in the worst he earns " + rounded(worst, 4) + "."
	}
	if t.learning {
		text += " This is the mean over all rounds of learning."
	}
	return text
}

func (t *points) addBest(p *page) {
	detail := func(o outcome) string {
		if t.simulated() {
			return margin(t.half(o, t.best))
		}
		return "analytic"
	}
	revenue, payoff := revenueOutcome, t.outcomes()[1]
	p.fact("Highest revenue per slot", number(t.of(revenue)[t.best]), detail(revenue))
	for _, key := range t.keys {
		p.fact("At "+key, number(t.columns[key][t.best]), "of "+number(t.values[key][0])+" to "+number(slices.Max(t.values[key])))
	}
	p.fact(payoff.title+" there", number(t.of(payoff)[t.best]), detail(payoff))
}

func (t *points) addRanking(p *page) {
	header := slices.Concat([]string{"Point"}, t.keys, pick(t.outcomes(), func(o outcome) string { return o.label }))
	if t.simulated() {
		header = append(header, "Revenue ± (95%)")
	}
	table := p.section("The points, by revenue").table("", header...)
	revenue := t.of(revenueOutcome)
	for _, row := range largestFirst(t.where(nil, 0), func(row int) float64 { return revenue[row] })[:min(t.rows, maxShownRows)] {
		cells := []any{t.columns["point"][row]}
		for _, key := range t.keys {
			cells = append(cells, t.columns[key][row])
		}
		for _, o := range t.outcomes() {
			cells = append(cells, t.of(o)[row])
		}
		if t.simulated() {
			cells = append(cells, numeric(rounded(t.half(revenueOutcome, row), 2)))
		}
		table.add(cells...)
	}
	table.Total = t.rows
}

// where returns the rows in which the held keys are as in the given row.
func (t *points) where(held []string, like int) []int {
	columns := pick(held, func(key string) []float64 { return t.columns[key] })
	var rows []int
	for row := range t.rows {
		if !slices.ContainsFunc(columns, func(c []float64) bool { return c[row] != c[like] }) {
			rows = append(rows, row)
		}
	}
	return rows
}
