package source

import (
	"bytes"
	"math"
	"strings"

	"github.com/wcnsim/wcnsim/data/table"
	"github.com/wcnsim/wcnsim/mobility/trace/internal/clock"
)

// This file reads the position of a row, or the positions of its trip.

func (t *tableFile) readPosition() (f Fix, known bool, err error) {
	if t.has(Point) {
		if err = t.readShape(); err != nil || len(t.shape.Points) == 0 {
			return f, err != nil, err
		} else if len(t.shape.Points) > 1 {
			return f, true, t.sheet.errorf("%s is a line, in a column of points", table.Quote(t.cell(Point)))
		}
		return t.scaled(t.oriented(t.shape.Points[0])), true, nil
	}
	x, y := Lon, Lat
	if t.kind == Planar {
		x, y = X, Y
	}
	if isMissing(t.cell(x)) || isMissing(t.cell(y)) {
		return f, false, nil
	}
	if f.X, err = t.coordinate(x, "EW"); err == nil {
		f.Y, err = t.coordinate(y, "NS")
	}
	return t.scaled(f), t.masked == 0 || f != Fix{t.masked, t.masked}, err
}

// coordinate reads a number, or degrees such as 48.1°N or 48°6'0"N. The second of the hemispheres is negative.
func (t *tableFile) coordinate(role int, hemispheres string) (float64, error) {
	cell := t.cell(role)
	if last := cell[len(cell)-1]; last > '9' || cell[0] > '9' {
		if x, ok := sexagesimal(bytes.Trim(cell, hemispheres)); ok && t.kind == Degrees {
			if last == hemispheres[1] || cell[0] == hemispheres[1] {
				x = -math.Abs(x)
			}
			return x, nil
		}
	}
	return t.float(role)
}

// sexagesimal reads degrees, which minutes and seconds may follow.
func sexagesimal(text []byte) (degrees float64, ok bool) {
	parts := bytes.FieldsFunc(text, func(r rune) bool { return strings.ContainsRune(`°º'"′″’” `, r) })
	for i, part := range parts {
		x, ok := table.ParseFloat(part)
		if !ok || i > 0 && (x < 0 || x > 60 || i == 1 && degrees != math.Trunc(degrees)) {
			return 0, false
		} else if i == 0 {
			degrees = x
		} else {
			degrees += math.Copysign(x/math.Pow(60, float64(i)), degrees)
		}
	}
	return degrees, len(parts) >= 1 && len(parts) <= 3
}

func (l *layout) scaled(f Fix) Fix { return Fix{f.X * l.scale, f.Y * l.scale} }

func (t *tableFile) readShape() error {
	cell := t.cell(Point)
	if t.shape.Points = t.shape.Points[:0]; isMissing(cell) {
		return nil
	}
	if err := t.shape.Read(cell); err != nil {
		return t.sheet.errorf("%s %v", table.Quote(cell), err)
	}
	return nil
}

// readTrip reads a row that holds a line. Each of its points is a fix, and counts as a row.
func (t *tableFile) readTrip(user []byte) error {
	if err := t.readShape(); err != nil {
		return err
	}
	points := t.shape.Points
	if len(points) == 0 {
		t.count(NoPosition)
		return nil
	}
	times, err := t.timesOfPoints(len(points))
	if err != nil {
		return err
	} else if times == nil {
		t.count(Backwards)
		return nil
	}
	for i, p := range points {
		if i > 0 { // the caller counts the last
			if err := t.row(t.sheet.Line(), err); err != nil {
				return err
			}
		}
		t.file.period.cover(times[i])
		if f := t.scaled(t.oriented(p)); t.kind == Degrees && f == (Fix{}) {
			t.count(NoPosition)
			err = nil
		} else {
			err = t.addFix(user, times[i], f, t.sheet.Line())
		}
	}
	return err
}

// splitTimes cuts a list of times, or a list of such lists, into its items.
func splitTimes(cell []byte) (times [][]byte) {
	for item := range bytes.FieldsFuncSeq(cell, func(r rune) bool { return strings.ContainsRune(`[],"'`, r) }) {
		if item = bytes.TrimSpace(item); len(item) > 0 {
			times = append(times, item)
		}
	}
	return times
}

// timesOfPoints returns when the user is at each of a trip's points, or nil if it ends before it starts.
func (t *tableFile) timesOfPoints(points int) ([]int64, error) {
	times := make([]int64, points)
	if cell := t.cell(Time); cell[0] == '[' {
		if t.fields = splitTimes(cell); len(t.fields) != points {
			return nil, t.sheet.errorf("the line has %d points and %d times", points, len(t.fields))
		}
		for i, text := range t.fields {
			reading, err := t.parseTime(text, t.sheet.Line())
			if err != nil {
				return nil, err
			}
			times[i] = reading.Time
		}
		return times, nil
	}
	start, err := t.readTime(Time, Date)
	if err != nil {
		return nil, err
	}
	from, to := start.Time, start.Time+min(int64(points-1), clock.Limit/max(t.interval, 1))*t.interval
	if t.interval == 0 && points > 1 {
		if from, to, err = t.readSession(start); err != nil {
			return nil, err
		} else if to >= untilDayEnds {
			return nil, t.sheet.errorf("the line has no end, so its points have no times")
		} else if to < from {
			return nil, nil
		}
	}
	for i := range times {
		times[i] = from + int64(float64(to-from)*float64(i)/float64(max(points-1, 1)))
	}
	return times, nil
}
