package main

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/wcnsim/wcnsim/analysis/pricing"
	"github.com/wcnsim/wcnsim/analysis/solver"
	"github.com/wcnsim/wcnsim/data/scenario"
	"github.com/wcnsim/wcnsim/operator/dycors"
)

func init() { commands = append(commands, newPriceCommand) }

const pricePairs = 20

type priceFlags struct {
	scenarioFlags
	output                                      outputFlags
	groups, model, objective                    string
	free, floors                                []string
	beta, guestWeight                           float64
	evaluations                                 int
	optimizeShare, worstCase, noCheck, frontier bool
}

func newPriceCommand(a *app) *cobra.Command {
	var f priceFlags
	cmd := &cobra.Command{
		Use:   "price SCENARIO",
		Short: "Find the best tariff: prices, share, fee, pass and hours",
		Long: `Price searches for the tariff with the highest revenue, with memberships at equilibrium for
every tariff tried: one price, one for each group of like APs, or one for each AP. More groups
start from the prices of fewer, so revenue never falls along the curve.

APs are grouped by their guests' rho, their popularity or their owner's rho, whichever promises
most, and then move to the group whose price earns most. --beta and --guest-weight set the
weights instead, and keep the groups; --beta alone groups as the paper does.

--free says which terms of the tariff may change, and --objective what to maximise. A --floor is
the least of revenue, payoff, welfare, members, coverage, cohorts (the mean payoff of each) or
cohorts.NAME. A percentage with a sign is a change against the scenario's own tariff, so
payoff=-5% lets users lose at most 5%. --frontier shows what the operator gives up as users get more.

A tariff can have several equilibria. Price says what each tariff earns in the worst one found,
and --worst-case maximises that.

The best tariff is then simulated against the single price, on fresh seeds and with common
random numbers. With --out it is stored as a scenario for 'run', beside the study for 'report'.`,
		Example: `  wcnsim price small
  wcnsim price districts --groups 1..7 --out runs/prices
  wcnsim price districts --groups all --free prices,share
  wcnsim price five --set joining.fee=0 --free prices,share,fee,pass --frontier
  wcnsim price tipping --free fee --floor coverage=80%
  wcnsim price campus --free prices,hours --floor no-cohort-loses
  wcnsim price campus --groups 3 --set analytic=movement   # price a replayed trace`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error { return a.price(cmd, &f, args[0]) },
	}
	f.add(cmd)
	f.addSimulation(cmd)
	f.output.addFolder(cmd)
	f.output.addResume(cmd)
	flags := cmd.Flags()
	flags.StringVar(&f.groups, "groups", "", "how many prices: a `number`, a range such as 1..7, all for one per AP, or a list such as 1..4,all (default: the scenario's price_groups, or 1)")
	flags.StringSliceVar(&f.free, "free", []string{"prices"}, "the `terms` to search, of prices, share, fee, pass and hours; the rest stay as they are")
	flags.StringVar(&f.objective, "objective", "revenue", "what to maximise: revenue, welfare or members")
	flags.StringArrayVar(&f.floors, "floor", nil, "a `floor` to keep, such as coverage=80%, payoff=-5% or no-cohort-loses; may be repeated")
	flags.BoolVar(&f.frontier, "frontier", false, "find the most revenue at each of several payoffs of the users")
	flags.StringVar(&f.model, "model", string(solver.Auto), "auto, exact, refined, meanfield or simulation")
	flags.Float64Var(&f.beta, "beta", 0.5, "group as the paper does, with this weight on the owner's rho and the rest on popularity; 0.5 if only --guest-weight is given")
	flags.Float64Var(&f.guestWeight, "guest-weight", 0, "the weight of the guests' rho against those two together")
	flags.BoolVar(&f.optimizeShare, "optimize-share", false, "add share to --free")
	flags.BoolVar(&f.worstCase, "worst-case", false, "maximise what a tariff earns in the worst equilibrium found for it")
	flags.Var(countFlag{&f.evaluations, 1, dycors.MaxEvaluations}, "evaluations", "the budget of DYCORS for each number of groups (default: by the model and the number of prices)")
	flags.BoolVar(&f.noCheck, "no-check", false, "do not simulate the best tariff against the single price")
	flags.Lookup("replications").Usage = fmt.Sprintf("pairs of simulations in the check (default %d)", pricePairs)
	flags.Lookup("beta").DefValue = "0" // the help shows no default
	flags.Lookup("seed").Usage = "seed of the search; the check derives a fresh one (default: the scenario's)"
	return cmd
}

func (a *app) price(cmd *cobra.Command, f *priceFlags, ref string) error {
	sc, err := a.loadScenario(cmd, &f.scenarioFlags, ref)
	if err != nil {
		return err
	}
	settings, err := a.priceSettings(cmd, f, len(sc.Population.APs))
	if err != nil {
		return badInput(err)
	}
	if err := f.output.checkFolder(sc, scenario.SavedFiles()...); err != nil {
		return err
	}
	watch, wipe := a.progress()
	settings.Watch, settings.Output = watch, f.output.options(a).Options
	// A folder that cannot be written must not cost the result, nor a closed pipe the folder.
	document, stored := pricing.Optimize(cmd.Context(), sc, settings)
	if wipe(); errors.Is(stored, pricing.ErrFloors) || errors.Is(stored, pricing.ErrNoEquilibrium) {
		return stored // a resume would end the same way
	} else if document == nil {
		return runUnfinished(f.output.dir, stored)
	}
	for _, warning := range document.Warnings {
		a.warnf("%s", printable(warning))
	}
	if stored == nil && f.output.dir != "" {
		a.notef("wrote %s, and the scenario with this tariff as %s", filepath.Join(f.output.dir, pricing.FileName), filepath.Join(f.output.dir, "scenario.yaml"))
	}
	if f.json {
		return errors.Join(stored, a.printJSON(document))
	}
	return errors.Join(stored, a.pricePrint(document))
}

func (a *app) priceSettings(cmd *cobra.Command, f *priceFlags, aps int) (pricing.Settings, error) {
	s := pricing.Settings{
		Model: solver.Model(strings.ToLower(f.model)), OptimizeShare: f.optimizeShare, WorstCase: f.worstCase,
		Evaluations: f.evaluations, Pairs: cmp.Or(f.replications, pricePairs), Workers: f.workers,
		KeepPrices: true, Objective: strings.ToLower(f.objective), Floors: f.floors, Frontier: f.frontier,
	}
	terms := map[string]*bool{
		"share": &s.OptimizeShare, "revenue_share": &s.OptimizeShare, "fee": &s.OptimizeFee, "joining.fee": &s.OptimizeFee,
		"pass": &s.OptimizePass, "pass_price": &s.OptimizePass, "hours": &s.OptimizeHours, "price_by_hour": &s.OptimizeHours,
	}
	for _, term := range f.free {
		switch name := strings.ToLower(strings.TrimSpace(term)); {
		case name == "prices" || name == "price":
			s.KeepPrices = false
		case terms[name] == nil:
			return s, fmt.Errorf("--free has %q, not one of prices, share, fee, pass and hours", term)
		default:
			*terms[name] = true
		}
	}
	guests := f.guestWeight
	switch {
	case !(f.beta >= 0 && f.beta <= 1):
		return s, fmt.Errorf("--beta is %v, not between 0 and 1", f.beta)
	case !(guests >= 0 && guests <= 1):
		return s, fmt.Errorf("--guest-weight is %v, not between 0 and 1", guests)
	case f.noCheck:
		s.Pairs = 0
	case s.Pairs > pricing.MaxPairs:
		return s, fmt.Errorf("--replications is %d, above the check's limit of %d", s.Pairs, pricing.MaxPairs)
	case s.Pairs == 1:
		a.warnf("one replication gives no interval, so the check runs two")
		s.Pairs = 2
	}
	if cmd.Flags().Changed("beta") || cmd.Flags().Changed("guest-weight") {
		s.Weights = pricing.Weights{OwnerRho: (1 - guests) * f.beta, Popularity: (1 - guests) * (1 - f.beta), GuestRho: guests}
	}
	if cmd.Flags().Changed("groups") {
		var err error
		if s.Groups, err = a.priceGroups(f.groups, aps); err != nil {
			return s, fmt.Errorf("--groups: %w", err)
		}
	}
	return s, s.Check(aps)
}

// priceGroups reads a list of numbers, ranges and "all". A range ends at the number of APs.
func (a *app) priceGroups(text string, aps int) (groups []int, err error) {
	number := func(word string) (int, error) {
		if word = strings.TrimSpace(word); strings.EqualFold(word, "all") {
			return aps, nil
		}
		return strconv.Atoi(word)
	}
	for item := range strings.SplitSeq(text, ",") {
		from, to, isRange := strings.Cut(item, "..")
		if !isRange {
			to = from
		}
		first, errFirst := number(from)
		last, errLast := number(to)
		switch {
		case errFirst != nil || errLast != nil || first < 1 || last < first:
			return nil, fmt.Errorf("%q is not a number from 1, a rising range such as 1..7, or all", item)
		case first > aps:
			return nil, fmt.Errorf("%d groups are more than the network's %s", first, runCount(aps, "AP"))
		case last > aps:
			a.warnf("the network has %s, so --groups %s ends there", runCount(aps, "AP"), printable(item))
		}
		for g := first; g <= min(last, aps); g++ {
			if groups = append(groups, g); len(groups) > pricing.MaxPoints {
				return nil, fmt.Errorf("a curve may have at most %d points", pricing.MaxPoints)
			}
		}
	}
	slices.Sort(groups)
	return slices.Compact(groups), nil
}
