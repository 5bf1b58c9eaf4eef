package main

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"strconv"
)

// compareRelease times this tree against an earlier commit on each workload, and checks that both
// give the same numbers. The two take turns, and each ratio is of neighbouring runs, so a drift in
// the machine's speed cancels.
func (b *bench) compareRelease(ctx context.Context) error {
	if err := b.buildRelease(ctx); err != nil {
		return err
	}
	fmt.Fprintf(b.stdout, "| Workload | Cores | Seconds at %s | Seconds now | Median ratio |\n|---|--:|--:|--:|--:|\n", b.release)
	for _, w := range workloads {
		dir, err := b.workload(ctx, w.name, 1)
		if err != nil {
			return err
		}
		for cores := 1; cores <= 2; cores++ {
			now := b.wcnsim(cores, "run", dir, "--slots", strconv.Itoa(max(w.slots/b.shrink, 1)), "--record", "summary", "--out", b.path("out"), "--force")
			then := program{append([]string{b.path("release.exe")}, now.args[1:]...), now.env}
			seconds, ratios, err := b.alternate(ctx, [2]program{then, now})
			if err != nil {
				return fmt.Errorf("%s: %w", w.name, err)
			}
			fmt.Fprintf(b.stdout, "| %s | %d | %.2f | %.2f | %.3f |\n", w.name, cores, median(seconds[0]), median(seconds[1]), median(ratios))
		}
	}
	return nil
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

// alternate runs two programs in pairs, each going first in turn, and returns their times and the second's over the first's.
func (b *bench) alternate(ctx context.Context, pair [2]program) (seconds [2][]float64, ratios []float64, err error) {
	for repeat := range b.repeats {
		var results [2]struct {
			Revenue float64 `json:"operator_revenue"`
			Payoff  float64 `json:"total_payoff"`
		}
		for _, i := range []int{repeat % 2, 1 - repeat%2} {
			e, err := execute(ctx, pair[i])
			if err == nil {
				err = json.Unmarshal(e.stdout, &results[i])
			}
			if err != nil {
				return seconds, nil, err
			}
			seconds[i] = append(seconds[i], e.seconds)
		}
		if results[0] != results[1] {
			return seconds, nil, fmt.Errorf("the release gives %+v, and this tree %+v", results[0], results[1])
		}
		ratios = append(ratios, seconds[1][repeat]/seconds[0][repeat])
	}
	return seconds, ratios, nil
}
