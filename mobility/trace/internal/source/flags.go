package source

import (
	"fmt"
	"slices"
	"strings"

	"github.com/wcnsim/wcnsim/mobility/trace/internal/clock"
)

// No option is ignored. One that no file's format has a use for is refused. One that could have applied,
// and happened not to be needed, gets a warning.

// without returns the options less a column, which has served in another role.
func (o *Options) without(role int) *Options {
	less := *o
	less.Columns[role] = ""
	return &less
}

func columnFlag(role int) string { return RoleNames[role] + "-column" }

// heed notes that the current file has a use for some options, by the names of their flags.
func (r *reader) heed(flags ...string) {
	for _, flag := range flags {
		r.heeded[flag] = true
	}
}

func (t *tableFile) heedTable() {
	for role := range Roles {
		t.heed(columnFlag(role)) // the judge has refused those that the table does not use
	}
	for flag, used := range map[string]bool{"time-unit": true, "date-order": true, "duration-unit": t.has(Duration), "point-order": t.has(Point),
		"point-interval": t.interval > 0, "xy-unit": t.kind == Planar, "degree-unit": t.kind == Degrees && t.has(Lat), "lists": t.lists != ""} {
		if used {
			t.heed(flag)
		}
	}
}

// checkFlags refuses the options that no file had a use for, and warns of those that changed nothing.
func (r *reader) checkFlags() error {
	o := r.options
	given := map[string]bool{"time-unit": o.TimeUnit != 0, "date-order": o.DateOrder != "" && !o.monthFirst, "duration-unit": o.DurationUnit != 0,
		"point-order": o.LatFirst != nil, "point-interval": o.PointInterval != 0, "xy-unit": o.XYUnit != 0, "degree-unit": o.DegreeUnit != 0, "lists": o.Lists != ""}
	for role, column := range o.Columns {
		given[columnFlag(role)] = column != ""
	}
	var idle []string
	for flag, set := range given {
		if set && !r.heeded[flag] {
			idle = append(idle, "--"+flag)
		}
	}
	if slices.Sort(idle); len(idle) > 0 {
		return fmt.Errorf("there is no use for %s in %s, which was read as %s with %v", strings.Join(idle, " or "), r.Files[0].Path, r.Files[0].Format, r.Kind)
	}
	for _, c := range []struct {
		idle    bool
		warning string
	}{
		{given["time-unit"] && r.Clock.Seen&clock.SawNumber == 0, "--time-unit changed nothing, since no time is a number"},
		{given["date-order"] && r.Clock.Seen&clock.SawOrder == 0, "--date-order changed nothing, since no date is written as 01/02/2024"},
		{given["duration-unit"] && !r.unitServed, "--duration-unit changed nothing, since every duration carries its own unit"},
		{given["lists"] && !r.sawList, "--lists changed nothing, since no cell lists several places"},
		{o.HasDataZone && r.Clock.Seen&clock.SawLocal == 0, "--data-tz changed nothing in the reading, since no time is a local one without an offset"},
		{o.Encoding != "" && !r.readText, "--encoding changed nothing in the trace, since Arrow and Parquet hold Unicode"},
	} {
		if c.idle {
			r.Warnf("%s", c.warning)
		}
	}
	return nil
}
