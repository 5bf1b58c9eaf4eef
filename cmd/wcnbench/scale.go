package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strconv"

	"github.com/wcnsim/wcnsim/data/dataset"
)

// pair is two runs whose costs are compared.
type pair struct {
	what          string
	first, second program
}

func (b *bench) measureScale(ctx context.Context) error {
	tenth := max(5/b.shrink, 1)
	var dense, city, small, large string
	for _, w := range []struct {
		dir   *string
		name  string
		scale int
	}{{&dense, "dense", 1}, {&city, "city", 1}, {&small, "city", tenth}, {&large, "city", 10 * tenth}} {
		var err error
		if *w.dir, err = b.workload(ctx, w.name, w.scale); err != nil {
			return err
		}
	}
	run := func(dir string, slots int, args ...string) program {
		return b.wcnsim(2, "run", dir, append([]string{"--record", "summary", "--out", b.path("out"), "--force", "--slots", strconv.Itoa(max(slots/b.shrink, 1))}, args...)...)
	}
	refined := func(dir string) program { return b.wcnsim(2, "solve", dir, "--model", "refined") }
	sizes := fmt.Sprintf("%d agents, then %d", 20_000*tenth, 200_000*tenth)
	pairs := []pair{
		{"city, 288 slots: " + sizes, run(small, 288), run(large, 288)},
		{"city, `solve --model refined`: " + sizes, refined(small), refined(large)},
		{"city: 1,000 slots, then 100,000", run(city, 1000), run(city, 100_000)},
		{"city, 100 slots: 10 replications, then 1,000", run(city, 100, "--replications", "10"), run(city, 100, "--replications", "1000")},
	}
	for _, w := range []struct {
		name, dir string
		slots     int
	}{{"dense", dense, 5000}, {"city", city, 1000}} {
		learners, err := unpin(w.dir)
		if err != nil {
			return err
		}
		pairs = append(pairs, pair{
			fmt.Sprintf("%s, 20 rounds of %d slots: plain, then learning", w.name, w.slots),
			run(w.dir, w.slots, "--rounds", "20"), run(learners, w.slots, "--rounds", "20", "--set", "learning=experience", "--set", "gamma=0.05"),
		})
	}
	fmt.Fprint(b.stdout, "| Two runs on two cores | Seconds | Ratio | Peak MiB |\n|---|--:|--:|--:|\n")
	for _, p := range pairs {
		e, err := b.timeInTurn(ctx, p.first, p.second)
		if err != nil {
			return err
		}
		fmt.Fprintf(b.stdout, "| %s | %.2f, %.2f | %.1f | %s, %s |\n", p.what, e[0].seconds, e[1].seconds, e[1].seconds/e[0].seconds, mebibytes(e[0].peakMiB), mebibytes(e[1].peakMiB))
	}
	return b.measureRows(ctx, run(dense, 30_000, "--record", "slots"))
}

// timeInTurn returns each program's median time and largest peak.
func (b *bench) timeInTurn(ctx context.Context, programs ...program) ([]execution, error) {
	costs, seconds := make([]execution, len(programs)), make([][]float64, len(programs))
	for range b.repeats {
		for i, p := range programs {
			e, err := execute(ctx, p)
			if err != nil {
				return nil, err
			}
			seconds[i] = append(seconds[i], e.seconds)
			costs[i] = execution{seconds: median(seconds[i]), peakMiB: max(costs[i].peakMiB, e.peakMiB)}
		}
	}
	return costs, nil
}

func (b *bench) measureRows(ctx context.Context, p program) error {
	e, err := b.timeInTurn(ctx, p)
	if err != nil {
		return err
	}
	rows := 0
	for batch, err := range dataset.Read(b.path("out", "slots"), "slot") {
		if err != nil {
			return err
		}
		rows += batch.Rows()
	}
	fmt.Fprintf(b.stdout, "\ndense, `--record slots`: %d rows in %.2f s, or %.1f million a second, in %s MiB\n",
		rows, e[0].seconds, float64(rows)/e[0].seconds/1e6, mebibytes(e[0].peakMiB))
	return nil
}

// unpin copies a workload with its memberships left open, and returns the new folder.
func unpin(dir string) (string, error) {
	open := dir + "-open"
	if err := os.CopyFS(open, os.DirFS(dir)); err != nil {
		return "", err
	}
	users, err := os.ReadFile(filepath.Join(dir, "users.csv"))
	if err != nil {
		return "", err
	}
	return open, os.WriteFile(filepath.Join(open, "users.csv"), regexp.MustCompile(`(?m),[01]\r?$`).ReplaceAll(users, []byte(",")), 0o644)
}
