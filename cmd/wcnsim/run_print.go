package main

import (
	"fmt"
	"strings"

	"github.com/wcnsim/wcnsim/analysis/experiment"
)

// runListedUsers is the most users and APs of the operator's that the summary lists one by one.
const runListedUsers = 12

// runPrint prints the result of a run, which dir holds unless it is empty.
func (a *app) runPrint(d *experiment.Document, dir string, asJSON bool) error {
	if asJSON {
		return a.printJSON(d)
	}
	fmt.Fprintln(a.stdout, runAnswer(d))
	fmt.Fprintf(a.stdout, "%s; %s of %s of %s; seed %d\n", census(len(d.Users), len(d.Subscribers()), len(d.APs), addedIn(d.Apart)),
		runCount(d.Replications, "replication"), runCount(d.Rounds, "round"), runCount(d.Slots, "slot"), d.Seed)
	if d.Shard != "" {
		fmt.Fprintf(a.stdout, "This is shard %s alone: 'wcnsim merge' joins it with the others.\n", d.Shard)
	}
	fmt.Fprintln(a.stdout)
	if err := a.printTable(runTotals(d)); err != nil {
		return err
	}
	if fmt.Fprintln(a.stdout); len(d.Users)+len(d.APs)-len(d.Subscribers()) <= runListedUsers {
		if err := a.printTable(runUsers(d)); err != nil {
			return err
		}
	} else {
		fmt.Fprintf(a.stdout, "%s--json lists every user and AP.\n", runBills(d))
	}
	fmt.Fprint(a.stdout, addedNote(addedIn(d.Apart)))
	if d.Fee != nil && d.Random == experiment.Learning {
		fmt.Fprintf(a.stdout, "Those are means over all rounds. After the last, %s subscribers were members.\n", runNumber(new(d.LastMembers()), 4))
	}
	if d.Equilibrium != nil && d.Unmodelled {
		fmt.Fprintln(a.stdout, "The model's column and the memberships assume independent movement. --set analytic=movement solves them for this run's own.")
	}
	if p := d.Precision; p != nil && p.Achieved != nil {
		fmt.Fprintf(a.stdout, "The revenue's 95%% interval is ±%.3g%%, for a target of ±%.3g%%.\n", 100**p.Achieved, 100*p.Target)
	}
	if dir != "" {
		fmt.Fprintf(a.stdout, "Stored in %s\n", printable(dir))
	}
	return nil
}

// runAnswer says what the operator earns, and how sure that is. One draw of the memberships is not passed off as the expectation.
func runAnswer(d *experiment.Document) string {
	revenue, e := runNumber(&d.OperatorRevenue, 6), d.Equilibrium
	var text string
	switch i := d.RevenueInterval; {
	case d.Random == experiment.Nothing:
		text = fmt.Sprintf("The operator earns %s per slot.\n", revenue)
	case i != nil && d.Random == experiment.Learning:
		text = fmt.Sprintf("While subscribers learn, the operator earns %s per slot on average (95%% interval: %s to %s).\n", revenue, runNumber(&i.Low, 6), runNumber(&i.High, 6))
	case i != nil:
		text = fmt.Sprintf("The operator earns %s per slot (95%% interval: %s to %s).\n", revenue, runNumber(&i.Low, 6), runNumber(&i.High, 6))
	case e != nil && !d.Unmodelled && d.Random != "":
		text = fmt.Sprintf("The operator can expect %s per slot, by the %s model. The one round that was simulated gave %s.\n", runNumber(&e.OperatorRevenue, 6), e.Model, revenue)
	case d.Random == experiment.Learning:
		text = fmt.Sprintf("In this one replication the operator earned %s per slot.\n", revenue)
	default:
		text = fmt.Sprintf("One round cannot tell what the operator can expect; this one gave %s per slot.\n", revenue)
		if !d.Unmodelled {
			text += "'wcnsim solve' gives the expectation.\n"
		}
	}
	for _, note := range d.Notes {
		text += note + "\n"
	}
	return text
}

// runBills says how many of the real subscribers were Bills, if there are any.
func runBills(d *experiment.Document) string {
	bills, subscribers := 0.0, 0
	for _, u := range d.Subscribers() {
		if !u.Added {
			bills, subscribers = bills+u.BillShare, subscribers+1
		}
	}
	if d.Plans != nil {
		var counts []string
		for _, plan := range d.Plans {
			counts = append(counts, runNumber(&plan.Users, 4)+" "+plan.Name)
		}
		return "In a round there were on average " + strings.Join(counts, ", ") + ". "
	}
	if subscribers == 0 {
		return ""
	}
	return fmt.Sprintf("%.1f%% of the %s were Bills. ", 100*bills/float64(subscribers), runCount(subscribers, traced(addedIn(d.Apart), "subscriber", "traced subscriber")))
}

func runTotals(d *experiment.Document) [][]string {
	rows, e := [][]string{{"per slot", "simulated", "s.e."}}, d.Equilibrium
	if d.Samples == 1 && d.Random == experiment.Memberships {
		rows[0][1] = "this round"
	}
	if e != nil {
		rows[0] = append(rows[0], string(e.Model)+" model")
	}
	add := func(name string, mean float64, se *float64, expected func() float64) {
		row := []string{name, runNumber(&mean, 6), runNumber(se, 2)}
		if e != nil {
			row = append(row, runNumber(new(expected()), 6))
		}
		rows = append(rows, row)
	}
	add("operator revenue", d.OperatorRevenue, d.OperatorRevenueSE, func() float64 { return e.OperatorRevenue })
	if d.Apart == nil {
		add("total payoff", d.TotalPayoff, d.TotalPayoffSE, func() float64 { return e.TotalPayoff })
		add("welfare", d.Welfare, d.WelfareSE, func() float64 { return e.OperatorRevenue + e.TotalPayoff })
	} else {
		if e != nil && e.Apart == nil { // shards of release 0.1.0 do not have the analytic values apart
			e, rows = nil, [][]string{rows[0][:3], rows[1][:3]}
		}
		add("traced users' payoff", d.Traced.TotalPayoff, d.Traced.TotalPayoffSE, func() float64 { return e.Traced.TotalPayoff })
		add("added owners' payoff", d.AddedOwners.TotalPayoff, d.AddedOwners.TotalPayoffSE, func() float64 { return e.AddedOwners.TotalPayoff })
		add("welfare, without added owners", d.Welfare, d.WelfareSE, func() float64 { return e.OperatorRevenue + e.Traced.TotalPayoff })
	}
	if d.Fee != nil {
		add(traced(addedIn(d.Apart), "members", "members, with added owners"), d.Members, d.MembersSE, func() float64 { return e.Members })
		add("coverage", d.Coverage, d.CoverageSE, func() float64 { return e.Coverage })
	}
	return rows
}

func runUsers(d *experiment.Document) [][]string {
	rows := [][]string{{"user", "kind", "payoff", "s.e.", "P(Bill)", "payments at his AP"}}
	if d.Plans != nil {
		rows[0][4] = "likeliest plan"
	}
	for i, u := range d.Users {
		row := []string{u.ID, kindOf(u.Kind, u.Added), runNumber(&u.Payoff, 6), runNumber(u.PayoffSE, 2), "-", "-"}
		if u.Membership != nil {
			row[4], row[5] = fmt.Sprintf("%.3f", u.BillProbability), runNumber(&d.APs[i].Payments, 6)
		}
		if plan := u.LikeliestPlan(); d.Plans != nil {
			row[4] = fmt.Sprintf("%s (%.3f)", plan, u.PlanProbability.Map()[plan])
		}
		rows = append(rows, row)
	}
	for _, ap := range d.APs[len(d.Subscribers()):] {
		rows = append(rows, []string{ap.ID, "operator's AP", "-", "-", "-", runNumber(&ap.Payments, 6)})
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
