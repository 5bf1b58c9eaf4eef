package trace

import (
	"cmp"
	"fmt"
	"math"
	"strconv"

	"github.com/wcnsim/wcnsim/mobility/trace/internal/clock"
	"github.com/wcnsim/wcnsim/mobility/trace/internal/geo"
	"github.com/wcnsim/wcnsim/mobility/trace/internal/source"
)

const (
	// Movement between waypoints is followed in steps of a fiftieth of the radius or of the
	// slot, whichever makes fewer.
	stepsPerUnit = 50
	maxSteps     = 2e9
)

type fix = source.Record[source.Fix]

// compareFixes orders by time. Of the fixes of one instant the last holds. They go by their
// coordinates, so that the order of rows does not matter, except where the format fixes it.
func (im *importer) compareFixes(a, b fix) int {
	switch {
	case a.Time != b.Time:
		return cmp.Compare(a.Time, b.Time)
	case im.Files[0].Format == source.ONE:
		return cmp.Compare(a.Origin, b.Origin)
	}
	return cmp.Or(cmp.Compare(a.What.X, b.What.X), cmp.Compare(a.What.Y, b.What.Y), cmp.Compare(a.Origin, b.Origin))
}

func (im *importer) radius() float64 { return cmp.Or(im.settings.Radius, defaultRadius) }

func (im *importer) point(f source.Fix) geo.Point { return im.Kind.Point(f) }

// slotPositions finds the APs of a trace of positions, and makes its stays.
func (im *importer) slotPositions() error {
	im.Fixes.Group(len(im.Users.IDs), func(r *fix) bool { return im.keeps(r.Time, r.Origin) })
	im.Visits.Group(len(im.Users.IDs), func(r *visit) bool { return im.keeps(r.Time, r.Origin) })
	im.coverage = geo.NewCoverage(im.radius())
	im.warnOfOneSpot()
	for _, step := range []func() error{im.checkSteps, im.readSites, im.readHomes, im.placeAPs} {
		if err := step(); err != nil {
			return err
		}
	}
	return im.slotUsers(func(im *importer, user int, s *slotter) {
		im.follow(user, true, func(p geo.Point, from, to int64) {
			if ap := im.coverage.Find(p); ap >= 0 {
				s.add(from, to, ap)
			}
		})
	})
}

// placeAPs puts APs where people dwell, unless a file gave them.
func (im *importer) placeAPs() error {
	if im.settings.APs != "" {
		return nil
	}
	dwell := geo.Dwell{Radius: im.radius(), MinPause: im.slot / 2}
	meter := im.settings.Watch.Start("placing APs", int64(len(im.Users.IDs)))
	for user := 0; user < len(im.Users.IDs) && im.ctx.Err() == nil; user++ {
		im.follow(user, false, dwell.Stay)
		dwell.Leave()
		meter.Add(1)
	}
	homes := len(im.coverage.Sites)
	dwell.Place(im.coverage, im.minDwell(), cmp.Or(im.settings.MaxAPs, math.MaxInt))
	for i := range len(im.coverage.Sites) - homes {
		freeID(&im.APs, "ap"+strconv.Itoa(i+1))
	}
	return im.ctx.Err()
}

func (im *importer) minDwell() int64 {
	return cmp.Or(im.settings.MinDwell.Milliseconds(), min(clock.Hour, (im.end-im.start)/10))
}

// follow hands over a user's stretches at one position, in order and within the window.
// With count it also counts the fixes that add nothing.
func (im *importer) follow(user int, count bool, stay func(p geo.Point, from, to int64)) {
	if im.Kind == source.Waypoints {
		im.glide(im.waypoints(user), stay)
		return
	}
	if im.Spots != nil {
		im.followStays(user, count, stay)
		return
	}
	fixes := im.Fixes.Of(user, im.compareFixes)
	note := func(source.Reason, source.Origin) {}
	if count {
		fixes, note = withoutDuplicates(im.Log, fixes), im.Count
	}
	for i, f := range fixes {
		next := im.end
		if i+1 < len(fixes) {
			next = fixes[i+1].Time
		}
		switch from, to := max(f.Time, im.start), min(next, f.Time+im.maxGap, im.end); {
		case f.What.Gone():
		case next == f.Time && i+1 < len(fixes):
			note(source.Simultaneous, f.Origin)
		case from >= to:
			note(source.Outside, f.Origin)
		default:
			if to < min(next, im.end) && !im.CheckIns {
				note(source.LongGap, f.Origin)
			}
			stay(im.point(f.What), from, to)
		}
	}
}

// followStays is follow for positions that have ends, which go by the rules for sessions.
func (im *importer) followStays(user int, count bool, stay func(p geo.Point, from, to int64)) {
	before := im.Tallies
	im.followVisits(user, func(from, to int64, spot int32) {
		if from, to = max(from, im.start), min(to, im.end); from < to {
			stay(im.point(im.Spots[spot]), from, to)
		}
	})
	if !count {
		im.Tallies = before
	}
}

// waypoints are in order as they were read, and those of one instant must stay so.
func (im *importer) waypoints(user int) []fix {
	return im.Fixes.Of(user, func(_, _ fix) int { return 0 })
}

// glide moves in a straight line from each waypoint to the next, and stays at the last.
func (im *importer) glide(waypoints []fix, stay func(p geo.Point, from, to int64)) {
	for i, a := range waypoints {
		b := fix{Time: im.end, What: a.What}
		if i+1 < len(waypoints) {
			b = waypoints[i+1]
		}
		from, to := max(a.Time, im.start), min(b.Time, im.end)
		steps := im.steps(a, b)
		for t, left := from, steps; left > 0; left-- {
			end := t + (to-t)/left
			middle := float64(t+end-2*a.Time) / float64(2*(b.Time-a.Time))
			stay(im.point(a.What).Toward(im.point(b.What), middle), t, end)
			t = end
		}
	}
}

// steps returns into how many stretches the window's part of a leg is cut.
func (im *importer) steps(a, b fix) int64 {
	inside := min(b.Time, im.end) - max(a.Time, im.start)
	if inside <= 0 {
		return 0
	}
	distance := im.point(a.What).Distance(im.point(b.What)) * float64(inside) / float64(b.Time-a.Time)
	return min(inside, 1+int64(stepsPerUnit*min(distance/im.radius(), float64(inside)/float64(im.slot))))
}

func (im *importer) checkSteps() error {
	if im.Kind != source.Waypoints {
		return nil
	}
	total := int64(0)
	for user := range im.Users.IDs {
		waypoints := im.waypoints(user)
		for i := 1; i < len(waypoints); i++ {
			total += im.steps(waypoints[i-1], waypoints[i])
		}
	}
	if total > maxSteps {
		return fmt.Errorf("following the movement takes %d steps, and the limit is %d: cut it with --from and --to, or raise --slot or --radius", total, int64(maxSteps))
	}
	return nil
}

// warnOfOneSpot speaks up where x and y put everyone within one radius.
func (im *importer) warnOfOneSpot() {
	if im.Kind != source.Planar {
		return
	}
	var first *fix
	moves := false
	for f := range im.Fixes.All() {
		if f.What.Gone() {
			continue
		}
		first = cmp.Or(first, f)
		distance := im.point(f.What).Distance(im.point(first.What))
		if distance > im.radius() {
			return
		}
		moves = moves || distance > 0
	}
	if moves {
		im.Warnf("x and y put every position within one radius; if they are cells or kilometres, give their size with --xy-unit, and indoors a smaller --radius")
	}
}
