package experiment

import (
	"math"
	"slices"

	"github.com/wcnsim/wcnsim/analysis/internal/journal"
	"github.com/wcnsim/wcnsim/analysis/internal/tables"
	"github.com/wcnsim/wcnsim/operator/network"
	"github.com/wcnsim/wcnsim/sim"
)

// Units of the columns that hold totals over a round or a slot. Package tables has those of results.
const (
	money   = "money"
	utility = "utility"
	index   = "index from 0"
)

// memberships returns the texts of the column membership, by row of the table of plans.
// In the paper's model only Aliens are out, and the column calls them so.
func memberships(net *network.Network) []string {
	names := tables.Pick(net.Plans(), func(p *network.Plan) string { return p.Name })
	if !net.MorePlans() {
		names[network.Out] = "alien"
	}
	return names
}

// roundKey is the first two columns of each table that has rows by round.
type roundKey struct {
	journal.Table
	replication, round []int32
}

func (k *roundKey) bind(name string) *journal.Table {
	t := &k.Table
	t.Name = name
	journal.Bind(t, "replication", index, &k.replication)
	journal.Bind(t, "round", index, &k.round)
	return t
}

func (k *roundKey) add(replication, round, rows int) {
	replications, rounds := grow(&k.replication, rows), grow(&k.round, rows)
	for i := range rows {
		replications[i], rounds[i] = int32(replication), int32(round)
	}
}

// grow lengthens a column by n rows, and returns them.
func grow[T any](column *[]T, n int) []T {
	old := len(*column)
	*column = slices.Grow(*column, n)[:old+n]
	return (*column)[old:][:n]
}

type roundRows struct {
	roundKey
	net                                             *network.Network
	slots, bills, tracedBills                       []int64
	revenue, payments, earned, payoff, tracedPayoff []float64

	// These are recorded only with more plans than Linus and Bill.
	members        []int64
	fees, coverage []float64
}

func newRoundRows(net *network.Network) *roundRows {
	r := &roundRows{net: net}
	t := r.bind(roundsTable)
	journal.Bind(t, "slots", "slots", &r.slots)
	journal.Bind(t, "operator_revenue", money, &r.revenue)
	journal.Bind(t, "payments", money, &r.payments)
	journal.Bind(t, "earned", money, &r.earned)
	journal.Bind(t, "total_payoff", utility, &r.payoff)
	journal.Bind(t, "bills", "subscribers", &r.bills)
	if net.MorePlans() {
		journal.Bind(t, "fees", money, &r.fees)
		journal.Bind(t, "members", "subscribers", &r.members)
		journal.Bind(t, "coverage", tables.ShareOfVisits, &r.coverage)
	}
	if net.AddedOwners() > 0 {
		journal.Bind(t, "traced_payoff", utility, &r.tracedPayoff)
		journal.Bind(t, "traced_bills", "subscribers", &r.tracedBills)
	}
	return r
}

func (r *roundRows) add(round *sim.Round) {
	earned := 0.0
	for _, share := range round.Earned {
		earned += share
	}
	r.roundKey.add(round.Replication, round.Round, 1)
	r.slots, r.bills = append(r.slots, int64(round.Slots)), append(r.bills, int64(round.Bills))
	r.revenue, r.payments = append(r.revenue, round.OperatorRevenue), append(r.payments, round.Payments)
	r.earned, r.payoff = append(r.earned, earned), append(r.payoff, round.TotalPayoff)
	if r.net.MorePlans() {
		r.fees, r.members, r.coverage = append(r.fees, round.Fees), append(r.members, int64(round.Members)), append(r.coverage, round.Coverage())
	}
	if r.net.AddedOwners() == 0 {
		return
	}
	bills := int64(0)
	for u, bill := range round.Bill {
		if bill && !r.net.Added(u) {
			bills++
		}
	}
	r.tracedPayoff, r.tracedBills = append(r.tracedPayoff, round.TotalPayoff-round.AddedPayoff), append(r.tracedBills, bills)
}

type userRows struct {
	roundKey
	user, membership             []int32
	alpha, utility, paid, earned []float64
	fee, cost                    []float64
	net                          *network.Network
}

func newUserRows(net *network.Network) *userRows {
	r := &userRows{net: net}
	t := r.bind(userRoundsTable)
	journal.BindIDs(t, "user", tables.UserIDs(net), &r.user)
	journal.BindIDs(t, "membership", tables.NewIDs(memberships(net), false), &r.membership)
	journal.Bind(t, "bill_probability", tables.Probability, &r.alpha)
	journal.Bind(t, "utility", utility, &r.utility)
	journal.Bind(t, "paid", money, &r.paid)
	journal.Bind(t, "earned", money, &r.earned)
	if net.MorePlans() {
		journal.Bind(t, "fee", money, &r.fee)
		journal.Bind(t, "sharing_cost", utility, &r.cost)
	}
	return r
}

// add gathers the rows of the users from first up to end.
func (r *userRows) add(round *sim.Round, first, end int) {
	r.roundKey.add(round.Replication, round.Round, end-first)
	r.utility, r.paid = append(r.utility, round.Utility[first:end]...), append(r.paid, round.Paid[first:end]...)
	for u := first; u < end; u++ {
		membership, alpha, earned, fee, cost := int32(network.Out), math.NaN(), 0.0, 0.0, 0.0
		if u < len(round.Bill) {
			alpha, earned = round.BillProbability[u], round.Earned[u]
		}
		if u < len(round.Plan) {
			membership, fee, cost = int32(round.Plan[u]), round.Fee[u], round.SharingCost[u]
		}
		if r.net.MorePlans() {
			r.fee, r.cost = append(r.fee, fee), append(r.cost, cost)
		}
		r.user, r.membership = append(r.user, int32(u)), append(r.membership, membership)
		r.alpha, r.earned = append(r.alpha, alpha), append(r.earned, earned)
	}
}

type apRows struct {
	roundKey
	net                              *network.Network
	ap                               []int32
	price, payments, earned, revenue []float64
	visits                           []int64
	open                             []bool
}

func newAPRows(net *network.Network) *apRows {
	r := &apRows{net: net}
	t := r.bind(apRoundsTable)
	journal.BindIDs(t, "ap", tables.APIDs(net), &r.ap)
	journal.Bind(t, "price", tables.MoneyRate, &r.price)
	journal.Bind(t, "payments", money, &r.payments)
	journal.Bind(t, "earned", money, &r.earned)
	journal.Bind(t, "operator_revenue", money, &r.revenue)
	journal.Bind(t, "visits", "guest-slots", &r.visits)
	if net.MayClose() {
		journal.Bind(t, "open", "", &r.open)
	}
	return r
}

// add gathers the rows of the APs from first up to end.
func (r *apRows) add(round *sim.Round, first, end int) {
	r.roundKey.add(round.Replication, round.Round, end-first)
	r.price, r.visits = append(r.price, r.net.Prices()[first:end]...), append(r.visits, round.Visits[first:end]...)
	r.payments = append(r.payments, round.APPayments[first:end]...)
	for k := first; k < end; k++ {
		earned, open := 0.0, true
		if owner := r.net.Owner(k); owner != network.None {
			earned, open = round.Earned[owner], r.net.Plans()[round.Plan[owner]].Opens == 1
		}
		if r.net.MayClose() {
			r.open = append(r.open, open)
		}
		r.ap, r.earned, r.revenue = append(r.ap, int32(k)), append(r.earned, earned), append(r.revenue, round.APPayments[k]-earned)
	}
}

type slotRows struct {
	roundKey
	userCodes, apCodes              []int32 // as from choose, so that a few users do not carry the ids of all
	slot, user, ap                  []int32
	accessTime, rate, utility, paid []float64
}

func newSlotRows(net *network.Network, filter sim.SlotFilter) *slotRows {
	r := new(slotRows)
	var users, aps []string
	users, r.userCodes = choose(net.UserIDs(), filter.Users)
	aps, r.apCodes = choose(net.APIDs(), filter.APs)
	t := r.bind(slotsTable)
	journal.Bind(t, "slot", index, &r.slot)
	journal.BindIDs(t, "user", tables.UserIDs(net).Like(users), &r.user)
	journal.BindIDs(t, "ap", tables.APIDs(net).Like(aps), &r.ap)
	journal.Bind(t, "access_time", "share of the slot", &r.accessTime)
	journal.Bind(t, "rate", "Mbit/s", &r.rate)
	journal.Bind(t, "utility", utility, &r.utility)
	journal.Bind(t, "paid", money, &r.paid)
	return r
}

func (r *slotRows) add(replication, round int, rows []sim.SlotRow) {
	n := len(rows)
	r.roundKey.add(replication, round, n)
	slot, user, ap := grow(&r.slot, n), grow(&r.user, n), grow(&r.ap, n)
	accessTime, rate, utility, paid := grow(&r.accessTime, n), grow(&r.rate, n), grow(&r.utility, n), grow(&r.paid, n)
	for i := range rows {
		row := &rows[i]
		slot[i], user[i], ap[i] = row.Slot, row.User, row.AP
		accessTime[i], rate[i], utility[i], paid[i] = row.AccessTime, row.Rate, row.Utility, row.Paid
	}
	recode(user, r.userCodes)
	recode(ap, r.apCodes)
}

func recode(column, codes []int32) {
	for i := 0; codes != nil && i < len(column); i++ {
		column[i] = codes[column[i]]
	}
}
