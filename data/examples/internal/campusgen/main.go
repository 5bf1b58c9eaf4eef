// Command campusgen writes the built-in example "campus": a synthetic log of Wi-Fi sessions,
// and the scenario that importing it gives. Nothing in it comes from a real person.
package main

//go:generate go run . ../../campus

import (
	"bytes"
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/wcnsim/wcnsim/mobility/trace"
)

const scenario = `# A synthetic campus trace, replayed: %d students for two weeks, with shared lectures.
#
# The people and their movements are invented, by data/examples/internal/campusgen.
# The tables and the trace beside this file come from
#   wcnsim trace import sessions.csv --tz UTC --rho %v --out DIR
version: 1

revenue_share: 0.5
price: 1
gamma: 0.02

slots: %d # the whole trace, in slots of five minutes
users: users.csv
eta: eta.csv
mobility: {model: replay, trace: trace.wcnt}
`

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: campusgen FOLDER")
	}
	if err := generate(context.Background(), os.Args[1]); err != nil {
		log.Fatal(err)
	}
}

// generate writes the example's files into a folder.
func generate(ctx context.Context, dir string) error {
	const rho = 1.0
	var text bytes.Buffer
	if err := writeSessions(&text); err != nil {
		return err
	}
	sessions := filepath.Join(dir, "sessions.csv")
	if err := os.WriteFile(sessions, text.Bytes(), 0o644); err != nil {
		return err
	}
	result, err := trace.Import(ctx, []string{sessions}, trace.Settings{Zone: "UTC", Rho: new(rho)})
	if err != nil {
		return err
	}
	for _, file := range result.Files() {
		if text.Reset(); file.Name == "scenario.yaml" {
			fmt.Fprintf(&text, scenario, result.Report.Users, rho, result.Report.Slots)
		} else if err := file.Write(&text); err != nil {
			return err
		}
		if err := os.WriteFile(filepath.Join(dir, file.Name), text.Bytes(), 0o644); err != nil {
			return err
		}
	}
	return nil
}
