package main

import (
	"errors"
	"io"
	"math"
	"os"
	"slices"
	"sync"
	"time"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/wcnsim/wcnsim/data/progress"
)

// progressFlag is the value of --progress.
type progressFlag string

func (f *progressFlag) Type() string   { return "string" }
func (f *progressFlag) String() string { return string(*f) }

func (f *progressFlag) Set(text string) error {
	if !slices.Contains([]string{"auto", "always", "json", "never"}, text) {
		return errors.New("choose auto, always, json or never")
	}
	*f = progressFlag(text)
	return nil
}

// addProgress gives every command under root the flag --progress, and shows its progress while it works.
func (a *app) addProgress(root *cobra.Command) {
	mode := progressFlag("auto")
	root.PersistentFlags().Var(&mode, "progress", "show the phase and the time left on stderr: auto (on a terminal), always, json or never")
	var wrap func(*cobra.Command)
	wrap = func(cmd *cobra.Command) {
		if work := cmd.RunE; work != nil {
			cmd.RunE = func(c *cobra.Command, args []string) error {
				if s := mode.screen(a.stderr); s != nil {
					defer a.startTracker(s, c.Name())()
				}
				return work(c, args)
			}
		}
		for _, sub := range cmd.Commands() {
			wrap(sub)
		}
	}
	wrap(root)
}

// screen returns what shows progress on out, or nil if nothing is to.
func (f progressFlag) screen(out io.Writer) screen {
	file, ok := out.(*os.File)
	switch terminal := ok && term.IsTerminal(int(file.Fd())); {
	case f == "json":
		return jsonLines{out}
	case f != "never" && terminal:
		return &bar{out: out}
	case f == "always":
		return textLines{out}
	}
	return nil
}

// progress returns watch, which the work is to report to, and wipe, to call when it has ended.
func (a *app) progress() (watch progress.Func, wipe func()) {
	t := a.tracker
	if t == nil {
		return nil, func() {}
	}
	if slices.Contains([]string{"run", "validate", "diff", "compare"}, t.command) {
		t.enter("solving") // they may settle the memberships before their first report
	}
	return t.watch, func() { t.enter("writing") }
}

// wholePhases names the work of the commands that do not count their steps.
var wholePhases = map[string]string{"report": "drawing", "view": "drawing", "merge": "merging"}

const (
	tick = 100 * time.Millisecond

	// patience is how long the steps around the work, such as loading, may take before they are shown as a phase.
	patience = 300 * time.Millisecond
)

// tracker times the phases of one command. It redraws by the clock, so that work which reports seldom still shows signs of life.
type tracker struct {
	sync.Mutex
	screen  screen // nil once the command prints its result
	command string

	report       progress.Report
	began, drawn time.Time // of the phase; drawn is zero while it has not been shown
	shown        progress.Report
	older, newer mark
}

// mark is how much was done at some time.
type mark struct {
	at   time.Time
	done int64
}

// startTracker shows a command's progress until stop is called. Meanwhile whatever the command prints takes the bar's place.
func (a *app) startTracker(s screen, command string) (stop func()) {
	t, stdout, stderr, stopped := &tracker{screen: s, command: command}, a.stdout, a.stderr, make(chan struct{})
	a.tracker, a.stdout, a.stderr = t, interruption{t, stdout, true}, interruption{t, stderr, false}
	if t.enter("loading"); wholePhases[command] != "" {
		t.watch(progress.Report{Phase: wholePhases[command]})
	}
	go func() {
		for ticks := time.Tick(tick); ; {
			select {
			case <-ticks:
				t.redraw()
			case <-stopped:
				return
			}
		}
	}()
	return func() {
		close(stopped)
		t.Lock()
		defer t.Unlock()
		t.end()
		a.tracker, a.stdout, a.stderr = nil, stdout, stderr
	}
}

// enter begins a phase that is shown only if it lasts.
func (t *tracker) enter(phase string) {
	t.Lock()
	defer t.Unlock()
	t.begin(progress.Report{Phase: phase})
}

func (t *tracker) watch(r progress.Report) {
	t.Lock()
	defer t.Unlock()
	if r.Phase != t.report.Phase || r.Done < t.report.Done { // diff solves twice
		t.begin(r)
	}
	if t.report = r; t.drawn.IsZero() {
		t.draw()
	}
}

func (t *tracker) begin(r progress.Report) {
	t.endPhase()
	t.report, t.began, t.drawn = r, time.Now(), time.Time{}
	t.older, t.newer = mark{t.began, 0}, mark{t.began, 0}
}

// endPhase shows how far the phase came, unless that was shown last.
func (t *tracker) endPhase() {
	if t.screen == nil || t.drawn.IsZero() {
		return
	}
	if t.shown != t.report {
		t.draw()
	}
	t.screen.clear()
}

func (t *tracker) end() {
	t.endPhase()
	t.screen = nil
}

func (t *tracker) redraw() {
	t.Lock()
	defer t.Unlock()
	age := time.Since(t.began)
	if time.Since(t.newer.at) > age/3 && t.report.Done > t.newer.done {
		t.older, t.newer = t.newer, mark{time.Now(), t.report.Done}
	}
	if t.screen != nil && (t.drawn.IsZero() && age >= patience || !t.drawn.IsZero() && time.Since(t.drawn) >= t.screen.pause(age)) {
		t.draw()
	}
}

// draw shows the phase. The time left follows from the pace of about the later half of it, so that
// the work which a resumed run found done is soon forgotten.
func (t *tracker) draw() {
	if t.screen == nil {
		return
	}
	r := t.report
	s := status{Phase: r.Phase, Done: r.Done, Seconds: time.Since(t.began).Round(time.Millisecond).Seconds()}
	if r.Total > 0 {
		s.Total = new(max(r.Total, r.Done))
	}
	if steps := r.Done - t.older.done; steps > 0 && r.Total > 0 {
		left := time.Since(t.older.at).Seconds() * float64(*s.Total-r.Done) / float64(steps)
		s.SecondsLeft = new(math.Round(1000*left) / 1000)
	}
	t.screen.show(s)
	t.drawn, t.shown = time.Now(), r
}

// interruption is a stream of the command. Writing to it wipes the bar, and if it is final, for good.
type interruption struct {
	tracker *tracker
	out     io.Writer
	final   bool
}

func (i interruption) Write(text []byte) (int, error) {
	t := i.tracker
	t.Lock()
	defer t.Unlock()
	if i.final {
		t.end()
	} else if t.screen != nil {
		t.screen.clear()
	}
	return i.out.Write(text)
}
