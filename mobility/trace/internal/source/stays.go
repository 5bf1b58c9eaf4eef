package source

import (
	"cmp"
	"slices"

	"github.com/wcnsim/wcnsim/mobility/trace/internal/clock"
)

// A stay is a position with an end. It is kept as a visit whose AP is an index into the log's Spots, so that the
// rules for sessions hold for it.

// untilDayEnds is the End of the last activity of a day's plan, until all rows are read.
const untilDayEnds = Endless - 1

func (l *Log) addSpot(f Fix) int32 {
	l.Spots = append(l.Spots, f)
	return int32(len(l.Spots) - 1)
}

// mergeSpots makes visits of any fixes beside the stays, and numbers the spots in the order of their
// coordinates, so that equal rows are duplicates and the order of rows does not matter.
func (l *Log) mergeSpots() {
	if l.Spots == nil {
		return
	}
	for f := range l.Fixes.All() {
		v := Visit{End: Endless, AP: -1, Event: Leave}
		if !f.What.Gone() {
			v.AP, v.Event = l.addSpot(f.What), Join
		}
		l.Visits.add(Record[Visit]{f.Time, f.User, f.Origin, v})
	}
	l.Fixes = Store[Fix]{}
	compare := func(a, b Fix) int { return cmp.Or(cmp.Compare(a.X, b.X), cmp.Compare(a.Y, b.Y)) }
	sorted := slices.Compact(slices.SortedFunc(slices.Values(l.Spots), compare))
	for v := range l.Visits.All() {
		if v.What.AP >= 0 {
			at, _ := slices.BinarySearchFunc(sorted, l.Spots[v.What.AP], compare)
			v.What.AP = int32(at)
		}
	}
	l.Spots = sorted
}

// endDay ends the last activities of day plans at midnight, or at the latest time of the log if that is past it.
func (l *Log) endDay() {
	if !l.FromMidnight {
		return
	}
	end := int64(clock.Day)
	for v := range l.Visits.All() {
		if end = max(end, v.Time); v.What.End < untilDayEnds {
			end = max(end, v.What.End)
		}
	}
	for v := range l.Visits.All() {
		if v.What.End == untilDayEnds {
			v.What.End = end
		}
	}
}
