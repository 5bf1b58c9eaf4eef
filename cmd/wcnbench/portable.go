package main

import (
	"context"
	"fmt"
)

// comparePortable times a build without vector kernels against the usual one, on one core.
func (b *bench) comparePortable(ctx context.Context) error {
	if err := b.build(ctx, "portable.exe", "purego"); err != nil {
		return err
	}
	fmt.Fprint(b.stdout, "| Workload | Seconds | Without vector kernels | Ratio |\n|---|--:|--:|--:|\n")
	for _, w := range workloads {
		if !b.wanted(w.name) {
			continue
		}
		dir, err := b.workload(ctx, w.name, 1)
		if err != nil {
			return err
		}
		usual := b.simulate(1, dir, w.slots)
		seconds, answers, err := b.alternate(ctx, [2]program{usual, usual.by(b.path("portable.exe"))}, false)
		if err != nil {
			return err
		}
		if apart, _ := answers[0].against(answers[1], false); apart != 0 {
			return fmt.Errorf("%s: the vector kernels give %+v, and the portable ones %+v", w.name, answers[0], answers[1])
		}
		fmt.Fprintf(b.stdout, "| %s | %.2f | %.2f | %.2f |\n", w.name, median(seconds[0]), median(seconds[1]), median(seconds[1])/median(seconds[0]))
	}
	return nil
}
