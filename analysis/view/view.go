package view

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"strconv"

	"golang.org/x/text/language"
	"golang.org/x/text/message"

	"github.com/wcnsim/wcnsim/analysis/internal/replay"
	"github.com/wcnsim/wcnsim/analysis/internal/stage"
	"github.com/wcnsim/wcnsim/analysis/solver"
	"github.com/wcnsim/wcnsim/data/dataset"
	"github.com/wcnsim/wcnsim/data/examples"
	"github.com/wcnsim/wcnsim/data/progress"
	"github.com/wcnsim/wcnsim/data/scenario"
	"github.com/wcnsim/wcnsim/operator/network"
	"github.com/wcnsim/wcnsim/sim"
)

// Options say what a page shows. The zero value shows the first replication, with as many of its slots as fit.
type Options struct {
	Replication int   // counted from 0, as in the tables. For a shard, 0 means its first
	Rounds      []int // whose slots are shown; nil spreads them over the run
	FirstSlot   int   // the first slot to show of those rounds

	// Solver finds the memberships, where they are neither pinned, learned nor stored in a folder.
	Solver solver.Settings

	// Inputs is a folder in which OfFolder looks first for the tables and the trace that the run read.
	Inputs string

	Workers int               // changes the speed and nothing else; 0 means every core
	Watch   progress.Func     // if not nil, hears of the progress
	Warn    func(text string) // if not nil, hears of the cautions that the page shows too
}

const (
	// mostAgents is the most users, and the most APs, on a page. Past it a browser cannot keep up.
	mostAgents = 200_000

	// mostRounds is the most rounds that are played. A chart has fewer pixels.
	mostRounds = 10_000
)

// show is the work on one page.
type show struct {
	Options
	scenario *scenario.Scenario
	net      *network.Network
	stage    *stage.Stage
	settings sim.Settings
	page     page
}

// OfScenario simulates one replication of a scenario and returns its page. Where memberships
// change from round to round and the scenario gives no number of rounds, it plays several.
// An error that the user can mend is a [dataset.Refusal].
func OfScenario(ctx context.Context, s *scenario.Scenario, o Options) ([]byte, error) {
	w, err := newShow(s, titleOf(s.Name), o)
	if err != nil {
		return nil, err
	}
	if err := w.solve(ctx); err != nil {
		return nil, err
	}
	if s.Rounds <= 1 && !s.Gives("rounds") && w.stage.Drawn() {
		w.settings.Rounds = w.defaultRounds()
	}
	if err := w.record(ctx, nil); err != nil {
		return nil, err
	}
	return w.page.html()
}

// OfFolder returns the page of one replication in a folder that run or validate wrote, at any
// record level. It plays that replication again, and refuses the folder unless every round has
// the totals that are stored. An error that the user can mend is a [dataset.Refusal].
func OfFolder(ctx context.Context, dir string, o Options) ([]byte, error) {
	run, err := replay.Open(ctx, dir, replay.Options{Replication: o.Replication, Replications: 1, Rounds: mostRounds, Inputs: o.Inputs, Workers: o.Workers})
	if err != nil {
		return nil, err
	}
	o.Replication = run.Settings.FirstReplication
	w, err := newShow(run.Scenario, titleOf(dir), o)
	if err != nil {
		return nil, err
	}
	if rounds := run.Settings.Rounds; rounds < w.settings.Rounds {
		w.settings.Rounds = rounds
		w.sampled("The run is unfinished, with %s of its %s rounds.", count(rounds), count(run.Scenario.Rounds))
	}
	for _, text := range run.Cautions {
		w.caution(text)
	}
	w.stage, w.page.Notes = run.Stage, []string{"The run was played again from its seed, and every round gave the totals that its folder holds."}
	if err := w.record(ctx, run.Check); err != nil {
		return nil, err
	}
	return w.page.html()
}

func newShow(s *scenario.Scenario, title string, o Options) (*show, error) {
	net, err := s.Network()
	if err != nil {
		return nil, dataset.Refusal(err.Error())
	}
	if max(net.Users(), net.APs()) > mostAgents {
		return nil, dataset.Refusef("a page holds up to %s users and as many APs, and this network has %s users and %s APs",
			count(mostAgents), count(net.Users()), count(net.APs()))
	}
	w := &show{Options: o, scenario: s, net: net, page: page{Title: title, Seed: strconv.FormatUint(s.Seed, 10)}}
	w.settings = sim.Settings{
		Seed: s.Seed, Slots: cmp.Or(s.Slots, sim.DefaultSlots), Rounds: min(max(s.Rounds, 1), mostRounds),
		FirstReplication: o.Replication, Workers: o.Workers, Counterfactual: true,
	}
	if s.Rounds > mostRounds {
		w.sampled("Only the first %s of %s rounds are shown.", count(mostRounds), count(s.Rounds))
	}
	if err := w.settings.Check(); err != nil {
		return nil, dataset.Refusal(err.Error())
	}
	if o.FirstSlot < 0 || o.FirstSlot >= w.settings.Slots {
		return nil, dataset.Refusef("there is no slot %d: a round has the slots 0 to %d", o.FirstSlot, w.settings.Slots-1)
	}
	return w, nil
}

// solve settles the memberships as a run does.
func (w *show) solve(ctx context.Context) (err error) {
	settings := w.Solver
	settings.Workers, settings.Equilibrium = w.Workers, cmp.Or(settings.Equilibrium, solver.First)
	if w.stage, err = stage.Set(ctx, w.net, w.scenario.Learning, settings); err != nil {
		return err
	}
	if w.stage.Solution == nil && settings.Equilibrium != solver.First {
		return dataset.Refusef("there is no equilibrium to choose: the memberships are pinned or learned")
	}
	if err := w.stage.Unsettled(); err != nil {
		w.caution(err.Error())
	}
	if s := w.stage.Solution; s != nil && s.Equilibria.Several() {
		w.caution(s.Equilibria.Caution())
	}
	return nil
}

// defaultRounds returns enough rounds to see memberships move, and few enough to simulate in a second or two.
func (w *show) defaultRounds() int {
	const drawn, learned, places = 20, 100, 50_000_000
	rounds := drawn
	if w.stage.Memberships.Learning != nil {
		rounds = learned
	}
	rounds = max(min(rounds, places/w.net.Users()/w.settings.Slots), 1)
	for _, round := range w.Rounds {
		rounds = min(max(rounds, round+1), mostRounds)
	}
	return rounds
}

// record fills the page. check, if not nil, sees each round and may stop the work.
func (w *show) record(ctx context.Context, check func(*sim.Round) error) error {
	filmed, err := w.chooseFilms()
	if err != nil {
		return err
	}
	w.describe()
	bookmarks, err := w.recordRounds(ctx, filmed, check)
	if err != nil {
		return err
	}
	return w.recordFilms(ctx, filmed, bookmarks)
}

// sampled tells the reader of something that the page leaves out.
func (w *show) sampled(format string, args ...any) {
	w.page.Sampling = append(w.page.Sampling, fmt.Sprintf(format, args...))
}

// caution tells the reader and the caller of a doubt about the run.
func (w *show) caution(text string) {
	if w.page.Cautions = append(w.page.Cautions, text); w.Warn != nil {
		w.Warn(text)
	}
}

// titleOf returns the short name of a scenario or folder. A page that is mailed should not tell its author's paths.
func titleOf(path string) string {
	if path == "" {
		return "Network"
	}
	if whole, err := filepath.Abs(path); err == nil {
		path = whole
	}
	if filepath.Base(path) == examples.ScenarioFile {
		path = filepath.Dir(path)
	}
	return filepath.Base(path)
}

// count writes a whole number as the script does.
func count(n int) string { return message.NewPrinter(language.English).Sprint(n) }
