package main

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/wcnsim/wcnsim/analysis/solver"
	"github.com/wcnsim/wcnsim/operator/network"
)

// solveRows is how many rows each table shows without --all.
const solveRows = 20

// solveVerdict says what the memberships are.
func solveVerdict(net *network.Network, s *solver.Solution, given bool) string {
	switch {
	case net.Subscribers() == 0:
		return "none: there is no subscriber"
	case net.AllPinned():
		return "all pinned"
	case given && s.PureEquilibrium:
		return "as given: a pure Nash equilibrium"
	case given:
		return "as given: not a Nash equilibrium"
	case !s.Converged:
		return "NOT an equilibrium: the search did not converge"
	case net.Gamma() > 0:
		return fmt.Sprintf("logit equilibrium at gamma %g", net.Gamma())
	case s.PureEquilibrium:
		return "pure Nash equilibrium"
	}
	return "mixed Nash equilibrium"
}

func solveNumber(x float64) string { return strconv.FormatFloat(x, 'g', 6, 64) }

func (a *app) solvePrint(net *network.Network, d solver.Document, verdict string, all bool) error {
	if err := a.printTable(solveSummary(net, d, verdict)); err != nil {
		return err
	}
	fmt.Fprint(a.stdout, addedNote(net.AddedOwners()))
	columns := []string{"P(Bill)", "payoff", "as Linus", "as Bill", "at home", "threshold", "price", "payments"}
	subscribers, added := [][]string{slices.Concat([]string{"subscriber"}, columns)}, [][]string{{"added owner", "payoff", "price", "payments"}}
	aliens, own := [][]string{{"Alien", "payoff"}}, [][]string{{"operator's AP", "price", "payments"}}
	// Past the rows that are shown, a table grows by empty ones, which only count.
	add := func(table *[][]string, row func() []string) {
		if *table = append(*table, nil); all || len(*table) <= 1+solveRows {
			(*table)[len(*table)-1] = row()
		}
	}
	takings := func(k int) []string { return []string{solveNumber(d.APs[k].Price), solveNumber(d.APs[k].Payments)} }
	for i, u := range d.Users {
		switch home := net.Home(i); {
		case home == network.None:
			add(&aliens, func() []string { return []string{u.ID, solveNumber(u.Payoff)} })
		case u.Added:
			add(&added, func() []string { return append([]string{u.ID, solveNumber(u.Payoff)}, takings(home)...) })
		default:
			add(&subscribers, func() []string {
				return append([]string{
					u.ID, fmt.Sprintf("%.4f", *u.BillProbability), solveNumber(u.Payoff), solveNumber(*u.PayoffLinus), solveNumber(*u.PayoffBill),
					fmt.Sprintf("%.3f", *u.HomeProbability), fmt.Sprintf("%.3f", *u.HomeThreshold),
				}, takings(home)...)
			})
		}
	}
	for k, ap := range d.APs {
		if ap.Owner == nil {
			add(&own, func() []string { return append([]string{ap.ID}, takings(k)...) })
		}
	}
	return cmp.Or(a.solvePrintList(subscribers), a.solvePrintList(aliens), a.solvePrintList(own), a.solvePrintList(added))
}

func solveSummary(net *network.Network, d solver.Document, verdict string) [][]string {
	model := string(d.Model)
	if d.Reason != "" {
		model += " (" + d.Reason + ")"
	}
	bills, subscribers := 0.0, net.Subscribers()-net.AddedOwners()
	for _, u := range d.Users {
		if u.BillProbability != nil && !u.Added {
			bills += *u.BillProbability
		}
	}
	rows := [][]string{
		{"Model", model},
		{"Memberships", verdict},
		{"Regret", fmt.Sprintf("%.3g", d.Regret)},
		{"Expected Bills", fmt.Sprintf("%s of %d%s", solveNumber(bills), subscribers, traced(net.AddedOwners(), "", " traced subscribers"))},
		{"Operator revenue", solveNumber(d.OperatorRevenue) + " per slot"},
	}
	if d.Apart == nil {
		rows = append(rows, []string{"Total payoff", solveNumber(d.TotalPayoff) + " per slot"})
	} else {
		rows = append(rows, []string{"Traced users' payoff", solveNumber(d.Traced.TotalPayoff) + " per slot"},
			[]string{"Added owners' payoff", solveNumber(d.AddedOwners.TotalPayoff) + " per slot"})
	}
	if d.ErrorBound != nil && *d.ErrorBound > 0 {
		rows = append(rows, []string{"Error bound", fmt.Sprintf("%.2g", *d.ErrorBound)})
	}
	return rows
}

// solvePrintList prints a table that has more than a header, and counts its empty rows.
func (a *app) solvePrintList(rows [][]string) error {
	if len(rows) == 1 {
		return nil
	}
	all := len(rows)
	rows = slices.DeleteFunc(rows, func(row []string) bool { return row == nil })
	fmt.Fprintln(a.stdout)
	err := a.printTable(rows)
	if more := all - len(rows); more > 0 {
		fmt.Fprintf(a.stdout, "and %d more (--all or --json lists them)\n", more)
	}
	return err
}
