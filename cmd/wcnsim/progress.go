package main

import (
	"io"
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"github.com/wcnsim/wcnsim/data/progress"
)

// progress shows a bar with the time left on a terminal, and nothing in a pipe.
// Give watch to the work, and call wipe before printing.
func (a *app) progress() (watch progress.Func, wipe func()) {
	file, ok := a.stderr.(*os.File)
	if !ok || !term.IsTerminal(int(file.Fd())) {
		return nil, func() {}
	}
	b := &bar{out: file}
	return b.show, b.wipe
}

// barSteps is the length of every bar. A phase's own total may be an estimate that changes.
const barSteps = 1 << 30

// bar draws one phase after another. One that cannot be drawn is no reason to stop the work, so it ignores errors.
type bar struct {
	out   io.Writer
	phase string
	drawn *progressbar.ProgressBar
	shown int64
}

func (b *bar) show(r progress.Report) {
	if b.drawn == nil || r.Phase != b.phase {
		b.wipe()
		b.phase, b.shown, b.drawn = r.Phase, 0, progressbar.NewOptions64(barSteps,
			progressbar.OptionSetWriter(b.out),
			progressbar.OptionSetDescription(r.Phase),
			progressbar.OptionSetPredictTime(true),
			progressbar.OptionThrottle(100*time.Millisecond),
			progressbar.OptionSetWidth(30),
			progressbar.OptionClearOnFinish(),
		)
		b.drawn.StartWithoutRender() // else the first piece of work would seem to take no time
	}
	if r.Total == 0 || r.Done == 0 {
		return
	}
	b.shown = max(b.shown, min(int64(float64(r.Done)/float64(r.Total)*barSteps), barSteps-1))
	_ = b.drawn.Set64(b.shown)
	_ = b.drawn.RenderBlank() // Set64 draws only at each whole percent, which in a long run is minutes
}

func (b *bar) wipe() {
	if b.drawn != nil {
		_ = b.drawn.Finish()
	}
	b.drawn = nil
}
