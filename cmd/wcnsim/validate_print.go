package main

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/wcnsim/wcnsim/analysis/validate"
)

// validationRows is the most checks that the table lists.
const validationRows = 14

func (a *app) printValidation(d *validate.Document, dir string) error {
	model := string(d.Model)
	if d.Reason != "" {
		model += " (" + d.Reason + ")"
	}
	for _, line := range d.Verdict() {
		fmt.Fprintln(a.stdout, printable(line))
	}
	fmt.Fprintf(a.stdout, "\nModel: %s\nSimulated: %s × %s × %s, seed %d; standard errors from %d %s\n\n",
		printable(model), runCount(d.Replications, "replication"), runCount(d.Rounds, "round"), runCount(d.Slots, "slot"),
		d.Seed, d.Samples, d.SampleUnit)
	checks := d.AllChecks()
	rows := [][]string{{"per slot", "simulated", "expected", "model off by", "se", "z", "detectable", "verdict"}}
	for _, c := range notableChecks(checks) {
		rows = append(rows, []string{
			d.Title(c), fmt.Sprintf("%.6g", c.Simulated), fmt.Sprintf("%.6g", c.Expected), checkGap(c),
			fmt.Sprintf("%.2g", c.SE), fmt.Sprintf("%+.1f", c.Z), relative("%.2g%%", c.Detectable, c.Expected), checkVerdict(c),
		})
	}
	if err := a.printTable(rows); err != nil {
		return err
	}
	if more := len(checks) - (len(rows) - 1); more > 0 {
		fmt.Fprintf(a.stdout, "and %d more, closer than these (--json lists them)\n", more)
	}
	fmt.Fprintln(a.stdout)
	fmt.Fprint(a.stdout, addedNote(d.AddedOwners))
	for _, line := range validationRemarks(d, checks) {
		fmt.Fprintln(a.stdout, line)
	}
	if dir != "" {
		fmt.Fprintf(a.stdout, "Stored in %s; 'wcnsim report' draws it.\n", printable(dir))
	}
	return nil
}

// notableChecks keeps the two totals, and of the rest the failed and the farthest.
func notableChecks(checks []validate.Check) []validate.Check {
	if len(checks) <= validationRows {
		return checks
	}
	checks = slices.Clone(checks)
	slices.SortStableFunc(checks[2:], func(a, b validate.Check) int {
		switch {
		case a.Failed == b.Failed:
			return cmp.Compare(math.Abs(b.Z), math.Abs(a.Z))
		case a.Failed:
			return -1
		}
		return 1
	})
	return checks[:validationRows/2]
}

// relative formats a part as a percentage of a whole, unless that would say nothing.
func relative(format string, part, whole float64) string {
	percent := 100 * part / math.Abs(whole)
	if !(math.Abs(percent) < 99.5) {
		return "-"
	}
	return fmt.Sprintf(format, percent)
}

// checkGap says how far off the model is. Where a difference is real it always does,
// if not as a percentage then per slot.
func checkGap(c validate.Check) string {
	gap := c.Expected - c.Simulated
	if text := relative("%+.2f%%", gap, c.Simulated); text != "-" || !c.Significant {
		return text
	}
	if percent := 100 * gap / math.Abs(c.Simulated); math.Abs(percent) < 1e4 {
		return fmt.Sprintf("%+.0f%%", percent)
	}
	return fmt.Sprintf("%+.2g", gap)
}

func checkVerdict(c validate.Check) string {
	switch {
	case c.Failed:
		return "FAILED"
	case c.Significant:
		return "within tolerance"
	case c.TooShort:
		return "run too short to tell"
	}
	return "ok"
}

func validationRemarks(d *validate.Document, checks []validate.Check) []string {
	lines := slices.Clone(d.Notes)
	if t := d.TracedPayoff; t != nil {
		lines = append(lines, fmt.Sprintf("Without the added owners, the total payoff is %.6g simulated and %.6g expected.", t.Simulated, t.Expected))
	}
	if e := d.Equilibrium; e != nil {
		lines = append(lines, fmt.Sprintf("Regret of the unpinned subscribers at gamma %g: %.3g by the solver; %.3g by simulation alone (below %.3g with %.4g%% confidence).",
			e.Gamma, e.Regret, e.SimulatedRegret, e.RegretBound, 100*(1-d.Alpha)))
	}
	significant, failed := 0, 0
	for _, c := range checks {
		if c.Significant {
			significant++
		}
		if c.Failed {
			failed++
		}
	}
	verdict := fmt.Sprintf("%d of %d checks differ statistically (|z| > %.2f, family-wise error rate %.3g%%)", significant, len(checks), d.CriticalZ, 100*d.Alpha)
	if d.Tolerance > 0 {
		verdict += fmt.Sprintf(", %d by more than %.3g%%", failed, 100*d.Tolerance)
	}
	revenue := checks[0]
	size := fmt.Sprintf("%.2g per slot in revenue", revenue.Detectable)
	if percent := relative("%.2g%%", revenue.Detectable, revenue.Expected); percent != "-" {
		size += " (" + percent + ")"
	}
	return append(lines, verdict+".", "This run would detect an error of "+size+" nine times in ten.")
}
