package main

import (
	"encoding/json"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/schollz/progressbar/v3"
)

// status is how far a phase has come, as a line of --progress json has it.
type status struct {
	Phase       string   `json:"phase"`
	Done        int64    `json:"done"`
	Total       *int64   `json:"total"`        // nil while there is no estimate
	Seconds     float64  `json:"seconds"`      // since the phase began
	SecondsLeft *float64 `json:"seconds_left"` // of the phase; nil while there is no estimate
}

// times words the time so far, and the time left if that is known.
func (s status) times() string {
	const longest = 1e9 // seconds, which a time.Duration holds
	span := func(seconds float64) time.Duration {
		return time.Duration(min(seconds, longest) * float64(time.Second)).Round(time.Second)
	}
	if s.SecondsLeft == nil {
		return fmt.Sprintf("[%v]", span(s.Seconds))
	}
	return fmt.Sprintf("[%v, %v left]", span(s.Seconds), span(*s.SecondsLeft))
}

// screen shows progress in one of the ways of --progress. One that cannot be written is no reason to stop the work, so it ignores errors.
type screen interface {
	show(status)
	clear()                                // makes room for other output
	pause(age time.Duration) time.Duration // between two showings of a phase that has lasted so long
}

// jsonLines is for programs, such as the Python package.
type jsonLines struct{ out io.Writer }

func (j jsonLines) show(s status) { _ = json.NewEncoder(j.out).Encode(s) }
func (jsonLines) clear()          {}
func (jsonLines) pause(age time.Duration) time.Duration {
	return min(max(age/50, 2*tick), 2*time.Second)
}

// textLines is for logs. Its pauses grow, so that a day's work takes some hundred lines.
type textLines struct{ out io.Writer }

func (l textLines) show(s status) {
	if s.Total == nil {
		fmt.Fprintln(l.out, s.Phase, s.times())
	} else {
		fmt.Fprintf(l.out, "%s %d%% %s\n", s.Phase, int(100*float64(s.Done)/float64(*s.Total)), s.times())
	}
}
func (textLines) clear() {}
func (textLines) pause(age time.Duration) time.Duration {
	return min(max(age/5, time.Second), 5*time.Minute)
}

// barSteps is the length of every bar. A phase's own total may be an estimate that changes.
const barSteps = 1000

// bar redraws one line of a terminal.
type bar struct {
	out   io.Writer
	width int // of what is on the line
}

func (b *bar) show(s status) {
	line := s.Phase
	if s.Total != nil {
		drawn := progressbar.NewOptions(barSteps, progressbar.OptionSetWriter(io.Discard), progressbar.OptionSetDescription(s.Phase),
			progressbar.OptionSetWidth(30), progressbar.OptionSetPredictTime(false), progressbar.OptionSetRenderBlankState(true))
		_ = drawn.Set(min(int(float64(s.Done)/float64(*s.Total)*barSteps), barSteps-1))
		line = strings.TrimSpace(drawn.String())
	}
	line += " " + s.times()
	b.width = max(b.width, len([]rune(line)))
	fmt.Fprintf(b.out, "\r%-*s", b.width, line)
}

func (b *bar) clear() {
	if b.width > 0 {
		fmt.Fprintf(b.out, "\r%*s\r", b.width, "")
	}
	b.width = 0
}

func (*bar) pause(time.Duration) time.Duration { return tick / 2 }
