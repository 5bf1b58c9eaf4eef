package main

import (
	"io"
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

// progress shows a bar with the time left on a terminal, and nothing in a pipe.
// Call add as work is done, and finish to wipe the bar before printing.
func (a *app) progress(what string, total int64) (add func(n int), finish func()) {
	file, ok := a.stderr.(*os.File)
	if !ok || !term.IsTerminal(int(file.Fd())) || total < 1 {
		return func(int) {}, func() {}
	}
	return progressBar(file, what, total)
}

func progressBar(w io.Writer, what string, total int64) (add func(n int), finish func()) {
	bar := progressbar.NewOptions64(total,
		progressbar.OptionSetWriter(w),
		progressbar.OptionSetDescription(what),
		progressbar.OptionSetPredictTime(true),
		progressbar.OptionThrottle(100*time.Millisecond),
		progressbar.OptionSetWidth(30),
		progressbar.OptionClearOnFinish(),
	)
	bar.StartWithoutRender() // else the first piece of work would seem to take no time
	// A bar that cannot be drawn is no reason to stop the work.
	add = func(n int) {
		_ = bar.Add(n)
		_ = bar.RenderBlank() // Add draws only at each whole percent, which in a long run is minutes
	}
	return add, func() { _ = bar.Finish() }
}
