package main

import (
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/wcnsim/wcnsim/analysis/sweep"
	"github.com/wcnsim/wcnsim/data/dataset"
)

// sweepListedPoints is the most points that the summary lists.
const sweepListedPoints = 100

// sweepPrint prints the sweep that dir holds, and fails if it missed its precision.
func (a *app) sweepPrint(d *sweep.Document, dir string, kept, asJSON bool) (err error) {
	if d.Unconverged > 0 {
		a.warnf("at %s the memberships are not an equilibrium: see the columns converged and regret", runCount(d.Unconverged, "point"))
	}
	if asJSON {
		err = a.sweepPrintJSON(dir)
	} else if err = a.sweepPrintSummary(d, dir); err == nil && kept {
		fmt.Fprintf(a.stdout, "Stored in %s\n", printable(dir))
	}
	if err == nil && d.Imprecise > 0 {
		return fmt.Errorf("%s did not reach the precision: raise --max-replications or --slots", runCount(d.Imprecise, "point"))
	}
	return err
}

func (a *app) sweepPrintJSON(dir string) error {
	f, err := os.Open(filepath.Join(dir, sweep.DocumentFile))
	if err != nil {
		return err
	}
	defer f.Close() //nolint:errcheck // only read
	_, err = io.Copy(a.stdout, f)
	return err
}

func (a *app) sweepPrintSummary(d *sweep.Document, dir string) error {
	rows, best, earned, points := [][]string{sweepHeader(d)}, "", "", 0
	for batch, err := range dataset.Read(filepath.Join(dir, sweep.PointsTable)) {
		if err != nil {
			return err
		}
		numbers := batch.Column("point")
		for row := range batch.Rows() {
			isBest := int(numbers.Float(row)) == d.Best
			if points++; points <= sweepListedPoints || isBest {
				rows = append(rows, sweepRow(d, batch, row))
			}
			if isBest {
				earned = rows[len(rows)-1][1+len(d.Parameters)]
			}
			for i := 0; isBest && i < len(d.Parameters); i++ {
				best += fmt.Sprintf(", %s=%s", d.Parameters[i].Key, rows[len(rows)-1][1+i])
			}
		}
	}
	fmt.Fprintf(a.stdout, "Revenue is highest at point %d: %s, with %s per slot.\n", d.Best, printable(strings.TrimPrefix(best, ", ")), earned)
	for _, note := range d.Notes {
		fmt.Fprintln(a.stdout, printable(note))
	}
	fmt.Fprintf(a.stdout, "\nA %s of %s; money and payoffs are per slot.\n", d.Design, runCount(d.Size, "point"))
	if fmt.Fprint(a.stdout, addedNote(d.AddedOwners)); d.Shard != "" {
		fmt.Fprintf(a.stdout, "This is shard %s alone: 'wcnsim merge' joins it with the others.\n", d.Shard)
	}
	fmt.Fprintln(a.stdout)
	if err := a.printTable(rows); err != nil {
		return err
	}
	if left := points - (len(rows) - 1); left > 0 {
		fmt.Fprintf(a.stdout, "... and %d more, which --json and --out hold.\n", left)
	}
	return nil
}

func sweepHeader(d *sweep.Document) []string {
	header := []string{"point"}
	for _, p := range d.Parameters {
		header = append(header, p.Key)
	}
	if d.Method != sweep.Solver {
		header = append(header, "revenue", "s.e.", "against point 0 (95%)", traced(d.AddedOwners, "total payoff", "traced payoff"), traced(d.AddedOwners, "Bills", "traced Bills"))
		if d.Joining {
			header = append(header, traced(d.AddedOwners, "members", "traced members"), "coverage")
		}
	}
	if d.Method != sweep.Simulation {
		header = append(header, "expected revenue", traced(d.AddedOwners, "expected payoff", "expected traced payoff"), traced(d.AddedOwners, "expected Bills", "expected traced Bills"))
		if d.Joining {
			header = append(header, traced(d.AddedOwners, "expected members", "expected traced members"), "expected coverage")
		}
	}
	if d.Joining && d.Several > 0 {
		header = append(header, "members in all equilibria")
	}
	return header
}

func sweepRow(d *sweep.Document, batch dataset.Batch, row int) []string {
	value := func(name string) float64 {
		return batch.Column(traced(d.AddedOwners, name, sweep.TracedColumn(name))).Float(row)
	}
	number := func(v float64, digits int) string {
		if math.IsNaN(v) {
			return runNumber(nil, digits)
		}
		return runNumber(&v, digits)
	}
	percent := func(name string) string {
		if math.IsNaN(value(name)) { // there is no subscriber
			return runNumber(nil, 0)
		}
		return fmt.Sprintf("%.1f%%", 100*value(name))
	}
	members := func(name string) string { return number(value(name)-float64(d.AddedOwners), 6) } // added owners are always members
	cells := []string{batch.Column("point").Text(row)}
	for _, p := range d.Parameters {
		cells = append(cells, number(value(p.Key), 6))
	}
	if d.Method != sweep.Solver {
		gap := value("revenue_difference")
		cells = append(cells, number(value("operator_revenue"), 6), number(value("operator_revenue_se"), 2),
			number(gap, 4)+" ± "+number(value("revenue_difference_high")-gap, 2), number(value("total_payoff"), 6), percent("bill_share"))
		if d.Joining {
			cells = append(cells, members("members"), percent("coverage"))
		}
	}
	if d.Method != sweep.Simulation {
		cells = append(cells, number(value("expected_operator_revenue"), 6), number(value("expected_total_payoff"), 6), percent("expected_bill_share"))
		if d.Joining {
			cells = append(cells, members("expected_members"), percent("expected_coverage"))
		}
	}
	if d.Joining && d.Several > 0 {
		cells = append(cells, strings.Join(slices.Compact([]string{members("fewest_members"), members("most_members")}), " to "))
	}
	return cells
}
