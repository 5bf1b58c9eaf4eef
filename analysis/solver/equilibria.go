package solver

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/wcnsim/wcnsim/operator/network"
)

// Choice says which of a game's equilibria to report: First, Worst, Best, or the Number of one.
type Choice string

// The choices that have names.
const (
	First Choice = "first" // the one that a search from a large γ reaches
	Worst Choice = "worst" // the one that earns the operator least
	Best  Choice = "best"  // the one that earns him most
)

// ErrNoSuchEquilibrium is wrapped by the error for a Choice that is past the end of the list.
var ErrNoSuchEquilibrium = errors.New("no such equilibrium")

// ParseChoice returns the Choice that a text names.
func ParseChoice(text string) (Choice, error) {
	c := Choice(strings.ToLower(text))
	if n, err := strconv.Atoi(text); c == First || c == Worst || c == Best || err == nil && n >= 1 {
		return c, nil
	}
	return "", fmt.Errorf("unknown equilibrium %q: choose first, worst, best or a number from the list that solve prints", text)
}

// Reach says how far a list of equilibria can be trusted to be whole.
type Reach string

// The reaches, from the widest.
const (
	ReachAll    Reach = "all"    // there is no other
	ReachPure   Reach = "pure"   // there is no other pure one
	ReachStarts Reach = "starts" // others may lie where no search went
	ReachNone   Reach = "none"   // the network is so large that no other was looked for
)

// Equilibria is every distinct equilibrium that was found. Documents embed it.
type Equilibria struct {
	List     []Equilibrium `json:"equilibria"` // the reported one first, and the rest by Number
	Complete bool          `json:"equilibria_complete"`
	Reach    Reach         `json:"equilibria_reach"`
	Starts   int           `json:"equilibria_starts"` // the number of further searches
}

// Equilibrium is one of a game's equilibria. Money and payoffs are per slot.
type Equilibrium struct {
	Number          int     `json:"number"` // 1 for First, and then by falling revenue
	OperatorRevenue float64 `json:"operator_revenue"`
	TotalPayoff     float64 `json:"total_payoff"`
	Bills           float64 `json:"bills"`   // the expected number
	Members         float64 `json:"members"` // the expected number of subscribers who share their AP
	Coverage        float64 `json:"coverage"`
	Pure            bool    `json:"pure"`

	// Stable says that a small disturbance dies out when subscribers keep moving toward their best response.
	Stable bool `json:"stable"`

	*network.Apart                  // nil unless an import added owners
	BillProbability []float64       `json:"bill_probability,omitempty"` // by subscriber
	Profile         network.Profile `json:"-"`
}

// Several reports whether more than one equilibrium is known. A nil list knows of none.
func (l *Equilibria) Several() bool { return l != nil && len(l.List) > 1 }

// Range returns the equilibria that earn the operator least and most. The list must not be empty.
func (l *Equilibria) Range() (worst, best Equilibrium) {
	return slices.MinFunc(l.List, byRevenue), slices.MaxFunc(l.List, byRevenue)
}

// MemberRange returns the fewest and the most members of any equilibrium. The list must not be empty.
func (l *Equilibria) MemberRange() (least, most float64) {
	byMembers := func(a, b Equilibrium) int { return cmp.Compare(a.Members, b.Members) }
	return slices.MinFunc(l.List, byMembers).Members, slices.MaxFunc(l.List, byMembers).Members
}

func byRevenue(a, b Equilibrium) int { return cmp.Compare(a.OperatorRevenue, b.OperatorRevenue) }

// Brief returns the list without the profiles, for a document that is about something else.
func (l *Equilibria) Brief() *Equilibria {
	if l == nil {
		return nil
	}
	brief := *l
	brief.List = slices.Clone(l.List)
	for i := range brief.List {
		brief.List[i].BillProbability, brief.List[i].Profile = nil, nil
	}
	return &brief
}

// Caution returns a sentence for a reader who might take the reported equilibrium for the only one,
// or "" if no other is known.
func (l *Equilibria) Caution() string {
	if !l.Several() {
		return ""
	}
	count, shown := strconv.Itoa(len(l.List)), l.List[0]
	if !l.Complete {
		count = "at least " + count
	}
	worst, best := l.Range()
	text := fmt.Sprintf("The memberships have %s equilibria, which earn the operator from %.4g to %.4g per slot. This is number %d, which earns %.4g",
		count, worst.OperatorRevenue, best.OperatorRevenue, shown.Number, shown.OperatorRevenue)
	if !shown.Stable {
		text += " and is unstable"
	}
	if least, most := l.MemberRange(); most-least >= 0.5 {
		text += fmt.Sprintf(". They have from %.4g to %.4g members, and this one has %.4g", least, most, shown.Members)
	}
	return text + "."
}

// choose numbers the equilibria, of which the first stays the first, and then moves the chosen one to the front.
func (l *Equilibria) choose(c Choice) error {
	if len(l.List) == 0 {
		return nil
	}
	slices.SortStableFunc(l.List[1:], func(a, b Equilibrium) int { return byRevenue(b, a) })
	for i := range l.List {
		l.List[i].Number = i + 1
	}
	number, _ := strconv.Atoi(string(c))
	switch worst, best := l.Range(); {
	case c == First:
		number = 1
	case c == Worst:
		number = worst.Number
	case c == Best:
		number = best.Number
	case number > len(l.List):
		return fmt.Errorf("%w: number %d was asked for, and the search found %d", ErrNoSuchEquilibrium, number, len(l.List))
	}
	chosen := l.List[number-1]
	l.List = slices.Insert(slices.Delete(l.List, number-1, number), 0, chosen)
	return nil
}
