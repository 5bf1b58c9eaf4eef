package sweep

import (
	"cmp"
	"context"
	"fmt"
	"runtime"

	"github.com/wcnsim/wcnsim/analysis/internal/journal"
	"github.com/wcnsim/wcnsim/analysis/internal/precision"
	"github.com/wcnsim/wcnsim/analysis/internal/slurm"
	"github.com/wcnsim/wcnsim/analysis/job"
	"github.com/wcnsim/wcnsim/analysis/solver"
	"github.com/wcnsim/wcnsim/data/dataset"
	"github.com/wcnsim/wcnsim/data/progress"
	"github.com/wcnsim/wcnsim/data/scenario"
	"github.com/wcnsim/wcnsim/mobility"
	"github.com/wcnsim/wcnsim/operator/network"
	"golang.org/x/sync/errgroup"
)

const (
	// defaultReplications gives paired intervals where the scenario would give a single sample.
	defaultReplications = 10

	// maxSamples bounds what a point keeps for pairing.
	maxSamples = 1_000_000

	// mostUserRows is the size (about 2 GB) above which the results of each user and AP must be asked for.
	mostUserRows = 50_000_000

	// sideBySideUsers is the size up to which several points are in memory at once.
	sideBySideUsers = 50_000
)

// sweep is one call of Run.
type sweep struct {
	Options
	base     *scenario.Scenario
	net      *network.Network // of the first point, since a key that varies may add plans that base lacks
	design   *design
	meter    *progress.Meter
	byRound  bool     // a sample is a round, and not a replication
	baseline *outcome // the first point, once a simulation needs it
}

// Run evaluates the scenario at each point, through Scenario.With, and writes the folder o.Dir.
// A scenario that gives a point a single sample and does not set replications gets ten.
//
// If ctx ends or the disk fills, the folder keeps its finished parts and is marked incomplete.
// An error that the user can mend is a [dataset.Refusal].
func Run(ctx context.Context, base *scenario.Scenario, o Options) (*Document, error) {
	s, err := newSweep(base, o)
	if err != nil {
		return nil, err
	}
	j, err := journal.Open(o.Options, s.work())
	if err != nil {
		return nil, err
	}
	defer j.Close()
	s.meter = o.watch().Start("sweeping", int64(j.End-j.First))
	s.progress(j.Done - j.First)
	s.warnOfSize(j.End - j.Done)
	for _, w := range j.Writers(o.Slurm != nil) {
		if err := w.Close(s.fill(ctx, w)); err != nil {
			return nil, err
		}
	}
	if o.Slurm != nil {
		shards, err := slurm.Run(ctx, o.Options, j, s.progress)
		if err == nil {
			err = adopt(j, shards)
		}
		if err != nil {
			return nil, err
		}
	}
	d := s.document()
	return d, d.store(j)
}

func newSweep(base *scenario.Scenario, o Options) (*sweep, error) {
	d, err := o.design()
	if err != nil {
		return nil, err
	}
	if o.Dir == "" {
		return nil, dataset.Refusef("a sweep needs a folder")
	}
	o.Method, o.Model, o.Workers = cmp.Or(o.Method, Simulation), cmp.Or(o.Model, solver.Auto), cmp.Or(o.Workers, runtime.GOMAXPROCS(0))
	s := &sweep{Options: o, base: base, design: d}
	if s.net, err = base.Network(); err != nil {
		return nil, dataset.Refusal(err.Error())
	}
	if o.Method != Solver {
		if err := s.chooseSamples(); err != nil {
			return nil, err
		}
	}
	if d.listed != nil {
		for _, warning := range d.listed.warnings {
			s.Warnf("%s", warning)
		}
	}
	if err := d.fit(s.base); err != nil {
		return nil, err
	}
	first, err := d.scenarioAt(s.base, d.values(0))
	if err != nil {
		return nil, d.locate(0, err)
	}
	if s.net, err = first.Network(); err != nil {
		return nil, dataset.Refusal(err.Error())
	}
	if rows := s.userRows(d.size); s.Record == "" && rows > mostUserRows {
		s.Warnf("the results of each user and AP would take %.0f million rows, and are stored only with --record users", rows/1e6)
		s.Record = Summary
	}
	return s, nil
}

// userRows returns how many rows the results of each user and AP take at so many points.
func (s *sweep) userRows(points int) float64 {
	return float64(points) * float64(s.net.Users()+s.net.APs())
}

// chooseSamples settles what is paired between points. Rounds are independent unless subscribers
// learn, and correspond to each other unless their number varies.
func (s *sweep) chooseSamples() (err error) {
	varied := s.design.axis("replications")
	rounds := 1
	if s.base.Learning == nil && s.design.axis("rounds") == nil {
		rounds = max(s.base.Rounds, 1)
	}
	if varied == nil && rounds == 1 && s.base.Replications <= 1 {
		if !s.base.Gives("replications") {
			if s.base, err = s.base.With(fmt.Sprint("replications=", defaultReplications)); err != nil {
				return err
			}
		} else if _, replayed := s.net.Movement().(*mobility.Replay); !replayed { // of a replay, only the points can tell
			s.Warnf("a single replication gives the differences between points no interval")
		}
	}
	most := float64(precision.NewRule(s.Precision, s.MaxReplications, s.base.Settings()).Most)
	if varied != nil {
		most = max(most, varied.High)
	}
	if most > maxSamples {
		return dataset.Refusef("a point of a sweep may have %d replications, not %.0f: use more slots", maxSamples, most)
	}
	s.byRound = rounds > 1 && most*float64(rounds) <= maxSamples
	return nil
}

// solves reports whether the points go to the solver.
func (s *sweep) solves() bool {
	return s.Method != Simulation || s.base.Learning == nil && !s.net.AllPinned()
}

// work describes the sweep to its journal. A point is one step.
func (s *sweep) work() journal.Work {
	settings := map[string]any{"vary": s.Vary, "method": s.Method, "model": s.Model}
	if s.design.listed != nil {
		settings["points"] = s.design.checksum()
	}
	if s.Hypercube > 0 {
		settings["lhs"] = s.Hypercube
	}
	if s.Precision > 0 {
		settings["precision"] = s.Precision
		settings["max_replications"] = precision.NewRule(s.Precision, s.MaxReplications, s.base.Settings()).Most
	}
	tables := []string{PointsTable}
	if s.Equilibrium != "" && s.Equilibrium != solver.First {
		settings["equilibrium"] = s.Equilibrium
	}
	if s.Starts != 0 {
		settings["starts"] = s.Starts
	}
	if s.Method != Solver {
		tables = append(tables, samplesTable)
	}
	if s.Record == Summary {
		settings["record"] = Summary
	} else {
		tables = append(tables, userResultsTable, apResultsTable)
	}
	return journal.Work{
		Manifest: dataset.Manifest{
			Command: "sweep", Seed: s.base.Seed, Scenario: s.base.Resolved(), Settings: settings, Tables: tables, Files: []string{DocumentFile},
		},
		Scenario: s.base, Tables: tables, Units: s.design.size, UnitName: "points", UnitSteps: 1,
	}
}

func (s *sweep) progress(points int) { s.meter.Add(int64(points)) }

func (s *sweep) warnOfSize(points int) {
	const sampleBytes, userBytes = 32, 50
	var samples, users float64
	if s.Method != Solver {
		samples = float64(points) * float64(s.base.Replications) * sampleBytes
	}
	if s.byRound {
		samples *= float64(s.base.Rounds)
	}
	if s.Record != Summary {
		users = s.userRows(points) * userBytes
	}
	remedy := "longer and fewer replications make it smaller"
	if users > samples {
		remedy = "--record summary makes it smaller"
	}
	journal.WarnOfSize(s.Options.Options, samples+users, remedy)
}

// fill evaluates the writer's points and hands it their rows.
func (s *sweep) fill(ctx context.Context, w *journal.Writer) (err error) {
	rows, tables := s.newRows()
	done := w.First
	w.State = func() (int, []byte, error) { return done, nil, nil }
	if w.Begin(tables...); w.First >= w.End {
		return nil
	}
	if s.Method != Solver && s.baseline == nil {
		if s.baseline, err = s.evaluate(ctx, 0, s.Workers); err != nil {
			return err
		}
	}
	return s.each(ctx, w.First, w.End, func(o *outcome) error {
		if done = o.point + 1; w.Wanted() {
			rows.add(o)
		}
		if !w.Repair {
			s.progress(1)
		}
		if err := w.Step(); err != nil {
			return err
		}
		return w.Rest()
	})
}

// each evaluates the points from first up to end, and uses them in order. Many points on a
// small network go side by side, since one of them may have too little work to share out.
func (s *sweep) each(ctx context.Context, first, end int, use func(*outcome) error) error {
	lanes := 1
	if end-first >= 2*s.Workers && s.net.Users() <= sideBySideUsers {
		lanes = s.Workers
	}
	group, ctx := errgroup.WithContext(ctx)
	outcomes := make([]chan *outcome, lanes)
	for lane := range outcomes {
		outcomes[lane] = make(chan *outcome, 2)
		group.Go(func() error {
			defer close(outcomes[lane])
			for point := first + lane; point < end; point += lanes {
				o, err := s.baseline, ctx.Err()
				if err == nil && (o == nil || point > 0) {
					o, err = s.evaluate(ctx, point, s.Workers/lanes)
				}
				if err != nil {
					return err
				}
				select {
				case outcomes[lane] <- o:
				case <-ctx.Done():
					return ctx.Err()
				}
			}
			return nil
		})
	}
	group.Go(func() error {
		for point := first; point < end; point++ {
			o, ok := <-outcomes[(point-first)%lanes]
			if !ok {
				return nil // its lane has the error
			}
			if err := use(o); err != nil {
				return err
			}
		}
		return nil
	})
	return group.Wait()
}

// Merge joins the folders of all the shards of a sweep into o.Dir, which then holds what one
// process would have written. It needs no scenario, and leaves the shards as they are.
// Shards that are missing, doubled, foreign or damaged are named in a [dataset.Refusal].
func Merge(dirs []string, o job.Options) (*Document, error) {
	shards, err := journal.OpenShards(dirs, "sweep")
	if err != nil {
		return nil, err
	}
	d, err := ReadDocument(shards[0].Dir)
	if err != nil {
		return nil, shards[0].Broken(err)
	}
	j, err := journal.Merge(o, shards)
	if err != nil {
		return nil, err
	}
	defer j.Close()
	if err := adopt(j, shards); err != nil {
		return nil, err
	}
	d.Shard = ""
	return d, d.store(j)
}

func adopt(j *journal.Journal, shards []*journal.Shard) error {
	if err := j.Accepts(shards); err != nil || shards == nil {
		return err
	}
	return j.Adopt(shards, nil)
}
