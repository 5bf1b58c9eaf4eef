package main

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/wcnsim/wcnsim/data/dataset"
	"github.com/wcnsim/wcnsim/data/scenario"
	"github.com/wcnsim/wcnsim/mobility/trace"
)

func init() { traceCommands = append(traceCommands, newTraceImportCommand) }

type traceImportFlags struct {
	settings             trace.Settings
	columns              map[string]*string
	rho, billProbability float64
	seed                 uint64
	out                  string
	force, json          bool
}

func newTraceImportCommand(a *app) *cobra.Command {
	var f traceImportFlags
	cmd := &cobra.Command{
		Use:   "import FILE... --out DIR",
		Short: "Turn a mobility trace into a scenario that replays it",
		Long: `Import reads files and folders, gzipped or not, and tells their format from their content:
session logs, association events, check-ins, fixes, stays and trips, as text, JSON, Arrow or
Parquet; GPX; GeoJSON; Google's location history; RADIUS detail files; GeoLife; the ONE; ns-2;
BonnMotion; SUMO floating car data. It finds the columns by their names and their values. Where
two readings are plausible, it shows the flags for each.

A slot belongs to the AP at which the user spent most of it, and is uncovered if he was away
for longer. Where the trace holds positions, APs are placed where people dwell. A user's home is
where he spends his nights. With --homes residents, everyone who has a home is a subscriber with
an AP of his own, and the other places are the operator's. Without it each place is one AP, which
one resident owns, or else an added owner who stays at home, as a Bill.

It writes scenario.yaml, users.csv, eta.csv, trace.wcnt, import.json and, where APs have
coordinates or buildings, aps.csv. It prints what it read, merged and dropped.

A column flag takes a name, a number from 1, or @none. --user-column and --ap-column also take
@file or @folder, for the name of either. --ap-column building+room joins two columns.`,
		Example: `  wcnsim trace import radacct.csv --tz Europe/Rome --homes residents --aliens 30% --out campus
  wcnsim trace import fixes.csv --data-tz UTC --tz Asia/Shanghai --homes residents --out beijing
  wcnsim trace import Geolife/Data --tz Asia/Shanghai --from 2009-03-01 --to 2009-04-01 --out march
  wcnsim trace import fixes.parquet --aps aps.csv --radius 80 --homes none --out town
  wcnsim trace import log.txt --user-column 2 --ap-column 5 --time-column 1 --out office`,
		Args: cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, paths []string) error {
			if err := f.finish(cmd); err != nil {
				return badInput(err)
			}
			return a.traceImport(cmd.Context(), paths, &f)
		},
	}
	f.add(cmd)
	return cmd
}

func (f *traceImportFlags) add(cmd *cobra.Command) {
	s, flags := &f.settings, cmd.Flags()
	flags.SortFlags = false
	flags.StringVar(&f.out, "out", "", "the `folder` to write the scenario to")
	flags.BoolVar(&f.force, "force", false, "replace what wcnsim wrote there before")
	flags.BoolVar(&f.json, "json", false, "print the report as JSON")
	flags.StringVar(&s.Zone, "tz", "", "the `zone` where the people live, such as Asia/Taipei or +08:00 (default UTC)")
	flags.StringVar(&s.DataZone, "data-tz", "", "the `zone` of the files' times that have no offset (default: --tz)")
	flags.Var((*traceLength)(&s.Slot), "slot", "the length of a slot (default 5m; less for a simulator's short output)")
	flags.StringVar(&s.From, "from", "", "the `time` at which the window starts")
	flags.StringVar(&s.To, "to", "", "the `time` before which it ends")
	flags.BoolVar(&s.SkipEmptyDays, "skip-empty-days", false, "leave out the days that hold no record of anybody")
	flags.StringVar(&s.Homes, "homes", "infer", "residents, infer, none, or a `table` of user and ap or coordinates")
	flags.StringVar(&s.HomeTable, "home-table", "", "with --homes residents: take the homes from this `table`, in which people may share one")
	flags.StringArrayVar(&s.Aliens, "aliens", nil, "with --homes residents: `who` is no subscriber, as a share such as 30%, ids with commas, or a table")
	flags.Var(seedFlag{&f.seed}, "seed", "draws the share of --aliens (default 1)")
	flags.BoolVar(&s.PrivateHomes, "private-homes", false, "with --homes residents: an Alien is uncovered in his own home, and does not pay there")
	flags.StringVar(&s.Night, "night", "22-6", "the local `hours` from which homes are inferred")
	flags.Float64Var(&f.rho, "rho", 1, "every user's valuation")
	flags.Float64Var(&f.billProbability, "bill-probability", 0, "pin the traced subscribers' memberships (default: solve them)")
	flags.Var((*traceLength)(&s.MaxGap), "max-gap", "the longest hold of a position (default 24h), or of a visit without an end (2h)")
	flags.Var((*traceLength)(&s.Dwell), "dwell", "the length of a check-in (default 1h), and of a session of no length")
	flags.StringVar(&s.APs, "aps", "", "a `table` of APs: ap, lat and lon or x and y, and optionally radius")
	flags.Float64Var(&s.Radius, "radius", 0, "an AP's coverage in `metres` (default 50)")
	flags.Var((*traceLength)(&s.MinDwell), "min-dwell", "the total dwell time that earns a place an AP (default 1h)")
	flags.IntVar(&s.MaxAPs, "max-aps", 0, "place at most this many APs")
	flags.StringVar(&s.Format, "format", "", "sessions, events, checkins, fixes, stays, json, geojson, takeout, gpx, radius, geolife, one, ns2, bonnmotion or sumo")
	f.columns = map[string]*string{}
	for _, role := range trace.Roles() {
		f.columns[role] = flags.String(role+"-column", "", "the `column` that holds the "+strings.ReplaceAll(role, "-", " "))
	}
	flags.StringVar(&s.DateOrder, "date-order", "", "dmy, mdy or ymd, for dates such as 01/02/2024")
	flags.StringVar(&s.TimeUnit, "time-unit", "", "of numeric times: s, ms, us, ns, min, h, d, excel or a length such as 30m (default: told by size)")
	flags.StringVar(&s.DurationUnit, "duration-unit", "", "of numeric durations (default: as the header says, else s)")
	flags.StringVar(&s.PointOrder, "point-order", "", "lat-lon or lon-lat, inside a cell such as POINT(a b)")
	flags.Var((*traceLength)(&s.PointInterval), "point-interval", "the time between the points of a trip's line")
	flags.Float64Var(&s.XYUnit, "xy-unit", 0, "the `metres` in an x or a y of 1, such as the side of a grid's cell (default 1)")
	flags.Float64Var(&s.DegreeUnit, "degree-unit", 0, "the `degrees` in a latitude or a longitude of 1, such as 1e-6 (default 1)")
	flags.StringVar(&s.Lists, "lists", "", "where a cell lists several places: the first of them, none, or the whole text as one")
	flags.StringVar(&s.Encoding, "encoding", "", "the code page of text that is not Unicode, such as windows-1250 or shift_jis")
	flags.BoolVar(&s.SkipBadRows, "skip-bad-rows", false, "drop and count unreadable rows, instead of stopping")
}

// finish completes and checks the settings.
func (f *traceImportFlags) finish(cmd *cobra.Command) error {
	s, given := &f.settings, cmd.Flags().Changed
	s.Rho, s.AsCSV, s.Columns = &f.rho, dataset.AsCSV, map[string]string{}
	for role, column := range f.columns {
		s.Columns[role] = *column
	}
	if given("seed") {
		s.Seed = &f.seed
	}
	if given("bill-probability") {
		s.BillProbability = &f.billProbability
	}
	switch {
	case f.out == "":
		return errors.New("--out is needed: the folder to write the scenario to")
	case given("radius") && s.Radius == 0, given("max-aps") && s.MaxAPs == 0, given("xy-unit") && s.XYUnit == 0, given("degree-unit") && s.DegreeUnit == 0:
		return errors.New("--radius, --max-aps, --xy-unit and --degree-unit must be above 0")
	}
	return s.Check()
}

func (a *app) traceImport(ctx context.Context, paths []string, f *traceImportFlags) error {
	if err := dataset.CheckFree(f.out, f.force); err != nil {
		return badInput(err)
	}
	watch, wipe := a.progress()
	f.settings.Watch = watch
	result, err := trace.Import(ctx, paths, f.settings)
	if wipe(); err != nil {
		return badInput(err)
	}
	for _, warning := range result.Report.Warnings {
		a.warnf("%s", printable(warning))
	}
	if err := scenario.SaveImport(ctx, result, f.out, version(), f.force); err != nil {
		return err
	}
	if f.json {
		return a.printJSON(result.Report)
	}
	return a.tracePrintReport(&result.Report, f.out, f.settings.Homes == "residents")
}

// traceLength is a flag for a positive length of time, which may be given in days.
type traceLength time.Duration

func (l *traceLength) Type() string { return "length" }

func (l *traceLength) String() string {
	if *l == 0 {
		return ""
	}
	return time.Duration(*l).String()
}

func (l *traceLength) Set(text string) error {
	d, err := time.ParseDuration(text)
	if days, ok := strings.CutSuffix(text, "d"); ok {
		var n float64
		if n, err = strconv.ParseFloat(days, 64); err == nil {
			d, err = time.ParseDuration(fmt.Sprintf("%fh", 24*n))
		}
	}
	if err != nil || d <= 0 {
		return errors.New("not a positive length of time, such as 30s, 5m, 2h or 1d")
	}
	*l = traceLength(d)
	return nil
}
