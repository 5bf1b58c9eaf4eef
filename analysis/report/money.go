package report

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/wcnsim/wcnsim/analysis/experiment"
	"github.com/wcnsim/wcnsim/analysis/internal/figure"
	"github.com/wcnsim/wcnsim/data/dataset"
)

// holder is the users of one kind while they hold one plan.
type holder struct {
	added, alien bool
	plan         string
}

func (h holder) String() string {
	switch {
	case h.added:
		return "Added owners"
	case h.alien && h.plan == "out":
		return "Aliens"
	case h.alien:
		return "Aliens, " + h.plan
	}
	return cmp.Or(map[string]string{"linus": "Linuses", "bill": "Bills"}[h.plan], "Subscribers, "+h.plan)
}

// inOrder returns the holders with subscribers first, and by plan as in the network's table.
func inOrder[V any](r *run, holders map[holder]V) []holder {
	rank := func(h holder) int {
		kind := slices.Index([]bool{!h.alien && !h.added, h.alien, h.added}, true)
		return kind*len(r.Plans) + slices.IndexFunc(r.Plans, func(p experiment.Plan) bool { return p.Name == h.plan })
	}
	return slices.SortedFunc(maps.Keys(holders), func(a, b holder) int { return cmp.Or(rank(a)-rank(b), strings.Compare(a.plan, b.plan)) })
}

// account is what some holders had, per slot of the whole run and all of them together.
type account struct {
	users, rho                       float64
	utility, paid, earned, fee, cost float64
}

// readAccounts sums the table user_rounds. The result is empty if the folder does not have it.
func (s *source) readAccounts(ctx context.Context, r *run) (map[holder]*account, error) {
	columns := []string{"user", "membership", "utility", "paid", "earned"}
	if r.Menus != nil {
		columns = append(columns, "fee", "sharing_cost")
	}
	numbers := make(map[string]int, len(r.Users))
	for u, user := range r.Users {
		numbers[user.ID] = u
	}
	accounts, rounds := map[holder]*account{}, float64(r.Replications)*float64(r.Rounds)
	return accounts, s.scan(ctx, "user_rounds", columns, func(b dataset.Batch) {
		for row := range b.Rows() {
			u := numbers[b[0].Text(row)]
			who := holder{alien: r.Users[u].Membership == nil, plan: b[1].Text(row)}
			if r.Users[u].Added {
				who = holder{added: true}
			} else if who.plan == "alien" { // the table's word for out, where only Aliens can be
				who.plan = "out"
			}
			a := accounts[who]
			if a == nil {
				a = new(account)
				accounts[who] = a
			}
			a.users, a.rho = a.users+1/rounds, a.rho+at(r.rho, u)/rounds
			sums := [...]*float64{&a.utility, &a.paid, &a.earned, &a.fee, &a.cost}
			for i, column := range b[2:] {
				*sums[i] += column.Float(row) / rounds / float64(r.Slots)
			}
		}
	})
}

// flow is money per slot, from or to someone.
type flow struct {
	name   string
	amount float64
}

// flows returns what users pay, and who gets it. Both add up to the same.
func (r *run) flows(accounts map[holder]*account) (from, to []flow) {
	payments, fees := floats.Sum(pick(r.APs, func(ap experiment.AP) float64 { return ap.Payments })), 0.0
	if len(accounts) == 0 {
		from = []flow{{"Visits", payments}}
	}
	for _, who := range inOrder(r, accounts) {
		name := who.String() + "' visits"
		if !who.alien && who.plan == "out" {
			name = "Non-members' visits"
		}
		from = append(from, flow{name, accounts[who].paid})
	}
	var membership, passes float64
	for _, plan := range r.Plans {
		if fees += plan.Users * plan.Fee; plan.Opens {
			membership += plan.Users * plan.Fee
		} else {
			passes += plan.Users * plan.Fee
		}
	}
	from = append(from, flow{"Members' fees", membership}, flow{"Passes", passes})
	shares, added := payments+fees-r.OperatorRevenue, cmp.Or(accounts[holder{added: true}], &account{}).earned
	to = []flow{{"Operator", r.OperatorRevenue}, {"Bills", shares - added}, {"Added owners", added}}
	if len(accounts) == 0 && r.Apart != nil {
		to[1].name = "Bills and added owners"
	}
	return from, to
}

// addMoney says where the money comes from and goes, and at which APs guests pay it. The basis says what the figures are of.
func (p *page) addMoney(basis string, from, to, aps []flow) {
	s := p.section("Where the money comes from and goes")
	amounts := func(flows []flow) []float64 { return pick(flows, func(f flow) float64 { return f.amount }) }
	total := floats.Sum(amounts(from))
	nothing := func(f flow) bool { return !(f.amount > 1e-9*total) } // but rounding
	from, to = slices.DeleteFunc(from, nothing), slices.DeleteFunc(to, nothing)
	if total == 0 {
		s.Text = append(s.Text, "Nobody pays anything.")
		return
	}
	shares := func(flows []flow) string {
		return strings.Join(pick(largestFirst(flows, func(f flow) float64 { return f.amount }), func(f flow) string {
			return f.name + " " + percent(f.amount/total)
		}), ", ")
	}
	s.Text = append(s.Text, fmt.Sprintf("Users pay %s per slot. What for: %s. Who gets it: %s.", rounded(total, 4), shares(from), shares(to)))
	x := indices(len(from) + len(to))
	s.draw(&figure.Figure{
		Name: "money", Title: "Who pays, and who gets it", Caption: basis + " The bars of each colour add up to the same.",
		X: figure.Axis{Names: pick(slices.Concat(from, to), func(f flow) string { return f.name })}, Y: figure.Axis{Label: "Money per slot"},
		Series: []figure.Series{
			{Name: "comes from", Kind: figure.Bars, Color: paidColour, X: x[:len(from)], Y: amounts(from)},
			{Name: "goes to", Kind: figure.Bars, Color: operatorColour, X: x[len(from):], Y: amounts(to)},
		},
	})
	if !nothing(flow{amount: floats.Sum(amounts(aps))}) {
		s.draw(concentration(aps))
	}
}

// concentration shows how much of the payments the best APs take, or is nil if there is only one.
func concentration(aps []flow) *figure.Figure {
	ranked := largestFirst(aps, func(ap flow) float64 { return ap.amount })
	payments := pick(ranked, func(ap flow) float64 { return ap.amount })
	if len(ranked) < 2 {
		return nil
	}
	f := &figure.Figure{
		Name: "money-by-ap", Title: "Where guests pay", Caption: "Before the owners' shares.",
		X: figure.Axis{Label: "AP", Names: pick(ranked, func(ap flow) string { return ap.name })}, Y: figure.Axis{Label: "Payments per slot"},
		Series: []figure.Series{{Kind: figure.Bars, Color: paidColour, X: indices(len(ranked)), Y: payments}},
	}
	if len(ranked) > maxNamed {
		x, y := indices(len(ranked)+1), floats.CumSum(make([]float64, len(ranked)+1), append([]float64{0}, payments...))
		floats.Scale(100/float64(len(ranked)), x)
		floats.Scale(100/y[len(ranked)], y)
		f.X, f.Y = figure.Axis{Label: "APs, the best paid first (%)"}, figure.Axis{Label: "Their share of all payments (%)"}
		f.Series, f.Diagonal, f.Caption = []figure.Series{{X: evenly(x, 101), Y: evenly(y, 101)}}, true, "On the diagonal, guests would pay the same at every AP."
	}
	return f
}

// addAccounts lists what the holder of each plan has.
func (r *run) addAccounts(s *section, accounts map[holder]*account) {
	if len(accounts) == 0 {
		return
	}
	header := []string{"Who", "Users", "Valuation ρ", "Utility", "Pays as a guest", "Earns", "Fee", "Cost of sharing", "Payoff"}
	if r.Menus == nil {
		header = slices.Delete(header, 6, 8)
	}
	t := s.table("The average holder of each plan, per slot and over the whole run", header...)
	for _, who := range inOrder(r, accounts) {
		a := accounts[who]
		row := []any{who.String(), numeric(rounded(a.users, 3))}
		for _, sum := range []float64{a.rho, a.utility, a.paid, a.earned, a.fee, a.cost, a.utility - a.paid + a.earned - a.fee - a.cost} {
			row = append(row, numeric(rounded(sum/a.users, 3)))
		}
		if r.Menus == nil {
			row = slices.Delete(row, 6, 8)
		}
		if !who.added {
			t.add(row...)
		}
	}
}
