package main

import (
	"fmt"

	"github.com/wcnsim/wcnsim/analysis/experiment"
)

// runListedUsers is the most users that the summary lists one by one.
const runListedUsers = 12

// runPrint prints the result of a run, which dir holds unless it is empty.
func (a *app) runPrint(d *experiment.Document, dir string, asJSON bool) error {
	if asJSON {
		return d.WriteJSON(a.stdout)
	}
	fmt.Fprintf(a.stdout, "%s, %s; %s of %s of %s; seed %d\n", runCount(len(d.Users), "user"), runCount(len(d.APs), "AP"),
		runCount(d.Replications, "replication"), runCount(d.Rounds, "round"), runCount(d.Slots, "slot"), d.Seed)
	if d.Shard != "" {
		fmt.Fprintf(a.stdout, "This is shard %s alone: 'wcnsim merge' joins it with the others.\n", d.Shard)
	}
	fmt.Fprintln(a.stdout)
	if err := a.printTable(runTotals(d)); err != nil {
		return err
	}
	if fmt.Fprintln(a.stdout); len(d.Users) <= runListedUsers {
		if err := a.printTable(runUsers(d)); err != nil {
			return err
		}
	} else {
		bills := 0.0
		for _, u := range d.Users[:len(d.APs)] {
			bills += u.BillShare
		}
		fmt.Fprintf(a.stdout, "%.1f%% of subscribers were Bills. --json lists every user and AP.\n", 100*bills/float64(len(d.APs)))
	}
	if d.OperatorRevenueSE == nil {
		fmt.Fprintf(a.stdout, "Standard errors need at least two %s here: give --replications.\n", d.SampleUnit)
	}
	if p := d.Precision; p != nil && p.Achieved != nil {
		fmt.Fprintf(a.stdout, "The revenue's 95%% interval is ±%.3g%%, for a target of ±%.3g%%.\n", 100**p.Achieved, 100*p.Target)
	}
	if dir != "" {
		fmt.Fprintf(a.stdout, "Stored in %s\n", printable(dir))
	}
	return nil
}

func runTotals(d *experiment.Document) [][]string {
	rows := [][]string{
		{"per slot", "simulated", "s.e."},
		{"operator revenue", runNumber(&d.OperatorRevenue, 6), runNumber(d.OperatorRevenueSE, 2)},
		{"total payoff", runNumber(&d.TotalPayoff, 6), runNumber(d.TotalPayoffSE, 2)},
	}
	if e := d.Equilibrium; e != nil {
		for i, cell := range []string{string(e.Model) + " model", runNumber(&e.OperatorRevenue, 6), runNumber(&e.TotalPayoff, 6)} {
			rows[i] = append(rows[i], cell)
		}
	}
	return rows
}

func runUsers(d *experiment.Document) [][]string {
	rows := [][]string{{"user", "kind", "payoff", "s.e.", "P(Bill)", "payments at his AP"}}
	for i, u := range d.Users {
		row := []string{u.ID, u.Kind, runNumber(&u.Payoff, 6), runNumber(u.PayoffSE, 2), "-", "-"}
		if u.Membership != nil {
			row[4], row[5] = fmt.Sprintf("%.3f", u.BillProbability), runNumber(&d.APs[i].Payments, 6)
		}
		rows = append(rows, row)
	}
	return rows
}

// runNumber words a number with that many digits, or a dash if it is not known.
func runNumber(v *float64, digits int) string {
	switch {
	case v == nil:
		return "-"
	case *v >= 100 && digits <= 2 || *v >= 1e6 && *v < 1e15:
		return fmt.Sprintf("%.0f", *v)
	}
	return fmt.Sprintf("%.*g", digits, *v)
}

func runCount(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}
