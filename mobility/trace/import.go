package trace

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/wcnsim/wcnsim/mobility"
	"github.com/wcnsim/wcnsim/mobility/trace/internal/clock"
	"github.com/wcnsim/wcnsim/mobility/trace/internal/geo"
	"github.com/wcnsim/wcnsim/mobility/trace/internal/source"
)

// Result is an imported trace. Its users are in the order of a population: the owner of each
// AP in turn, and then the Aliens. Under Homes "residents" the last APs may have no owner, and are the operator's.
type Result struct {
	Slotted
	Report Report

	traced          []bool   // by subscriber: he is in the trace
	buildings       []string // by AP, under Homes "residents": the place where it stands
	sites           []geo.Site
	degrees         bool
	rho             float64
	billProbability float64 // NaN leaves it to the solver
}

// importer is the state of one import.
type importer struct {
	*source.Log
	ctx      context.Context
	settings *Settings
	window
	maxGap, dwell int64
	coverage      *geo.Coverage     // nil where places have names
	owners        []string          // by AP: an id, or "" where none is known
	stays         [][]mobility.Stay // by traced user
	homes         []int32           // by traced user: a place, or noHome
	zone          *time.Location    // the people's
	firstStray    int64

	// What the Report tells.
	gaps                         []Gap
	sharedHomes, sharedBuildings int
	aliensAtHome                 float64
}

// Import reads the trace in the given files and folders. Unless ctx ends it, an error is a
// fault of the settings or the files, and a *table.Error where it has a place.
func Import(ctx context.Context, paths []string, s Settings) (*Result, error) {
	options, err := s.options()
	if err != nil {
		return nil, err
	}
	log, err := source.Read(ctx, paths, options)
	if err != nil {
		return nil, err
	}
	im := &importer{Log: log, ctx: ctx, settings: &s, zone: s.peoplesZone(), homes: slices.Repeat([]int32{noHome}, len(log.Users.IDs))}
	im.chooseHolds()
	if err := im.findWindow(); err != nil {
		return nil, err
	}
	if err := im.checkSettings(); err != nil {
		return nil, err
	}
	if im.Kind == source.Places {
		err = im.slotVisits()
	} else {
		err = im.slotPositions()
	}
	if err != nil {
		return nil, err
	}
	im.findGaps()
	im.Visits, im.Fixes = source.Store[source.Visit]{}, source.Store[source.Fix]{}
	if s.infersHomes() {
		im.inferHomes()
	}
	return im.result()
}

// chooseHolds sets how long a record lasts if nothing ends it.
func (im *importer) chooseHolds() {
	im.dwell = cmp.Or(im.settings.Dwell.Milliseconds(), clock.Hour)
	switch gap := im.settings.MaxGap.Milliseconds(); {
	case im.Kind == source.Waypoints:
		im.maxGap = clock.Limit
	case im.CheckIns && im.Kind != source.Places:
		im.maxGap = im.dwell
	case im.Kind == source.Places && !im.HasLeaves:
		im.maxGap = cmp.Or(gap, 2*clock.Hour)
	default:
		im.maxGap = cmp.Or(gap, clock.Day)
	}
}

// result puts the users and the APs in order, by the rule for homes.
func (im *importer) result() (*Result, error) {
	r := &Result{degrees: im.Kind == source.Degrees, rho: 1, billProbability: math.NaN()}
	r.rho, r.billProbability = *cmp.Or(im.settings.Rho, &r.rho), *cmp.Or(im.settings.BillProbability, &r.billProbability)
	r.Trace = &mobility.Trace{Start: im.instant(im.start), SlotLength: time.Duration(im.slot) * time.Millisecond, Slots: im.slots}
	if im.settings.SkipEmptyDays {
		im.skipGaps(r.Trace)
	} else {
		im.warnOfGaps()
	}
	if im.settings.Homes != residents {
		im.addOwners(r)
	} else if err := im.houseResidents(r); err != nil {
		return nil, err
	}
	if r.Report = im.report(r); !(r.Report.CoveredShare > 0) {
		advice := "a shorter --slot or a longer --dwell or --max-gap"
		if im.coverage != nil {
			advice = "a shorter --slot or --min-dwell, or a larger --radius"
		}
		return nil, fmt.Errorf("nobody spends the greater part of any slot of %v at an AP: try %s%s", r.Trace.SlotLength, advice, im.losses())
	}
	im.settings.checkOutcome(&r.Report)
	return r, nil
}

// freeID adds an id to names that is as near to the wanted one as can be.
func freeID(names *source.Names, id string) string {
	for {
		if known := len(names.IDs); int(names.Add([]byte(id))) == known {
			return id
		}
		id += "+"
	}
}

// slotUsers makes every traced user's stays, on all cores. Each goroutine gets a copy of the
// importer that counts apart, and a slotter to which follow hands one user's time.
func (im *importer) slotUsers(follow func(im *importer, user int, s *slotter)) error {
	im.stays = make([][]mobility.Stay, len(im.Users.IDs))
	copies := make([]importer, min(runtime.GOMAXPROCS(0), len(im.stays)))
	meter := im.settings.Watch.Start("slotting", int64(len(im.stays)))
	var next atomic.Int64
	var group sync.WaitGroup
	for i := range copies {
		own := &copies[i]
		*own = *im
		own.Log = im.Fork()
		group.Go(func() {
			s := newSlotter(&own.window, len(own.APs.IDs))
			for user := int(next.Add(1)) - 1; user < len(own.stays) && own.ctx.Err() == nil; user = int(next.Add(1)) - 1 {
				follow(own, user, s)
				own.stays[user] = s.finish()
				if i == 0 { // a meter takes one goroutine
					meter.Reach(int64(user))
				}
			}
		})
	}
	group.Wait()
	meter.Reach(meter.Total)
	for _, own := range copies {
		im.Join(own.Log)
	}
	return im.ctx.Err()
}
