package trace

import (
	"cmp"
	"math"

	"github.com/wcnsim/wcnsim/mobility/trace/internal/records"
	"github.com/wcnsim/wcnsim/mobility/trace/internal/source"
)

type visit = source.Record[source.Visit]

// compareVisits orders by time. At one instant leaving comes first, and then the longer
// visit, so that the shorter lies on top of it.
func compareVisits(a, b visit) int {
	if a.Time != b.Time {
		return cmp.Compare(a.Time, b.Time)
	}
	return cmp.Or(cmp.Compare(min(a.What.Event, source.Session), min(b.What.Event, source.Session)),
		cmp.Compare(b.What.End, a.What.End), cmp.Compare(a.What.AP, b.What.AP),
		cmp.Compare(a.What.Event, b.What.Event), cmp.Compare(a.Origin, b.Origin))
}

// slotVisits makes the stays of a trace whose places have names.
func (im *importer) slotVisits() error {
	if err := im.readHomes(); err != nil {
		return err
	}
	im.Visits.Group(len(im.Users.IDs), func(r *visit) bool {
		if r.What.Restored {
			return !im.stray(r.Time)
		}
		return im.keeps(r.Time, r.Origin)
	})
	return im.slotUsers(func(im *importer, user int, s *slotter) { im.followVisits(user, s.add) })
}

// followVisits hands over a user's stretches at one place, in order.
func (im *importer) followVisits(user int, add func(from, to int64, ap int32)) {
	visits := withoutDuplicates(im.Log, im.Visits.Of(user, compareVisits))
	pile := pile{add: add, now: math.MinInt64}
	restored := map[source.Origin]bool{} // the Stops that stand for a whole session
	visitedUntil := int64(math.MinInt64)
	for i, v := range visits {
		if v.What.Event == source.Session && im.Files[0].Format == records.Takeout {
			visitedUntil = max(visitedUntil, v.What.End)
		}
		switch {
		case v.What.Event == source.Join && v.Time <= visitedUntil: // a fix from another of Google's files would only add noise to a visit
			im.Count(source.Overlap, v.Origin)
		case v.What.Restored:
			restored[v.Origin] = true
			pile.advance(v.Time)
			pile.running = append(pile.running, v.What)
		case v.What.Event != source.Leave:
			im.pileUp(&pile, v, im.endOf(v, visits[i+1:]))
		case v.What.End == source.Endless && !restored[v.Origin]:
			im.Count(source.LoneLeave, v.Origin)
		}
	}
	pile.advance(math.MaxInt64)
}

// keeps counts a record that is stray, and reports whether it is not.
func (im *importer) keeps(t int64, origin source.Origin) bool {
	if im.stray(t) {
		if im.Count(source.Stray, origin); im.Tallies[source.Stray].First == origin {
			im.firstStray = t
		}
	}
	return !im.stray(t)
}

// withoutDuplicates counts and removes the repeats among sorted records.
func withoutDuplicates[T comparable](log *source.Log, records []source.Record[T]) []source.Record[T] {
	kept := records[:0]
	for _, r := range records {
		if n := len(kept) - 1; n >= 0 && r.Time == kept[n].Time && r.What == kept[n].What {
			log.Count(source.Duplicate, r.Origin)
		} else {
			kept = append(kept, r)
		}
	}
	return kept
}

// endOf returns when a visit ends. One without an end of its own lasts until the user leaves
// the AP, or else until his next visit and no longer than the limit. It marks a Leave that it uses.
func (im *importer) endOf(v visit, later []visit) int64 {
	limit := v.Time + im.maxGap
	switch v.What.Event {
	case source.Session:
		return v.What.End
	case source.CheckIn:
		limit = v.Time + im.dwell
	case source.Open:
		im.Count(source.Unclosed, v.Origin)
	}
	for i, next := range later {
		if next.What.Event != source.Leave {
			if next.Time > limit {
				break
			}
			return next.Time
		}
		if next.What.AP == v.What.AP || next.What.AP < 0 {
			later[i].What.End = next.Time
			return next.Time
		}
	}
	if v.What.Event == source.Join && limit < im.end {
		im.Count(source.LongGap, v.Origin)
	}
	return limit
}

// pileUp adds a visit to the pile, or counts why it adds nothing.
func (im *importer) pileUp(p *pile, v visit, end int64) {
	switch {
	case end == v.Time && v.What.Event == source.Session:
		im.Count(source.Instant, v.Origin)
		return
	case end == v.Time:
		im.Count(source.Simultaneous, v.Origin)
		return
	case end <= im.start || v.Time >= im.end:
		im.Count(source.Outside, v.Origin)
		return
	}
	p.advance(v.Time)
	if n := len(p.running) - 1; n >= 0 && p.running[n].AP == v.What.AP {
		im.Count(source.Overlap, v.Origin)
	} else if n >= 0 {
		im.Count(source.Conflict, v.Origin)
	}
	p.running = append(p.running, source.Visit{End: end, AP: v.What.AP})
}

// pile resolves overlaps: the user is at the running visit that began last.
type pile struct {
	add     func(from, to int64, ap int32)
	running []source.Visit // in order of their starts
	now     int64
}

// advance hands the time before until to add.
func (p *pile) advance(until int64) {
	for len(p.running) > 0 {
		top := p.running[len(p.running)-1]
		if end := min(top.End, until); end > p.now {
			if top.AP >= 0 {
				p.add(p.now, end, top.AP)
			}
			p.now = end
		}
		if top.End > until {
			break
		}
		p.running = p.running[:len(p.running)-1]
	}
	p.now = until
}
