package main

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

// Keys that a workload gains. Prices by the hour need a clock, so that run has timed movement too.
// Its peak is as high as dense allows, whose users roam nine tenths of the time.
const (
	planKeys = "joining: {fee: 0.05, cost: 0.02}\npass_price: 0.3\n"
	hourKeys = `mobility: {model: timed, hourly: [7, 7, 7, 7, 7, 7, 11, 11, 11, 11, 11, 11, 11, 11, 11, 11, 11, 11, 11, 11, 11, 11, 11, 11]}
price_by_hour: [0.7, 0.7, 0.7, 0.7, 0.7, 0.7, 0.7, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1.2, 1.2, 1.2, 1.2, 1.2, 1, 1]
`
)

// channels are dealt to the APs in turn: the paper's and four standards, each with two broadband lines.
func channels() (specs []string) {
	for _, line := range []int{30, 200} {
		specs = append(specs, fmt.Sprintf("{line_rate: %d}", line))
		for _, standard := range []string{"g", "n", "ac", "ax"} {
			specs = append(specs, fmt.Sprintf("{standard: 802.11%s, line_rate: %d}", standard, line))
		}
	}
	return specs
}

// compareFeatures times each workload as it is, with four plans, and with those, channels and prices by the hour.
func (b *bench) compareFeatures(ctx context.Context) error {
	fmt.Fprint(b.stdout, "| Workload | Cores | Plain, seconds | Four plans, ratio | With channels and hourly prices too, ratio |\n|---|--:|--:|--:|--:|\n")
	for _, w := range workloads {
		if !b.wanted(w.name) {
			continue
		}
		dir, err := b.workload(ctx, w.name, 1)
		if err == nil {
			err = addFeatures(dir)
		}
		if err != nil {
			return err
		}
		for cores := 1; cores <= 2; cores++ {
			var programs []program
			for _, file := range []string{"scenario.yaml", "plans.yaml", "all.yaml"} {
				programs = append(programs, b.simulate(cores, filepath.Join(dir, file), w.slots))
			}
			e, err := b.timeInTurn(ctx, programs...)
			if err != nil {
				return err
			}
			fmt.Fprintf(b.stdout, "| %s | %d | %.2f | %.2f | %.2f |\n", w.name, cores, e[0].seconds, e[1].seconds/e[0].seconds, e[2].seconds/e[0].seconds)
		}
	}
	return nil
}

// addFeatures writes plans.yaml and all.yaml beside a workload's scenario. Plans stay pinned, so that nothing is solved:
// of ten subscribers one is out and one has a pass, and so have two of ten Aliens.
func addFeatures(dir string) error {
	plain, err := os.ReadFile(filepath.Join(dir, "scenario.yaml"))
	if err != nil {
		return err
	}
	table, err := os.ReadFile(filepath.Join(dir, "users.csv"))
	if err != nil {
		return err
	}
	users, aps, specs := bytes.NewBufferString("id,kind,rho,plan\n"), bytes.NewBufferString("id,channel\n"), channels()
	for i, line := range strings.Fields(string(table))[1:] {
		cells := strings.Split(line, ",")
		plan := map[string]string{"0": "linus", "1": "bill", "": "out"}[cells[3]]
		if cells[1] == "subscriber" {
			fmt.Fprintf(aps, "%s,c%d\n", cells[0], (i+i/10)%len(specs))
		}
		if i%5 == 0 {
			if plan = "pass"; i%10 == 0 && cells[1] == "subscriber" {
				plan = "out"
			}
		}
		fmt.Fprintf(users, "%s,%s\n", strings.Join(cells[:3], ","), plan)
	}
	plans := strings.Replace(string(plain), "users.csv", "plans.csv", 1) + planKeys
	all := plans + hourKeys + "aps: aps.csv\nchannels:\n"
	for i, spec := range specs {
		all += fmt.Sprintf("  c%d: %s\n", i, spec)
	}
	for name, text := range map[string]string{"plans.csv": users.String(), "aps.csv": aps.String(), "plans.yaml": plans, "all.yaml": all} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o644); err != nil {
			return err
		}
	}
	return nil
}
