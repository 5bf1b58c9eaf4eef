package experiment

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/wcnsim/wcnsim/analysis/internal/journal"
)

// Bytes per row, from the tables' columns.
const (
	roundBytes     = 56
	userRoundBytes = 48
	apRoundBytes   = 52
	slotBytes      = 52
)

// warnOfSize tells the user if that many more replications make a huge output.
func (r *run) warnOfSize(replications int) {
	remedy := map[Record]string{
		Summary: "longer and fewer rounds make it smaller",
		Rounds:  "--record summary makes it smaller",
		Slots:   "--record-every, --record-users and --record-aps make it smaller",
	}[r.Record]
	if r.rule.Target > 0 { // their number is not known yet
		replications, remedy = max(r.rule.Least-r.done, 1), "--precision may add to that, and "+remedy
	}
	journal.WarnOfSize(r.Options.Options, r.replicationBytes()*float64(replications), remedy)
}

// replicationBytes returns the expected size of one replication's rows.
func (r *run) replicationBytes() float64 {
	s := r.settings
	size := float64(roundBytes)
	if r.Record != Summary {
		size += float64(userRoundBytes*r.net.Users() + apRoundBytes*r.net.APs())
	}
	if r.Record == Slots {
		every := max(s.SlotFilter.Every, 1)
		size += slotBytes * r.rowsPerSlot() * float64((s.Slots-1)/every+1)
	}
	return size * float64(s.Rounds)
}

// rowsPerSlot returns the sum of η over the users and APs that pass the filter.
func (r *run) rowsPerSlot() (rows float64) {
	filter := r.settings.SlotFilter
	users := make([]int, 0, r.net.Users())
	for u := 0; filter.Users == nil && u < r.net.Users(); u++ {
		users = append(users, u)
	}
	loads := r.net.Patterns().Loads(append(users, once(filter.Users)...), r.net.APs())
	if filter.APs == nil {
		return floats.Sum(loads)
	}
	for _, k := range once(filter.APs) {
		rows += loads[k]
	}
	return rows
}

// once returns the indices in order, and each only once.
func once(indices []int) []int { return slices.Compact(slices.Sorted(slices.Values(indices))) }
