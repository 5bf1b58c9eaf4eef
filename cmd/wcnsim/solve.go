package main

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/wcnsim/wcnsim/agents"
	"github.com/wcnsim/wcnsim/analysis/solver"
)

func init() { commands = append(commands, newSolveCommand) }

// solveRows is how many subscribers, and how many Aliens, the tables show without --all.
const solveRows = 20

type solveFlags struct {
	scenarioFlags
	model string
	bills []string
	all   bool
}

func newSolveCommand(a *app) *cobra.Command {
	var f solveFlags
	cmd := &cobra.Command{
		Use:   "solve SCENARIO",
		Short: "Compute the membership equilibrium and the expected values",
		Long: `Solve finds who becomes a Bill, and the expected payoffs, payments and revenue per slot,
without simulating. With gamma above 0 that is the logit equilibrium; with gamma 0 it is
a Nash equilibrium, pure or mixed.

Models:
  auto       exact where that takes seconds at most, else refined; it says which and why
  exact      every set of guests; refuses at once if the network is too large
  refined    close to exact, for networks of any size
  meanfield  the paper's large-network model, which overstates payoffs

Regret is the most that an unpinned subscriber gains by switching. A subscriber who is at
home at least as often as his threshold is sure to prefer Bill (the paper's Proposition 2).
The exit status is 1 if the search does not converge.`,
		Example: `  wcnsim solve small
  wcnsim solve five --set gamma=0 --json
  wcnsim solve paper-popularity --model meanfield
  wcnsim solve only-mixed --bills s1,s3    # is this a pure equilibrium?`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error { return a.solve(cmd, &f, args[0]) },
	}
	f.add(cmd)
	cmd.Flags().StringVar(&f.model, "model", string(solver.Auto), "auto, exact, refined or meanfield")
	cmd.Flags().StringSliceVar(&f.bills, "bills", nil,
		"do not search, but test the profile in which these `ids` are Bills and all other unpinned subscribers Linus (--bills= for no Bill)")
	cmd.Flags().BoolVar(&f.all, "all", false, "list every user, however many")
	return cmd
}

func (a *app) solve(cmd *cobra.Command, f *solveFlags, ref string) error {
	model, err := solver.ParseModel(f.model)
	if err != nil {
		return badInput(err)
	}
	s, err := a.loadScenario(cmd, &f.scenarioFlags, ref)
	if err != nil {
		return err
	}
	if s.Trace != nil {
		a.notef("note: these values take users to move independently by their η; 'wcnsim trace compare' shows how far the trace is from that")
	}
	game, settings := s.Game(), solver.Settings{Model: model, Workers: f.workers}
	given := cmd.Flags().Changed("bills")
	var solution *solver.Solution
	if given {
		solution, err = solveGiven(cmd.Context(), game, f.bills, settings)
	} else {
		solution, err = solver.Solve(cmd.Context(), game, settings)
	}
	if err != nil {
		return err
	}
	document := solver.NewDocument(game, solution)
	if f.json {
		err = a.printJSON(document)
	} else {
		err = a.solvePrint(document, solveVerdict(game, solution, given), f.all)
	}
	if err == nil && !given && !solution.Converged {
		return fmt.Errorf("the search found no equilibrium and stopped at regret %.3g; a larger gamma makes it easier", solution.Regret)
	}
	return err
}

// solveGiven evaluates the profile in which the named subscribers are Bills.
func solveGiven(ctx context.Context, g solver.Game, bills []string, s solver.Settings) (*solver.Solution, error) {
	pop := g.Population
	alpha := make([]float64, pop.Subscribers())
	for k, pinned := range pop.Pinned {
		if pinned != agents.Unpinned {
			alpha[k] = pinned
		}
	}
	for _, id := range bills {
		k := slices.Index(pop.IDs[:len(alpha)], id)
		if k < 0 {
			return nil, badInputf("--bills: %q is not the id of a subscriber", id)
		}
		if pinned := pop.Pinned[k]; pinned != agents.Unpinned && pinned != 1 {
			return nil, badInputf("--bills: the scenario pins %q at bill_probability %v", id, pinned)
		}
		alpha[k] = 1
	}
	return solver.Evaluate(ctx, g, alpha, s)
}

// solveVerdict says what the memberships are.
func solveVerdict(g solver.Game, s *solver.Solution, given bool) string {
	switch {
	case g.Population.AllPinned():
		return "all pinned"
	case given && s.PureEquilibrium:
		return "as given: a pure Nash equilibrium"
	case given:
		return "as given: not a Nash equilibrium"
	case !s.Converged:
		return "NOT an equilibrium: the search did not converge"
	case g.Gamma > 0:
		return fmt.Sprintf("logit equilibrium at gamma %g", g.Gamma)
	case s.PureEquilibrium:
		return "pure Nash equilibrium"
	}
	return "mixed Nash equilibrium"
}

func solveNumber(x float64) string { return strconv.FormatFloat(x, 'g', 6, 64) }

func (a *app) solvePrint(d solver.Document, verdict string, all bool) error {
	subscribers, aliens := d.Users[:len(d.APs)], d.Users[len(d.APs):]
	bills := 0.0
	for _, u := range subscribers {
		bills += *u.BillProbability
	}
	model := string(d.Model)
	if d.Reason != "" {
		model += " (" + d.Reason + ")"
	}
	summary := [][]string{
		{"Model", model},
		{"Memberships", verdict},
		{"Regret", fmt.Sprintf("%.3g", d.Regret)},
		{"Expected Bills", fmt.Sprintf("%s of %d", solveNumber(bills), len(subscribers))},
		{"Operator revenue", solveNumber(d.OperatorRevenue) + " per slot"},
		{"Total payoff", solveNumber(d.TotalPayoff) + " per slot"},
	}
	if d.ErrorBound != nil && *d.ErrorBound > 0 {
		summary = append(summary, []string{"Error bound", fmt.Sprintf("%.2g", *d.ErrorBound)})
	}
	limit := solveRows
	if all {
		limit = len(d.Users)
	}
	owners := [][]string{{"subscriber", "P(Bill)", "payoff", "as Linus", "as Bill", "at home", "threshold", "price", "payments"}}
	for k, u := range subscribers[:min(limit, len(subscribers))] {
		owners = append(owners, []string{
			u.ID, fmt.Sprintf("%.4f", *u.BillProbability), solveNumber(u.Payoff), solveNumber(*u.PayoffLinus), solveNumber(*u.PayoffBill),
			fmt.Sprintf("%.3f", *u.HomeProbability), fmt.Sprintf("%.3f", *u.HomeThreshold), solveNumber(d.APs[k].Price), solveNumber(d.APs[k].Payments),
		})
	}
	guests := [][]string{{"Alien", "payoff"}}
	for _, u := range aliens[:min(limit, len(aliens))] {
		guests = append(guests, []string{u.ID, solveNumber(u.Payoff)})
	}
	return cmp.Or(a.printTable(summary), a.solvePrintUsers(owners, len(subscribers)), a.solvePrintUsers(guests, len(aliens)))
}

// solvePrintUsers prints a table that lists the first of that many users.
func (a *app) solvePrintUsers(rows [][]string, users int) error {
	if users == 0 {
		return nil
	}
	fmt.Fprintln(a.stdout)
	err := a.printTable(rows)
	if more := users - (len(rows) - 1); more > 0 {
		fmt.Fprintf(a.stdout, "and %d more (--all or --json lists them)\n", more)
	}
	return err
}
