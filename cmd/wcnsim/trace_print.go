package main

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/wcnsim/wcnsim/mobility/trace"
)

// tracePrintReport prints what an import read, merged and dropped.
func (a *app) tracePrintReport(r *trace.Report, dir string, residents bool) error {
	var rows [][]string
	line := func(label, format string, args ...any) {
		if row := []string{label, fmt.Sprintf(format, args...)}; !slices.ContainsFunc(rows, func(r []string) bool { return slices.Equal(r, row) }) {
			rows = append(rows, row)
		}
	}
	var formats []string
	for _, file := range r.Files {
		if !slices.Contains(formats, file.Format) {
			formats = append(formats, file.Format)
		}
	}
	line("Read", "%d rows from %d file(s) in the format %s", r.Rows, len(r.Files), strings.Join(formats, ", "))
	for _, file := range r.Files {
		if len(file.Columns) > 0 {
			line("Columns", "%s", traceColumns(file))
		}
	}
	line("Used", "%d rows", r.Used)
	for _, group := range []struct {
		label  string
		counts []trace.Count
	}{{"Merged", r.Merged}, {"Dropped", r.Dropped}, {"Adjusted", r.Adjusted}} {
		if len(group.counts) == 0 && group.label != "Adjusted" {
			line(group.label, "0")
		}
		for _, c := range group.counts {
			line(group.label, "%d %s; first at %s:%d", c.Rows, c.Meaning, filepath.Base(c.File), c.Line)
		}
	}
	start := r.Start.Format("2006-01-02 15:04:05 ") + r.Zone
	if !r.Calendar {
		start = fmt.Sprintf("second %g", float64(r.Start.UnixMilli())/1000)
	}
	line("Slots", "%d of %s, from %s", r.Slots, traceSeconds(r.SlotSeconds), start)
	if r.DataZone != r.Zone && r.Calendar {
		line("Times", "read in %s where they have no offset", r.DataZone)
	}
	if days := r.EmptyDays; r.EmptyDaysSkipped && len(days) > 0 {
		total := 0
		for _, gap := range days {
			total += gap.Days
		}
		line("Skipped", "%s without a record, between %s and %s", runCount(total, "day"), days[0].From, days[len(days)-1].To)
	}
	if r.MinDwellSeconds > 0 {
		line("Places", "where people dwell for %s in all, each with a radius of %g m", traceSeconds(r.MinDwellSeconds), r.Radius)
	}
	line("APs", "%d", r.APs)
	line("Users", "%d: %d subscribers and %d Aliens, of whom %d share a subscriber's home", r.Users, r.Subscribers, r.Aliens, r.SharedHomes)
	if residents {
		line("Owners", "every subscriber has an AP of his own, and the operator has %d; subscribers share %s", r.OperatorAPs, runCount(r.SharedBuildings, "building"))
	} else {
		line("Added", "%d owners who never leave home, pinned as Bills", r.AddedOwners)
	}
	line("Covered", "%.3g%% of the users' slots; %d users never are", 100*r.CoveredShare, r.NeverCovered)
	line("Wrote", "%s", filepath.Join(dir, "scenario.yaml"))
	return a.printTable(rows)
}

func traceColumns(file trace.InputFile) string {
	var parts []string
	for _, role := range trace.Roles() {
		if column, ok := file.Columns[role]; ok {
			parts = append(parts, role+"="+column)
		}
	}
	text := strings.Join(parts, ", ")
	if len(file.Ignored) > 0 {
		text += "; not used: " + strings.Join(file.Ignored, ", ")
	}
	return text
}

// traceSeconds spells 300 as 5m, not 5m0s.
func traceSeconds(seconds float64) string {
	text := time.Duration(seconds * float64(time.Second)).Round(time.Millisecond).String()
	return strings.Replace(strings.Replace(text, "m0s", "m", 1), "h0m", "h", 1)
}
