package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"regexp"

	"github.com/wcnsim/wcnsim/data/dataset"
)

// side is one run of a pair: wcnsim on a workload at a scale, with its memberships pinned or open.
type side struct {
	workload string
	scale    int
	open     bool
	slots    int // 0 to solve
	args     []string
}

func (b *bench) prepare(ctx context.Context, s side) (program, error) {
	dir, err := b.workload(ctx, s.workload, s.scale)
	if err == nil && s.open {
		dir, err = unpin(dir)
	}
	if s.slots == 0 {
		return b.wcnsim(2, "solve", dir, s.args...), err
	}
	return b.simulate(2, dir, s.slots, s.args...), err
}

func (b *bench) measureScale(ctx context.Context) error {
	tenth := max(5/b.shrink, 1)
	city := func(scale, slots int, args ...string) side { return side{"city", scale, false, slots, args} }
	learning := func(name string, slots int) [2]side {
		return [2]side{{name, 1, false, slots, []string{"--rounds", "20"}}, {name, 1, true, slots, []string{"--rounds", "20", "--set", "learning=experience", "--set", "gamma=0.05"}}}
	}
	sizes := fmt.Sprintf("%d agents, then %d", 20_000*tenth, 200_000*tenth)
	fmt.Fprint(b.stdout, "| Two runs on two cores | Seconds | Ratio | Peak MiB |\n|---|--:|--:|--:|\n")
	for _, pair := range []struct {
		what  string
		sides [2]side
	}{
		{"city, 288 slots: " + sizes, [2]side{city(tenth, 288), city(10*tenth, 288)}},
		{"city, `solve --model refined`: " + sizes, [2]side{city(tenth, 0, "--model", "refined"), city(10*tenth, 0, "--model", "refined")}},
		{"city: 1,000 slots, then 100,000", [2]side{city(1, 1000), city(1, 100_000)}},
		{"city, 100 slots: 10 replications, then 1,000", [2]side{city(1, 100, "--replications", "10"), city(1, 100, "--replications", "1000")}},
		{"dense, 20 rounds of 5,000 slots: plain, then learning", learning("dense", 5000)},
		{"city, 20 rounds of 1,000 slots: plain, then learning", learning("city", 1000)},
	} {
		if !b.wanted(pair.what) {
			continue
		}
		first, err := b.prepare(ctx, pair.sides[0])
		if err != nil {
			return err
		}
		second, err := b.prepare(ctx, pair.sides[1])
		if err != nil {
			return err
		}
		e, err := b.timeInTurn(ctx, first, second)
		if err != nil {
			return err
		}
		fmt.Fprintf(b.stdout, "| %s | %.2f, %.2f | %.1f | %s, %s |\n", pair.what, e[0].seconds, e[1].seconds, e[1].seconds/e[0].seconds, mebibytes(e[0].peakMiB), mebibytes(e[1].peakMiB))
	}
	return b.measureRows(ctx)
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

func (b *bench) measureRows(ctx context.Context) error {
	const what = "dense, `--record slots`"
	if !b.wanted(what) {
		return nil
	}
	p, err := b.prepare(ctx, side{"dense", 1, false, 30_000, []string{"--record", "slots"}})
	if err != nil {
		return err
	}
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
	fmt.Fprintf(b.stdout, "\n%s: %d rows in %.2f s, or %.1f million a second, in %s MiB\n",
		what, rows, e[0].seconds, float64(rows)/e[0].seconds/1e6, mebibytes(e[0].peakMiB))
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
