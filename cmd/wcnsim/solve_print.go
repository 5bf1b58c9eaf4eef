package main

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/wcnsim/wcnsim/analysis/solver"
	"github.com/wcnsim/wcnsim/operator/network"
)

// solveRows is how many rows each table shows without --all.
const solveRows = 20

// solveVerdict says what the memberships are.
func solveVerdict(net *network.Network, s *solver.Solution, given bool) string {
	switch {
	case net.Choosers() == 0:
		return "none: there is no subscriber"
	case net.AllPinned():
		return "all pinned, so none was solved"
	case given && s.PureEquilibrium && !s.Converged:
		return fmt.Sprintf("as given: a pure Nash equilibrium, but not the logit equilibrium at gamma %g", net.Gamma())
	case given && s.PureEquilibrium:
		return "as given: a pure Nash equilibrium"
	case given && s.Converged && net.Gamma() > 0:
		return fmt.Sprintf("as given: a logit equilibrium at gamma %g, to within 0.001", net.Gamma())
	case given && s.Converged:
		return "as given: a mixed Nash equilibrium, to within 0.001"
	case given && net.Gamma() > 0:
		return fmt.Sprintf("as given: not a Nash equilibrium, nor a logit one at gamma %g", net.Gamma())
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

func solvePercent(share float64) string { return fmt.Sprintf("%.1f%%", 100*share) }

func solveMarked(x float64, unsure bool) string {
	if unsure {
		return solveNumber(x) + "?"
	}
	return solveNumber(x)
}

// solveUnsure explains the marks, and names the first few values, whose rows may not be shown. It is empty if there is none.
func solveUnsure(d solver.Document) string {
	names := slices.Clone(d.Unsure)
	for _, ap := range d.APs {
		if ap.Unsure {
			names = append(names, "payments["+ap.ID+"]")
		}
	}
	for _, u := range d.Users {
		if u.Unsure {
			names = append(names, "payoff["+u.ID+"]")
		}
	}
	if len(names) == 0 {
		return ""
	}
	return fmt.Sprintf("The refined model is unsure of %s, marked ?, such as %s. They rest on rare events and may be far off; validate measures them.\n",
		runCount(len(names), "value"), printable(strings.Join(names[:min(len(names), 4)], ", ")))
}

func (a *app) solvePrint(net *network.Network, d solver.Document, verdict string, all bool) error {
	if err := a.printTable(solveSummary(net, d, verdict)); err != nil {
		return err
	}
	if who := d.WhoWouldSwitch(false); who != "" {
		fmt.Fprintf(a.stdout, "Of the %s, %s.\n", map[bool]string{true: "users", false: "subscribers"}[net.MorePlans()], printable(who))
	}
	if caution := d.PinnedCaution(); caution != "" {
		fmt.Fprintln(a.stdout, printable(caution))
	}
	fmt.Fprint(a.stdout, solveUnsure(d), addedNote(net.AddedOwners()))
	if d.CriticalMass != nil {
		fmt.Fprintf(a.stdout, "\n%s\n", d.CriticalMass.Answer())
	}
	if err := a.solvePrintEquilibria(d.Equilibria, net.MayClose(), all); err != nil {
		return err
	}
	if len(d.Users) > solveRows { // with fewer, the tables of users say it all
		if err := cmp.Or(a.solvePrintSpreads("cohort", d.ByCohort, all), a.solvePrintSpreads("plan", d.ByPlan, all)); err != nil {
			return err
		}
	}
	columns := []string{"P(Bill)", "payoff", "as Linus", "as Bill", "at home", "threshold", "price", "payments"}
	subscribers, added := [][]string{slices.Concat([]string{"subscriber"}, columns)}, [][]string{{"added owner", "payoff", "price", "payments"}}
	aliens, own := [][]string{{"Alien", "payoff"}}, [][]string{{"operator's AP", "price", "payments"}}
	if net.MorePlans() {
		subscribers[0] = slices.Concat([]string{"subscriber", "payoff"}, planHeader(net, 0), []string{"price", "payments"})
		aliens[0] = append(aliens[0], planHeader(net, net.Users())...)
	}
	// Past the rows that are shown, a table grows by empty ones, which only count.
	add := func(table *[][]string, row func() []string) {
		if *table = append(*table, nil); all || len(*table) <= 1+solveRows {
			(*table)[len(*table)-1] = row()
		}
	}
	takings := func(k int) []string {
		return []string{solveNumber(d.APs[k].Price), solveMarked(d.APs[k].Payments, d.APs[k].Unsure)}
	}
	for i, u := range d.Users {
		switch home := net.Home(i); {
		case home == network.None:
			add(&aliens, func() []string {
				return append([]string{u.ID, solveMarked(u.Payoff, u.Unsure)}, planCells(net, i, u)...)
			})
		case u.Added:
			add(&added, func() []string { return append([]string{u.ID, solveMarked(u.Payoff, u.Unsure)}, takings(home)...) })
		case net.MorePlans():
			add(&subscribers, func() []string {
				return slices.Concat([]string{u.ID, solveMarked(u.Payoff, u.Unsure)}, planCells(net, i, u), takings(home))
			})
		default:
			add(&subscribers, func() []string {
				return append([]string{
					u.ID, fmt.Sprintf("%.4f", *u.BillProbability), solveMarked(u.Payoff, u.Unsure), solveNumber(*u.PayoffLinus), solveNumber(*u.PayoffBill),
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

// planNames returns the plans that are open to a user in the order of the table, or none if he has no choice.
func planNames(net *network.Network, user int) (names []string) {
	for row, plan := range net.Plans() {
		if menu := net.Menu(user); len(menu) > 1 && slices.Contains(menu, row) {
			names = append(names, plan.Name)
		}
	}
	return names
}

// planHeader heads the planCells of users of one kind.
func planHeader(net *network.Network, user int) []string {
	var chances, payoffs []string
	for _, name := range planNames(net, user) {
		chances, payoffs = append(chances, "P("+name+")"), append(payoffs, "as "+name)
	}
	return append(chances, payoffs...)
}

func planCells(net *network.Network, user int, u solver.UserValues) []string {
	var chances, payoffs []string
	for _, name := range planNames(net, user) {
		chances, payoffs = append(chances, fmt.Sprintf("%.4f", u.PlanProbability.Map()[name])), append(payoffs, solveNumber(u.PlanPayoff.Map()[name]))
	}
	return append(chances, payoffs...)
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
		{"Operator revenue", solveMarked(d.OperatorRevenue, slices.Contains(d.Unsure, "operator_revenue")) + " per slot"},
	}
	if d.Apart == nil {
		rows = append(rows, []string{"Total payoff", solveMarked(d.TotalPayoff, slices.Contains(d.Unsure, "total_payoff")) + " per slot"})
	} else {
		rows = append(rows, []string{"Traced users' payoff", solveMarked(d.Traced.TotalPayoff, slices.Contains(d.Unsure, "total_payoff")) + " per slot"},
			[]string{"Added owners' payoff", solveNumber(d.AddedOwners.TotalPayoff) + " per slot"})
	}
	rows = append(rows, []string{"Welfare", solveNumber(d.Welfare) + " per slot" + traced(net.AddedOwners(), "", ", without the added owners")}, []string{"Expected Bills", fmt.Sprintf("%s of %d%s", solveNumber(bills), subscribers, traced(net.AddedOwners(), "", " traced subscribers"))})
	if net.MayClose() {
		added := float64(net.AddedOwners()) // they are pinned as members
		rows = append(rows, []string{"Members", fmt.Sprintf("%s of %d%s", solveNumber(d.Members-added), subscribers, traced(net.AddedOwners(), "", " traced subscribers"))},
			[]string{"Coverage", solvePercent(d.Coverage) + " of the visits to others' APs find one open"})
	}
	if d.FeeRevenue != nil {
		rows = append(rows, []string{"Fees and passes", solveNumber(*d.FeeRevenue) + " per slot, of the revenue"})
	}
	rows = append(rows, []string{"Memberships", verdict})
	if d.Equilibria != nil && !net.AllPinned() {
		rows = append(rows, []string{"Equilibria", solveReach(d.Equilibria)})
	}
	rows = append(rows, []string{"Regret", solveRegret(net, d)}, []string{"Model", model})
	if d.ErrorBound != nil && *d.ErrorBound > 0 {
		rows = append(rows, []string{"Error bound", fmt.Sprintf("%.2g", *d.ErrorBound)})
	}
	return rows
}

// solveRegret never lets a regret of 0 pass for an equilibrium of those who are pinned.
func solveRegret(net *network.Network, d solver.Document) string {
	switch {
	case d.Pinned == 0:
		return fmt.Sprintf("%.3g", d.Regret)
	case net.AllPinned():
		return fmt.Sprintf("%.3g among the pinned", d.PinnedRegret)
	}
	return fmt.Sprintf("%.3g among the unpinned, and %.3g among the pinned", d.Regret, d.PinnedRegret)
}

// solveReach says how many equilibria were found, and whether there can be more.
func solveReach(l *solver.Equilibria) string {
	found := fmt.Sprintf("%d found", len(l.List))
	if len(l.List) == 1 {
		found += map[bool]string{true: ", stable", false: ", unstable"}[l.List[0].Stable]
	}
	switch l.Reach {
	case solver.ReachAll:
		return found + "; there is no other"
	case solver.ReachPure:
		return found + "; there is no other pure one, but the list of mixed ones may be incomplete"
	case solver.ReachNone:
		return found + "; the list may be incomplete, as no other was looked for in so large a network (--starts 2 does)"
	}
	return fmt.Sprintf("%s; the list may be incomplete after %s (--starts tries more)", found, runCount(l.Starts, "further start"))
}

func (a *app) solvePrintEquilibria(l *solver.Equilibria, mayClose, all bool) error {
	if !l.Several() {
		return nil
	}
	fmt.Fprintf(a.stdout, "\n%s --equilibrium reports another.\n", l.Caution())
	added := addedIn(l.List[0].Apart)
	header := []string{"equilibrium", "revenue", traced(added, "total payoff", "traced users' payoff"), traced(added, "Bills", "traced Bills"), "pure", "stable"}
	if mayClose {
		header = append(header, "members", "coverage")
	}
	yes := map[bool]string{true: "yes", false: "no"}
	return a.solvePrintList(firstRows(header, l.List, all, func(q solver.Equilibrium) []string {
		if q.Apart != nil {
			q.TotalPayoff, q.Bills = q.Traced.TotalPayoff, q.Traced.Bills
		}
		return []string{strconv.Itoa(q.Number), solveNumber(q.OperatorRevenue), solveNumber(q.TotalPayoff), solveNumber(q.Bills), yes[q.Pure], yes[q.Stable], solveNumber(q.Members), solvePercent(q.Coverage)}[:len(header)]
	}))
}

func (a *app) solvePrintSpreads(by string, groups []network.Spread, all bool) error {
	header := []string{by, "users", "mean payoff", "spread (sd)", "least", "most"}
	return a.solvePrintList(firstRows(header, groups, all, func(g network.Spread) []string {
		return []string{g.Name, solveNumber(g.Users), solveNumber(g.Mean), solveNumber(g.SD), solveNumber(g.Min), solveNumber(g.Max)}
	}))
}

// firstRows returns a table for solvePrintList. Unless all are asked for, the rows past solveRows stay empty, and only count.
func firstRows[T any](header []string, items []T, all bool, row func(T) []string) [][]string {
	rows := make([][]string, 1+len(items))
	rows[0] = header
	for i, item := range items {
		if all || i < solveRows {
			rows[1+i] = row(item)
		}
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
