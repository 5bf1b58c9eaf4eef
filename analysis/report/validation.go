package report

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/wcnsim/wcnsim/analysis/internal/figure"
	"github.com/wcnsim/wcnsim/analysis/validate"
	"github.com/wcnsim/wcnsim/data/dataset"
)

// The verdicts on a check, as the classes of an estimate.
const (
	agrees = iota
	tolerated
	failed
)

func verdicts() []string {
	return []string{"agrees", "differs, within the tolerance", "fails"}
}

func verdict(c validate.Check) int {
	switch {
	case c.Failed:
		return failed
	case c.Significant:
		return tolerated
	}
	return agrees
}

func (s *source) addValidation(ctx context.Context, p *page) error {
	var d validate.Document
	if err := dataset.ReadJSON(s.path(validate.FileName), validate.FormatVersion, &d); err != nil {
		return err
	}
	if len(d.Checks) == 0 || d.Checks[0].Kind != validate.OperatorRevenue {
		return s.damaged(validate.FileName, "it has no check of the revenue")
	}
	r, err := s.readRun(ctx)
	if err != nil {
		return err
	}
	h, err := s.historyOf(ctx, r)
	if err != nil {
		return err
	}
	addVerdict(p, &d, r)
	r.introduce(p)
	if !d.Passed { // then the checks are the news
		addChecks(p, &d, r)
	}
	if err := s.addEconomics(ctx, p, r, h); err != nil {
		return err
	}
	if d.Passed {
		addChecks(p, &d, r)
	}
	addEquilibrium(p, &d, r)
	addFinding(p, d.Finding)
	s.addDiagnostics(p, r, h)
	return nil
}

func addVerdict(p *page, d *validate.Document, r *run) {
	lines, shade, lead, outcome := d.Verdict(), bad, "Failed.", "The validation fails"
	if d.Passed {
		shade, lead, outcome = good, "Passed.", "The validation passes"
	}
	if d.Finding != nil {
		outcome += " for users who move independently, as the scenario's own do not"
	}
	p.Answer = fmt.Sprintf("%s. The operator earns %s in the simulation, and %s by the %s model.", outcome, r.earnings(r.quantile()), rounded(d.Checks[0].Expected, 4), d.Model)
	if gap := math.Abs(d.Checks[0].Expected - r.OperatorRevenue); d.Passed && gap > r.quantile()*orNaN(r.OperatorRevenueSE) {
		p.Answer += " That gap is within what the checks allow, since they must all hold together."
	}
	scope, text, _ := strings.Cut(lines[0][len("PASSED"):], ": ")
	if scope != "" {
		lead = strings.TrimSuffix(lead, ".") + scope + "."
	}
	p.notify(shade, lead, capital(text))
	p.warn(lines[1:])
	p.warn(d.Notes)
	revenue := d.Checks[0]
	p.fact("Operator revenue, simulated", number(revenue.Simulated), "per slot, standard error "+rounded(revenue.SE, 2))
	p.fact("Operator revenue, analytic", number(revenue.Expected), change(relative(revenue.Expected, revenue.Simulated))+" against the simulation")
	if t := d.TracedPayoff; t != nil {
		p.fact("Traced users' total payoff, simulated", number(t.Simulated), "per slot, against an analytic "+number(t.Expected))
	}
	p.fact("Detectable error in revenue", percent(revenue.Detectable/revenue.Expected), "would be found nine times in ten")
	p.fact("Chance of a false alarm", percent(d.Alpha), "at most, over all checks together")
}

// checked returns q with the checks of one kind as its estimates.
func checked(q quantity, d *validate.Document, kind validate.Kind) quantity {
	q.classes = verdicts()
	q.intervals = fmt.Sprintf("Whiskers reach %s standard errors, and hold for all checks together with %s confidence.", rounded(d.CriticalZ, 3), number(100*(1-d.Alpha))+"%")
	for _, c := range d.AllChecks() {
		if c.Kind == kind {
			q.estimates = append(q.estimates, estimate{c.ID, c.Simulated, d.CriticalZ * c.SE, c.Expected, verdict(c)})
		}
	}
	return q
}

func addChecks(p *page, d *validate.Document, r *run) {
	s := p.section("The checks: simulated against analytic")
	if d.Reason != "" {
		s.Text = append(s.Text, fmt.Sprintf("Model: %s (%s).", d.Model, d.Reason))
	}
	checked(paymentsByAP(""), d, validate.Payments).drawOn(s)
	payoffs := checked(payoffByUser("", p), d, validate.Payoff)
	if people, _ := r.people(); len(payoffs.estimates) == len(r.Users) {
		payoffs.estimates = pick(people, func(u int) estimate { return payoffs.estimates[u] })
	}
	payoffs.drawOn(s)
	all := d.AllChecks()
	if len(all) > 2*maxNamed {
		s.draw(&figure.Figure{
			Name: "z", Title: "Differences in standard errors",
			Caption: "All checks but the totals. Where the model is right, z is centred on 0 with a spread of 1 or less. Beyond the lines it is significant.",
			X:       figure.Axis{Label: "z"}, Y: figure.Axis{Label: "Checks", Integer: true},
			Series: []figure.Series{figure.Histogram("", pick(slices.DeleteFunc(slices.Clone(all), func(c validate.Check) bool { return c.ID == "" }), func(c validate.Check) float64 { return c.Z }), histogramBins)},
			Guides: []figure.Guide{{Value: d.CriticalZ, Vertical: true}, {Value: -d.CriticalZ, Vertical: true}},
		})
	}
	t := s.table("The totals, then the failed checks, then the rest by |z|", "Check", "Simulated", "Analytic", "Analytic against simulated", "Standard error", "z", "Verdict")
	ordered := largestFirst(all, func(c validate.Check) float64 { return math.Abs(c.Z) })
	ordered = largestFirst(ordered, func(c validate.Check) float64 {
		if c.ID == "" {
			return failed + 1
		}
		return float64(verdict(c) / failed)
	})
	for _, c := range ordered {
		said := verdicts()[verdict(c)]
		if c.TooShort {
			said = "run too short to tell"
		}
		t.add(d.Title(c), c.Simulated, c.Expected, numeric(change(relative(c.Expected, c.Simulated))),
			numeric(rounded(c.SE, 2)), numeric(rounded(c.Z, 3)), said)
	}
}

func addEquilibrium(p *page, d *validate.Document, r *run) {
	e := d.Equilibrium
	if e == nil {
		return
	}
	meaning := "A subscriber's advantage is his payoff as a Bill less his payoff as a Linus, on the same movements."
	advantage := checked(quantity{name: "advantage", title: "Advantage of being a Bill", of: "subscriber"}, d, validate.Advantage)
	if r.Menus != nil && len(advantage.estimates) == len(e.Subscribers) {
		meaning = "A plan's advantage is what it pays a user above Linus, or an Alien above Out, on the same movements."
		advantage.title, advantage.of = "Advantage per slot", "option"
		for i, option := range e.Subscribers {
			advantage.estimates[i].id += ", " + option.Plan
		}
	}
	advantage.drawOn(p.section("The equilibrium", meaning+" Regret is the most that anyone gains by switching.",
		fmt.Sprintf("The solver's regret is %s per slot, at γ = %s. The simulation alone estimates %s, and puts it below %s.",
			rounded(e.Regret, 3), number(e.Gamma), rounded(e.SimulatedRegret, 3), rounded(e.RegretBound, 3))))
}

func addFinding(p *page, f *validate.Finding) {
	if f == nil {
		return
	}
	s := p.section("The scenario's own movement",
		"The checks above move users independently, as the model assumes. This scenario's own movement does not, and its gap is a finding that fails no check.")
	t := s.table("", "Per slot", "Own movement", "Standard error", "Analytic", "Analytic against simulated")
	names := p.totalNames()
	if f.TracedPayoff == nil && p.added > 0 { // release 0.1.0 did not give it
		names[1] = "Total payoff, added owners included"
	}
	for i, gap := range []validate.Gap{f.OperatorRevenue, *cmp.Or(f.TracedPayoff, &f.TotalPayoff)} {
		t.add(names[i], gap.Simulated, numeric(rounded(gap.SE, 2)), gap.Expected, numeric(change(relative(gap.Expected, gap.Simulated))))
	}
}
