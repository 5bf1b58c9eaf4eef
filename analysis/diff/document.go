package diff

import (
	"fmt"
	"math"

	"github.com/wcnsim/wcnsim/analysis/internal/tables"
	"github.com/wcnsim/wcnsim/analysis/job"
	"github.com/wcnsim/wcnsim/data/dataset"
	"github.com/wcnsim/wcnsim/operator/network"
)

// FormatVersion is the version of Document.
const FormatVersion = 1

// FileName is the name under which a folder holds its Document.
const FileName = "diff.json"

// Document says how side B differs from side A, as `wcnsim diff --json` prints it. Money and
// payoffs are per slot. Owners whom an import added are no people, and are left out of all of it.
type Document struct {
	FormatVersion int     `json:"format_version"`
	A             string  `json:"a"`
	B             string  `json:"b"`
	Seed          *uint64 `json:"seed"`   // A's; nil if nothing was simulated
	Paired        bool    `json:"paired"` // the intervals rest on differences round by round
	Summary

	// So many ids are on one side alone. They count in its totals, and are not among the Users.
	OnlyInA int `json:"only_in_a"`
	OnlyInB int `json:"only_in_b"`

	Notes []string `json:"notes"`
	Users []User   `json:"users"`

	integerIDs bool // the users' ids came as integers on either side
}

// Summary is what a Document says of all users together, and of their groups.
type Summary struct {
	Method          Method `json:"method"`
	OperatorRevenue Change `json:"operator_revenue"`
	TotalPayoff     Change `json:"total_payoff"`
	Welfare         Change `json:"welfare"` // the two together

	// These two are nil if both sides have the same members, and cover every visit. Their intervals are not paired.
	Members  *Change `json:"members,omitempty"`
	Coverage *Change `json:"coverage,omitempty"`

	Tally

	ByCohort []Group `json:"by_cohort"` // a user without a cohort counts under his kind
	ByPlan   []Group `json:"by_plan"`   // by his likeliest plan, such as "bill" or "linus to bill"
}

// Verdict says which way a value went.
type Verdict string

// The verdicts.
const (
	Gains   Verdict = "gains"
	Loses   Verdict = "loses"
	Same    Verdict = "same"    // in a simulation: no difference was seen
	Unclear Verdict = "unclear" // the interval includes 0, or there is none
)

// Change is one quantity on both sides.
type Change struct {
	A          float64 `json:"a"`
	B          float64 `json:"b"`
	Difference float64 `json:"difference"` // B − A

	// Low and High bound its 95% interval. They equal it if nothing is random, and are nil if a side has one sample.
	Low  *float64 `json:"low"`
	High *float64 `json:"high"`

	Verdict Verdict `json:"verdict"`
}

// Tally counts users by their Verdict.
type Tally struct {
	Winners      int     `json:"winners"`
	Losers       int     `json:"losers"`
	Unchanged    int     `json:"unchanged"`
	Unclear      int     `json:"unclear"`
	Switched     int     `json:"switched"` // whose likeliest plan differs
	PayoffBefore float64 `json:"payoff_a"` // of all of them
}

// Group is the Spread of some users' differences in payoff.
type Group struct {
	network.Spread
	Tally
}

// User is the change in one user's payoff.
type User struct {
	ID     string `json:"id"`
	Cohort string `json:"cohort"`
	Change
	PlanA            string   `json:"plan_a"` // the likeliest one
	PlanB            string   `json:"plan_b"`
	BillProbabilityA *float64 `json:"bill_probability_a"` // nil for an Alien
	BillProbabilityB *float64 `json:"bill_probability_b"`
}

// Answer returns the outcome in two sentences.
func (s Summary) Answer() string {
	text := fmt.Sprintf("The operator's revenue %s, and the users' payoff %s. Of the users, %s and %s",
		s.OperatorRevenue.words(), s.TotalPayoff.words(), they(s.Winners, "gain", "gains"), they(s.Losers, "lose", "loses"))
	if s.Unclear > 0 {
		text += fmt.Sprintf(", and for %d the runs are too short to tell", s.Unclear)
	}
	return text + "; " + they(s.Switched, "switch", "switches") + " plan."
}

// they returns a number of users with the form of the verb that it takes.
func they(n int, many, one string) string {
	if n == 1 {
		return "1 " + one
	}
	return fmt.Sprint(n, " ", many)
}

func (c Change) words() string {
	size := fmt.Sprintf("%.3g per slot", math.Abs(c.Difference))
	if c.A > 0 {
		size = fmt.Sprintf("%.2f%%", 100*math.Abs(c.Difference)/c.A)
	}
	return map[Verdict]string{
		Gains: "rises by " + size, Loses: "falls by " + size, Same: "stays the same", Unclear: "differs by " + size + ", which may be chance",
	}[c.Verdict]
}

// Store writes the document and its tables as the folder o.Dir. The manifest describes the scenario of B, if it has one.
func (d *Document) Store(o job.Options, b Source) (err error) {
	manifest := dataset.Manifest{Command: "diff", ProgramVersion: o.Version, Settings: map[string]any{"a": d.A, "b": d.B, "method": d.Method}}
	if b.Scenario != nil {
		if manifest, err = b.Scenario.Manifest(manifest.Command, o.Version, manifest.Settings); err != nil {
			return err
		}
	}
	if d.Seed != nil {
		manifest.Seed = *d.Seed
	}
	return dataset.Fill(o.Dir, manifest, o.Force, func(folder *dataset.Folder) error {
		if err := folder.WriteJSON(FileName, d); err != nil {
			return err
		}
		return tables.Write(folder, d.tables())
	})
}
