package source

import (
	"bytes"
	"math"
	"slices"
	"strconv"

	"github.com/wcnsim/wcnsim/data/table"
	"github.com/wcnsim/wcnsim/mobility/trace/internal/clock"
)

// waypointSize returns how many numbers make a waypoint: "t x y", or "t x y z" under "#3D".
func waypointSize(head []byte) int {
	if bytes.HasPrefix(bytes.TrimSpace(head), []byte("#3D")) {
		return 4
	}
	return 3
}

// looksLikeWaypoints reports whether every row is a run of waypoints, and they start from time 0
// or some row is too long for a table.
func looksLikeWaypoints(rows [][][]byte, size int) bool {
	fromZero, long := len(rows) > 0, false
	for _, row := range rows {
		if len(row)%size != 0 || slices.ContainsFunc(row, notNumber) {
			return false
		}
		start, _ := table.ParseFloat(row[0])
		fromZero, long = fromZero && start == 0, long || len(row) > 4*size || len(row) != len(rows[0])
	}
	return fromZero || long
}

// readBonnMotion reads a line of waypoints for each node.
func (r *reader) readBonnMotion() error {
	size := waypointSize(r.lines.Ahead())
	prefix, err := r.beginRun(BonnMotion, Waypoints)
	for node := int64(0); err == nil && r.nextFields(); node++ {
		if len(r.fields)%size != 0 {
			return r.lines.Errorf("the line has %d numbers, which are not waypoints of %d each", len(r.fields), size)
		}
		user, last := strconv.AppendInt(prefix, node, 10), math.Inf(-1)
		for i := 0; i < len(r.fields) && err == nil; i += size {
			err = r.row(r.lines.Line(), r.readWaypoint(user, r.fields[i:], &last))
		}
	}
	return err
}

func (r *reader) readWaypoint(user []byte, fields [][]byte, last *float64) error {
	var seconds float64
	var f Fix
	if err := r.numbers(fields, &seconds, &f.X, &f.Y); err != nil {
		return err
	}
	if seconds < *last {
		return r.lines.Errorf("the waypoint at time %v comes after one at %v", seconds, *last)
	}
	*last = seconds
	return r.addWaypoint(user, seconds, f, r.lines.Line())
}

func (r *reader) addWaypoint(user []byte, seconds float64, f Fix, line int) error {
	t, err := clock.Scale(seconds, clock.Second)
	if err != nil {
		return table.Errorf(r.file.Path, line, "the time %v %v", seconds, err)
	}
	return r.addFix(user, t, r.inMetres(f), line)
}
