package main

import (
	"context"
	"encoding/json"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"time"

	"github.com/wcnsim/wcnsim/data/scenario"
	"github.com/wcnsim/wcnsim/mobility"
)

// mostZ is how many standard errors two programs may differ by and still agree.
const mostZ = 4.5

// workload is one of the networks of workloads.py, with the slots that it is run for.
type workload struct {
	name             string
	slots, mesaSlots int
}

var workloads = []workload{{"dense", 50_000, 1000}, {"city", 10_000, 100}, {"crowded", 3000, 200}}

// contender is one way to simulate a workload.
type contender struct {
	name     string
	program  program
	slots    int
	loopOnly bool // its own clock counts, which leaves out starting, reading and compiling

	seconds []float64
	peakMiB float64
}

// totals is what every contender prints.
type totals struct {
	Revenue     float64 `json:"operator_revenue"`
	RevenueSE   float64 `json:"operator_revenue_se"`
	Payoff      float64 `json:"total_payoff"`
	PayoffSE    float64 `json:"total_payoff_se"`
	LoopSeconds float64 `json:"loop_seconds"`
}

// distance returns the larger of the two differences, in standard errors.
func (t totals) distance(o totals) float64 {
	return max(math.Abs(t.Revenue-o.Revenue)/math.Hypot(t.RevenueSE, o.RevenueSE), math.Abs(t.Payoff-o.Payoff)/math.Hypot(t.PayoffSE, o.PayoffSE))
}

func (b *bench) compareRivals(ctx context.Context) error {
	compile := program{args: []string{b.cc, "-O3", "-march=native", b.path("rivals", "baseline.c"), "-lm", "-o", b.path("baseline.exe")}}
	if _, err := execute(ctx, compile); err != nil {
		return err
	}
	chosen := slices.DeleteFunc(slices.Clone(workloads), func(w workload) bool { return !b.wanted(w.name) })
	dirs, fields := make([]string, len(chosen)), make([][]*contender, len(chosen))
	for i, w := range chosen {
		var err error
		if dirs[i], err = b.workload(ctx, w.name, 1); err != nil {
			return err
		}
		fields[i] = b.contenders(w, dirs[i])
		z, err := checkAgreement(ctx, fields[i])
		if err != nil {
			return fmt.Errorf("%s: %w", w.name, err)
		}
		fmt.Fprintf(b.stdout, "%s: all agree with baseline.c in revenue and total payoff, within %.1f standard errors\n", w.name, z)
	}
	fmt.Fprint(b.stdout, "\n| Workload | Program | Seconds | Million agent-slots/s | × baseline.c | Peak MiB |\n|---|---|--:|--:|--:|--:|\n")
	for i, w := range chosen {
		if err := b.race(ctx, w.name, dirs[i], fields[i]); err != nil {
			return err
		}
	}
	return nil
}

// contenders lists baseline.c first.
func (b *bench) contenders(w workload, dir string) []*contender {
	const leastSlots = 30 // for a standard error
	slots, mesaSlots := max(w.slots/b.shrink, leastSlots), max(w.mesaSlots/b.shrink, leastSlots)
	flat, n := filepath.Join(dir, "flat.txt"), strconv.Itoa(slots)
	python := func(script string, args ...string) program {
		return program{args: append([]string{b.python, b.path("rivals", script), flat}, args...)}
	}
	run := []string{"--slots", n, "--record", "summary", "--out", b.path("out"), "--force"}
	return []*contender{
		{name: "baseline.c", program: program{args: []string{b.path("baseline.exe"), flat, n, "1"}}, slots: slots},
		{name: "wcnsim, one core", program: b.wcnsim(1, "run", dir, run...), slots: slots},
		{name: "wcnsim, two cores", program: b.wcnsim(2, "run", dir, run...), slots: slots},
		{name: "Numba, one core", program: python("numba_model.py", n, "1", "1"), slots: slots, loopOnly: true},
		{name: "Numba, two cores", program: python("numba_model.py", n, "1", "2"), slots: slots, loopOnly: true},
		{name: "Mesa", program: python("mesa_model.py", strconv.Itoa(mesaSlots), "1"), slots: mesaSlots, loopOnly: true},
	}
}

// run runs the contender once, and notes what it cost.
func (c *contender) run(ctx context.Context) (t totals, err error) {
	e, err := execute(ctx, c.program)
	if err != nil {
		return t, err
	}
	if err := json.Unmarshal(e.stdout, &t); err != nil {
		return t, fmt.Errorf("%s: %w", c.name, err)
	}
	if c.loopOnly {
		e.seconds = t.LoopSeconds
	}
	c.seconds, c.peakMiB = append(c.seconds, e.seconds), max(c.peakMiB, e.peakMiB)
	return t, nil
}

// checkAgreement runs everyone once, and returns the largest distance from the first.
func checkAgreement(ctx context.Context, field []*contender) (worst float64, err error) {
	var first totals
	for i, c := range field {
		t, err := c.run(ctx)
		if err != nil {
			return 0, err
		}
		if i == 0 {
			first = t
		}
		z := t.distance(first)
		if !(z <= mostZ) {
			return 0, fmt.Errorf("%s and %s disagree by %.1f standard errors: %+v and %+v", c.name, field[0].name, z, t, first)
		}
		worst = max(worst, z)
	}
	return worst, nil
}

// race times the field in turn, so that a busy moment of the machine hits all alike, and prints its rows.
func (b *bench) race(ctx context.Context, name, dir string, field []*contender) error {
	s, err := scenario.Load(dir)
	if err != nil {
		return err
	}
	floor := &contender{name: "floor: places only, one core", slots: field[0].slots}
	for i := range b.repeats {
		for _, c := range field {
			if i == 0 { // the check of agreement was its first run
				continue
			}
			if _, err := c.run(ctx); err != nil {
				return err
			}
		}
		floor.seconds = append(floor.seconds, drawPlaces(s.Population.Patterns, floor.slots))
	}
	speed := func(c *contender) float64 { return float64(c.slots*s.Population.Users()) / median(c.seconds) }
	for _, c := range append(field, floor) {
		fmt.Fprintf(b.stdout, "| %s | %s | %.3g | %.4g | %.3g | %s |\n", name, c.name, median(c.seconds), speed(c)/1e6, speed(c)/speed(field[0]), mebibytes(c.peakMiB))
	}
	return nil
}

// drawPlaces returns the seconds that it takes to draw every agent's place and do nothing with it.
func drawPlaces(patterns *mobility.Patterns, slots int) float64 {
	const block = 16
	movement, places := mobility.NewIndependent(patterns), make([]int32, block*patterns.Users())
	began := time.Now()
	for first := 0; first < slots; first += block {
		movement.Move(places[:min(block, slots-first)*patterns.Users()], 1, first)
	}
	return time.Since(began).Seconds()
}
