package solver

import (
	"errors"
	"fmt"
	"strings"

	"github.com/wcnsim/wcnsim/data/progress"
	"github.com/wcnsim/wcnsim/operator/network"
)

// Model names a way to compute expected values.
type Model string

// The models. The empty Model means Auto.
const (
	Auto      Model = "auto"      // Exact where it is affordable, else Refined
	Exact     Model = "exact"     // every set of guests, but for a bounded remainder
	Refined   Model = "refined"   // close to Exact, at a cost linear in the non-zero η
	MeanField Model = "meanfield" // the paper's large-network model
)

// ParseModel returns the model of that name.
func ParseModel(name string) (Model, error) {
	switch m := Model(strings.ToLower(name)); m {
	case Auto, Exact, Refined, MeanField:
		return m, nil
	}
	return "", fmt.Errorf("unknown model %q: choose auto, exact, refined or meanfield", name)
}

// ErrUnaffordable is wrapped by the error with which Exact refuses a network that is too large for it.
var ErrUnaffordable = errors.New("the exact model is too costly for this network")

// Settings says how to solve. The zero value works.
type Settings struct {
	Model   Model     // default Auto
	Workers int       // default: every core; the result does not depend on it
	Start   []float64 // the network.Profile at which the search begins; nil for a cold start

	// Quick has Refined play fewer APs of a small network exactly. That takes milliseconds
	// instead of up to a second, for searches that solve hundreds of games.
	Quick bool

	// Equilibrium, unless it is empty, has Search look for every equilibrium, and report this one.
	Equilibrium Choice
	// Starts is from how many further points it searches where it cannot enumerate them. The
	// default is up to 18, or as many as take a fraction of a second.
	Starts int

	// CriticalMass has Search find how many members the network needs at the start in order to thrive.
	CriticalMass bool

	// MarkUnsure has Refined take a second opinion on the values that it is likeliest to have wrong. See Unsure.
	MarkUnsure bool

	// Watch, if not nil, hears of the phase "solving", whose length is a rough estimate, and then
	// of "seeking other equilibria" and "seeking the critical mass" where there are those.
	Watch progress.Func
}

// MaxStarts is the limit of Settings.Starts.
const MaxStarts = 10_000

func (s Settings) check() error {
	if s.Workers < 0 {
		return fmt.Errorf("workers is %d, below 0", s.Workers)
	}
	if s.Starts < 0 || s.Starts > MaxStarts {
		return fmt.Errorf("starts is %d, not between 0 and %d", s.Starts, MaxStarts)
	}
	if s.Equilibrium == "" {
		return nil
	}
	if c, err := ParseChoice(string(s.Equilibrium)); err != nil || c == s.Equilibrium {
		return err
	}
	return fmt.Errorf("the equilibrium %q must be in lower case", s.Equilibrium)
}

// Solution holds expected values per slot, at one profile of memberships.
type Solution struct {
	Model  Model  // never Auto
	Reason string // why Auto chose Model; empty if the model was asked for

	// Converged says that Profile is an equilibrium of the game under Model.
	Converged bool
	// PureEquilibrium is the paper's Lemma 3: every unpinned α is 0 or 1, and
	// (2α − 1)(PayoffBill − PayoffLinus) ≥ 0 for each. Give Assess a profile to test it.
	PureEquilibrium bool
	// Regret is the most that an unpinned user gains by taking one plan for sure.
	Regret float64
	// ErrorBound, under Exact, bounds what the guest sets left out could change in any one
	// payoff, in any AP's payments and in the revenue. The approximate models have no bound, and give 0.
	ErrorBound float64

	OperatorRevenue float64
	TotalPayoff     float64
	Fees            float64 // the part of the revenue that is given for memberships and passes
	Members         float64 // the expected number of subscribers who share their AP
	Coverage        float64 // the share of the visits to others' APs that find one open; 1 if there is none

	// Profile says who takes which plan, and Advantage, laid out likewise, what each plan would pay
	// a user above his last one. PlanPayoffs gives the payoffs themselves.
	Profile   network.Profile
	Advantage []float64

	BillProbability []float64 // by subscriber: α; the head of Profile
	PayoffLinus     []float64 // by subscriber: his payoff if he alone turned Linus
	PayoffBill      []float64 // by subscriber: his payoff if he alone turned Bill
	Payoff          []float64 // by user
	Payments        []float64 // by AP: what guests pay, before the split
	PaymentsIfOpen  []float64 // by AP: what they would pay if it were always open

	// HomeThreshold, by subscriber, is the paper's Proposition 2: if he is at home with at least
	// this probability, Bill pays him at least as much as Linus, however he divides the rest among the APs he visits.
	HomeThreshold []float64

	Restless
	Equilibria   *Equilibria   // nil unless Settings.Equilibrium asked for them
	CriticalMass *CriticalMass // nil unless Settings.CriticalMass asked for it
	Unsure       Unsure        // empty unless Settings.MarkUnsure asked for it
}

// Unsettled returns an error that says so if the memberships are no equilibrium, and else nil.
func (s *Solution) Unsettled() error {
	if s.Converged {
		return nil
	}
	return fmt.Errorf("the memberships are not an equilibrium: the %s solver stopped at a regret of %.3g per slot; a larger gamma makes one easier to find", s.Model, s.Regret)
}
