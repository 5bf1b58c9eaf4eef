package source

import (
	"cmp"
	"math"
	"time"

	"github.com/wcnsim/wcnsim/mobility/trace/internal/clock"
)

// RADIUS says in each Stop and Interim-Update how long the session has lasted. So a session can be
// restored whose Start was lost on the way, or is in an earlier log. Until then, the End of such a record holds that length.

const (
	// A Start may be sent this much later than its session began, as when the AP waits for DHCP.
	startSlack = 2 * clock.Minute
	// A longer time is a counter's overflow or a clock's jump.
	longestSession = 90 * clock.Day
)

// readAge returns the length of the session up to the row, or Endless if it tells none.
func (t *tableFile) readAge() int64 {
	if !t.has(Duration) || isMissing(t.cell(Duration)) {
		return Endless
	}
	age, err := t.readDuration()
	if err != nil || age <= 0 || age > longestSession || isStart(t.cell(Action)) {
		return Endless
	}
	t.hasAges = true
	return age
}

func isStart(cell []byte) bool {
	return codeOf(string(cell)) == "1" || codeOf(string(cell)) == "start"
}

// restoreStarts adds the part of each session that lies before its first record.
func (r *reader) restoreStarts() {
	if !r.hasAges {
		return
	}
	var restored []Record[Visit]
	logged, earliest := int64(math.MaxInt64), int64(math.MaxInt64)
	r.Visits.Group(len(r.Users.IDs), func(v *Record[Visit]) bool { logged = min(logged, v.Time); return true })
	for user := range r.Users.IDs {
		seen := accounts{at: map[int32]account{}, latest: -1}
		for _, v := range r.Visits.Of(user, func(a, b Record[Visit]) int {
			return cmp.Or(cmp.Compare(a.Time, b.Time), cmp.Compare(a.What.Event, b.What.Event), cmp.Compare(b.What.End, a.What.End), cmp.Compare(a.What.AP, b.What.AP))
		}) {
			if (v.What.Event == Join || v.What.Event == Leave) && v.What.AP >= 0 && seen.lacksStart(v) {
				began := v.Time - v.What.End
				restored = append(restored, Record[Visit]{began, v.User, v.Origin, Visit{End: v.Time, AP: v.What.AP, Event: Session, Restored: true}})
				earliest = min(earliest, began)
				r.Count(NoStart, v.Origin)
			}
		}
	}
	for v := range r.Visits.All() {
		if v.What.Event != Session {
			v.What.End = Endless
		}
	}
	for _, v := range restored {
		r.Visits.add(v)
	}
	if earliest < logged-clock.Hour {
		r.Warnf("sessions without a Start begin up to %v before the first record. Those that ended in that time are missing; --from leaves it out",
			time.Duration(logged-earliest)*time.Millisecond)
	}
}

// account is what the records so far say of a user's last session at an AP.
type account struct {
	began, heard int64
	open         bool
}

// accounts follows one user's records, in order.
type accounts struct {
	at     map[int32]account
	latest int32 // the AP of his last Start or update
}

// lacksStart takes a record, and reports whether it is the first of a session that began before it.
func (a *accounts) lacksStart(v Record[Visit]) (lacks bool) {
	own, known := a.at[v.What.AP]
	began := v.Time
	if age := v.What.End; age != Endless {
		began -= age
		last := a.at[a.latest]
		goesOn := own.open && (a.latest == v.What.AP || own.heard >= began-startSlack)
		roamed := last.open && max(last.began-began, began-last.began) <= startSlack // a controller keeps one session from AP to AP
		repeated := known && !own.open && own.heard > began+min(age/2, startSlack)
		lacks = !goesOn && !roamed && !repeated
	}
	if a.at[v.What.AP] = (account{began, v.Time, v.What.Event == Join}); v.What.Event == Join {
		a.latest = v.What.AP
	}
	return lacks
}
