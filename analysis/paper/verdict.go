package paper

import "fmt"

// Verdict is what an experiment says about a claim.
type Verdict string

// The verdicts. Only the first is evidence for the paper.
const (
	Holds         Verdict = "holds"
	Fails         Verdict = "fails"
	Uninformative Verdict = "uninformative" // the rule is met, but on these inputs it had to be
	Finding       Verdict = "finding"       // the statement is ours, and is not judged
)

// rule says which values of a claim's measure agree with the paper.
type rule struct {
	text string
	met  func(float64) bool
}

// leastGain is the smallest rise in revenue, in percent, that counts as one.
const leastGain = 0.1

// rules has every claim that is judged, by name. A test demands for each an input on which it fails.
var rules = map[string]rule{
	"rate-falls":      below(1),
	"unique-two":      below(1),
	"unique-three":    between(0, 1), // a negative value comes from a negative divisor, and shows nothing
	"home-bill":       below(paperThreshold),
	"roamer-linus":    below(0.05),
	"popularity":      above(0.05),
	"valuation":       below(-0.05),
	"segments-both":   above(segments),
	"segments-rho":    below(segments + 1),
	"groups-gain":     above(leastGain),
	"gain-slows":      below(0),
	"beta-small":      below(25),
	"second-price":    withinTwofold(paperSecondGain),
	"seventh-price":   withinTwofold(paperSeventhGain),
	"two-of-complete": above(paperShare),
}

func below(limit float64) rule {
	return rule{fmt.Sprint("below ", limit), func(v float64) bool { return v < limit }}
}

func above(limit float64) rule {
	return rule{fmt.Sprint("above ", limit), func(v float64) bool { return v > limit }}
}

func between(low, high float64) rule {
	return rule{fmt.Sprintf("between %v and %v", low, high), func(v float64) bool { return low < v && v < high }}
}

func withinTwofold(figure float64) rule {
	r := between(figure/2, 2*figure)
	r.text += ", a factor of 2 from the paper's"
	return r
}

// judged applies the rule of the claim's name to its analytic value. A claim without a rule is a finding.
func (c Claim) judged() Claim {
	r, ok := rules[c.Name]
	if !ok {
		c.Verdict = Finding
		return c
	}
	c.Measure += "; holds " + r.text
	c.Holds, c.Verdict = new(true), Holds
	return c.failsIf(!r.met(c.Analytic), "")
}

// failsIf overrules a verdict that is not already a failure, for what the measure alone does not show.
func (c Claim) failsIf(refuted bool, reason string) Claim {
	if refuted && c.Verdict != Fails {
		c.Holds, c.Verdict, c.Reason = new(false), Fails, reason
	}
	return c
}

// uninformativeIf withdraws a verdict of Holds that the inputs made certain. A failure stands.
func (c Claim) uninformativeIf(certain bool, reason string) Claim {
	if certain && c.Verdict == Holds {
		c.Verdict, c.Reason = Uninformative, reason
	}
	return c
}
