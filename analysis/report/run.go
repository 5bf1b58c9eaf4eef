package report

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/wcnsim/wcnsim/analysis/experiment"
	"github.com/wcnsim/wcnsim/analysis/internal/precision"
	"github.com/wcnsim/wcnsim/data/dataset"
)

const plainIntervals = "Release 0.1.0 made this folder, so its intervals do not allow for rare memberships and may be too narrow."

// run is a finished run with what its tables add. A slice is nil where they do not have it.
type run struct {
	*experiment.Document
	model                string  // of the analytic values; empty if there are none
	revenue, totalPayoff float64 // analytic

	payoff, alpha, rho, pinned []float64 // by user; the first two analytic
	payments                   []float64 // by AP, analytic
}

func (s *source) readRun(ctx context.Context) (*run, error) {
	d, err := experiment.ReadDocument(s.dir)
	if err != nil {
		return nil, err
	}
	if subscribers := len(d.Subscribers()); len(d.APs) == 0 || len(d.Users) == 0 || subscribers > len(d.APs) ||
		slices.ContainsFunc(d.APs[subscribers:], func(ap experiment.AP) bool { return ap.Owner != nil }) || subscribers == 0 && d.Users[0].Kind != "alien" {
		return nil, s.damaged("result.json", "its APs do not fit its subscribers")
	}
	r := &run{Document: d, revenue: math.NaN(), totalPayoff: math.NaN()}
	if d.Plans == nil {
		d.Plans = usualPlans
	} else if len(d.Plans) < len(usualPlans) || slices.ContainsFunc(d.Users, func(u experiment.User) bool { return u.PlanProbability == nil }) {
		return nil, s.damaged("result.json", "its plans do not fit its users")
	}
	if e := d.Equilibrium; e != nil {
		r.model, r.revenue, r.totalPayoff = string(e.Model), e.OperatorRevenue, e.TotalPayoff
	}
	err = s.scan(ctx, "results", []string{"expected_model", "expected_operator_revenue", "expected_total_payoff"}, func(b dataset.Batch) {
		if b.Rows() > 0 {
			r.model, r.revenue, r.totalPayoff = b[0].Text(0), b[1].Float(0), b[2].Float(0)
		}
	})
	column := func(table, name string, rows int) (values []float64) {
		if err == nil {
			values, err = s.numbers(ctx, table, name, rows)
		}
		return values
	}
	users := len(d.Users)
	r.payoff, r.alpha = column("user_results", "expected_payoff", users), column("user_results", "expected_bill_probability", users)
	r.rho, r.pinned = column("users", "rho", users), column("users", "pinned", users)
	r.payments = column("ap_results", "expected_payments", len(d.APs))
	return r, err
}

// people returns the indices of the users who are no added owners, and of the subscribers among them.
func (r *run) people() (users, subscribers []int) {
	for u, user := range r.Users {
		if user.Added {
			continue
		}
		if users = append(users, u); user.Membership != nil {
			subscribers = append(subscribers, u)
		}
	}
	return users, subscribers
}

// introduce gives a page the size of the run, and says who is left out of its figures.
func (r *run) introduce(p *page) {
	users, subscribers := r.people()
	p.Subtitle = fmt.Sprintf("%s and %s%s · %s of %s of %s", counted(len(subscribers), "subscriber"), counted(len(users)-len(subscribers), "Alien"),
		operatorsAPs(len(r.APs)-len(r.Subscribers())), counted(r.Replications, "replication"), counted(r.Rounds, "round"), counted(r.Slots, "slot"))
	p.leaveOut(len(r.Users) - len(users))
}

// quantile returns how many of the run's standard errors make half a 95% interval.
func (r *run) quantile() float64 {
	if r.RevenueInterval == nil { // release 0.1.0 stored plain standard errors
		return student(r.Samples)
	}
	return precision.Z
}

// learns reports whether the subscribers learned their memberships.
func (s *source) learns() bool {
	rule, _ := s.manifest.Scenario["learning"].(string)
	return rule != "" && rule != "none"
}

func (s *source) addRun(ctx context.Context, p *page) error {
	r, err := s.readRun(ctx)
	if err != nil {
		return err
	}
	r.introduce(p)
	if e := r.Equilibrium; e != nil && !e.Converged {
		p.notify(caution, "No equilibrium.", "The solver stopped at a regret of "+number(e.Regret)+" per slot.")
	}
	if goal := r.Precision; goal != nil && !goal.Met {
		p.notify(caution, "Precision not reached.", fmt.Sprintf("The target was %s, and the run got to %s.", percent(goal.Target), percent(orNaN(goal.Achieved))))
	}
	t := r.quantile()
	margin := s.addCertainty(p, r)
	p.fact("Operator revenue per slot", number(r.OperatorRevenue), margin(t*orNaN(r.OperatorRevenueSE)))
	payoff, se := r.TotalPayoff, r.TotalPayoffSE
	if r.Apart != nil {
		payoff, se = r.Traced.TotalPayoff, r.Traced.TotalPayoffSE
	}
	p.fact(p.payoffName()+" per slot", number(payoff), margin(t*orNaN(se)))
	if r.WelfareSE != nil || r.Random == experiment.Nothing || r.Samples < 2 {
		p.fact("Welfare per slot", number(r.Welfare), margin(t*orNaN(r.WelfareSE)))
	}
	if _, subscribers := r.people(); r.Fee != nil {
		p.fact("Members, over all rounds", number(r.Members-float64(p.added)), margin(t*orNaN(r.MembersSE)))
		p.fact("Visits that find an AP open", percent(r.Coverage), "the coverage, over all rounds")
	} else if subscribers != nil {
		p.fact("Bills", percent(stat.Mean(pick(subscribers, func(u int) float64 { return r.Users[u].BillShare }), nil)), "of "+p.traced("subscribers")+", over all rounds")
	}
	p.fact("Guests per slot", number(floats.Sum(r.loads())), "at "+counted(len(r.APs), "AP"))
	h, err := s.historyOf(ctx, r)
	if err == nil {
		p.Answer, err = s.answer(p, r, h), s.addEconomics(ctx, p, r, h)
	}
	if err != nil {
		return err
	}
	r.addEstimates(p, s.estimatesSection(p, r), t)
	s.addDiagnostics(p, r, h)
	return nil
}

// addCertainty says what the run's sample cannot support. A single round gets the expectation
// ahead of it, where that is known. It returns the function that words half an interval of the run.
func (s *source) addCertainty(p *page, r *run) func(half float64) string {
	if r.Random == experiment.Nothing {
		return func(float64) string { return "exact for the recorded movements" }
	}
	for _, note := range r.Notes {
		p.notify(caution, "Read with care.", note)
	}
	if r.RevenueInterval == nil && r.Samples > 1 {
		p.notify(caution, "Plain intervals.", plainIntervals)
	}
	if r.Samples > 1 || s.learns() {
		return margin
	}
	if s.leadsWithExpectation(r) {
		p.fact("Expected operator revenue per slot", number(r.revenue), "by the "+r.model+" model")
	}
	return func(float64) string { return "in this one round; too few samples for an interval" }
}

// leadsWithExpectation reports whether the run is one draw of the memberships, whose expectation is known and says more.
func (s *source) leadsWithExpectation(r *run) bool {
	return r.Random != experiment.Nothing && r.Samples < 2 && !s.learns() && finite(r.revenue) && s.unmodelled() == nil
}

// unmodelled returns the name of the run's movement if the analytic values are not those of it, and else nil.
func (s *source) unmodelled() any {
	movement, _ := s.manifest.Scenario["mobility"].(map[string]any)
	followed := s.manifest.Scenario["analytic"] == "movement" || s.manifest.Scenario["price_by_hour"] != nil // the second implies the first
	if model := movement["model"]; model != "independent" && model != "sticky" && !followed {
		return model
	}
	return nil
}

// historyOf reads the rounds of a finished run.
func (s *source) historyOf(ctx context.Context, r *run) (*history, error) {
	if r.Apart != nil {
		return s.readHistory(ctx, r.AddedOwners.Bills)
	}
	return s.readHistory(ctx, 0)
}

func (s *source) addPartialRun(ctx context.Context, p *page) error {
	h, err := s.readHistory(ctx, 0)
	if err != nil {
		return err
	}
	p.fact("Finished rounds", count(h.rows), "in "+counted(h.replications, "replication"))
	if h.rows > 0 {
		p.fact("Operator revenue per slot, so far", number(h.revenue.total/float64(h.rows)), "not a final estimate")
		if h.rows > 1 {
			h.drawOn(p.section("By "+h.step()), p, nil)
		}
	}
	return nil
}
