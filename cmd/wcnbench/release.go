package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"
)

// sameNumbers is how far, relatively, a figure may be from the release's. Sums in another order stay far within it.
const sameNumbers = 1e-7

// task is a call that both this tree and the release can answer.
type task struct {
	name    string
	prepare func(context.Context) (program, error) // writes the input
	slow    bool                                   // the release takes a minute or so, and runs only once
	search  bool                                   // it looks for a tariff, so more revenue than the release's is right too
}

func (b *bench) tasks() (tasks []task) {
	for _, w := range workloads {
		for cores := 1; cores <= 2; cores++ {
			tasks = append(tasks, task{name: fmt.Sprintf("run %s, %s", w.name, []string{1: "one core", 2: "two cores"}[cores]), prepare: func(ctx context.Context) (program, error) {
				dir, err := b.workload(ctx, w.name, 1)
				return b.simulate(cores, dir, w.slots), err
			}})
		}
	}
	onTrace := func(command string, args ...string) func(context.Context) (program, error) {
		return func(ctx context.Context) (program, error) {
			dir, err := b.importGowalla(ctx)
			return b.wcnsim(2, command, dir, args...), err
		}
	}
	price := func(args ...string) func(context.Context) (program, error) {
		return func(context.Context) (program, error) { return b.wcnsim(2, "price", "city", args...), nil }
	}
	scale := max(50/b.shrink, 1)
	return append(tasks,
		task{name: "run Gowalla, bootstrap", slow: true, prepare: onTrace("run", "--set", "mobility.model=bootstrap", "--rounds", strconv.Itoa(max(30/b.shrink, 1)))},
		task{name: "trace compare Gowalla", slow: true, prepare: onTrace("trace compare")},
		task{name: "price city", slow: true, search: true, prepare: price()},
		task{name: "price city --groups all", slow: true, search: true, prepare: price("--groups", "all")},
		task{name: fmt.Sprintf("solve %d agents", 20_000*scale), slow: true, prepare: func(ctx context.Context) (program, error) {
			dir, err := b.workload(ctx, "city", scale)
			return b.wcnsim(2, "solve", dir, "--model", "refined"), err
		}},
	)
}

var errNoTrace = errors.New("it needs -gowalla with the file of New York's check-ins")

// importGowalla has the release import the check-ins, so that both programs can read the result, and returns its folder.
func (b *bench) importGowalla(ctx context.Context) (dir string, err error) {
	if b.gowalla == "" {
		return "", errNoTrace
	}
	dir = b.path("gowalla")
	if _, missing := os.Stat(dir); missing != nil {
		_, err = execute(ctx, program{args: []string{b.path("release.exe"), "trace", "import", b.gowalla, "--tz", "America/New_York", "--out", dir}})
	}
	return dir, err
}

// compareRelease times this tree against an earlier commit on each task. It fails, after the last one, if they gave other numbers.
func (b *bench) compareRelease(ctx context.Context) (differences error) {
	if err := b.buildRelease(ctx); err != nil {
		return err
	}
	fmt.Fprintf(b.stdout, "| Work | Seconds at %s | Seconds now | Times as fast | Figures apart by |\n|---|--:|--:|--:|--:|\n", b.release)
	for _, t := range b.tasks() {
		if !b.wanted(t.name) {
			continue
		}
		now, err := t.prepare(ctx)
		if errors.Is(err, errNoTrace) {
			fmt.Fprintf(b.stderr, "leaving out %q: %v\n", t.name, err)
			continue
		} else if err != nil {
			return err
		}
		seconds, answers, err := b.alternate(ctx, [2]program{now.by(b.path("release.exe")), now}, t.slow)
		if err != nil {
			return fmt.Errorf("%s: %w", t.name, err)
		}
		var ratios []float64
		for i, s := range seconds[1] {
			ratios = append(ratios, seconds[0][min(i, len(seconds[0])-1)]/s)
		}
		apart, same := answers[0].against(answers[1], t.search)
		fmt.Fprintf(b.stdout, "| %s | %.2f | %.2f | %.2f | %+.1e |\n", t.name, median(seconds[0]), median(seconds[1]), median(ratios), apart)
		if !same {
			differences = errors.Join(differences, fmt.Errorf("%s: the release gives %+v, and this tree %+v", t.name, answers[0], answers[1]))
		}
	}
	return differences
}

// answer holds the totals of a command, or those of each model of a comparison.
type answer struct {
	Revenue float64  `json:"operator_revenue"`
	Payoff  float64  `json:"total_payoff"`
	Models  []answer `json:"models"`
}

func (a answer) figures() []float64 {
	figures := []float64{a.Revenue, a.Payoff}
	for _, m := range a.Models {
		figures = append(figures, m.Revenue, m.Payoff)
	}
	return figures
}

// against returns the largest relative step from the release's figures to newer ones, and whether that is right. Of a search only the revenue counts.
func (a answer) against(newer answer, search bool) (apart float64, same bool) {
	then, now := a.figures(), newer.figures()
	if len(then) != len(now) || !slices.ContainsFunc(then, func(x float64) bool { return x != 0 }) { // without figures nothing is checked
		return math.NaN(), false
	} else if search {
		then = then[:1]
	}
	for i, x := range then {
		if step := (now[i] - x) / math.Abs(x); now[i] != x && math.Abs(step) > math.Abs(apart) {
			apart = step
		}
	}
	return apart, math.Abs(apart) <= sameNumbers || search && apart > 0
}

func (b *bench) buildRelease(ctx context.Context) error {
	if err := os.Mkdir(b.path("release"), 0o777); err != nil {
		return err
	}
	for _, args := range [][]string{
		{"git", "archive", "--output", b.path("release.tar"), "--", b.release},
		{"tar", "-xf", b.path("release.tar"), "-C", b.path("release")},
		{"go", "build", "-C", b.path("release"), "-o", b.path("release.exe"), "./cmd/wcnsim"},
	} {
		if _, err := execute(ctx, program{args: args}); err != nil {
			return err
		}
	}
	return nil
}

// alternate runs two programs in pairs, each going first in turn, so that a drift in the machine's speed
// cancels. Where the first is slow it runs only once, and the second at most slowRepeats times.
func (b *bench) alternate(ctx context.Context, pair [2]program, slow bool) (seconds [2][]float64, answers [2]answer, err error) {
	const slowRepeats = 3 // the fewest whose median passes over one bad run
	for repeat := range b.repeats {
		for _, i := range []int{1 - repeat%2, repeat % 2} {
			if slow && repeat >= []int{1, slowRepeats}[i] {
				continue
			}
			e, err := execute(ctx, pair[i])
			if err == nil && repeat == 0 {
				err = json.Unmarshal(e.stdout, &answers[i])
			}
			if err != nil {
				return seconds, answers, err
			}
			seconds[i] = append(seconds[i], e.seconds)
		}
	}
	return seconds, answers, nil
}
