package source

import (
	"cmp"
	"fmt"
	"math"

	"github.com/wcnsim/wcnsim/data/table"
	"github.com/wcnsim/wcnsim/mobility/trace/internal/clock"
)

// This file decides whether coordinates that could be either are degrees or metres. The x and y of a GIS or of SUMO are often degrees.

// maxDegreeSpan is the widest spread of x and y that is surely degrees: as metres, everybody would stay in one small room.
const maxDegreeSpan = 3

// surelyDegrees reports whether coordinates of these sizes and this spread are degrees, and not a unit square or a small room at its origin.
func surelyDegrees(sizeX, sizeY, spread float64) bool {
	return spread <= maxDegreeSpan && max(sizeX, sizeY) > 2*maxDegreeSpan && max(sizeX, sizeY) <= 180 && min(sizeX, sizeY) <= 90
}

// checkDegrees refuses points that are small enough for degrees, but would then make people outrun an airliner, as those of a floor plan do.
func (j *judge) checkDegrees() error {
	if j.kind != Degrees || j.options.LatFirst != nil || j.given(Lat, Lon) || j.scale != 1 {
		return nil
	}
	const flight = 500_000 // metres; most of a person's moves are shorter, however long he takes
	steps, leaps := 0, 0
	j.eachStep(j.groups(User), func(before, m *moment) {
		if distance := before.point.Distance(m.point); distance > 0 && m.from > before.from {
			steps, leaps = steps+1, leaps+rankIf(distance > min(flight, maxSpeed*float64(m.from-before.from)/clock.Second), 1)
		}
	})
	if leaps < 5 || 2*leaps < steps {
		return nil
	}
	doubt := fmt.Sprintf("if %v holds degrees, most moves need an airliner", cmp.Or(j.column(Point), j.column(Lat)))
	if !j.has(Point) {
		return j.ambiguous(doubt, j.asMetres(), reading{j.flag(Lat, j.column(Lat)) + " " + j.flag(Lon, j.column(Lon)), "they are degrees all the same"})
	}
	return j.ambiguous(doubt,
		reading{"--xy-unit 1", "it holds metres; for another unit, give the metres in it"}, reading{"--point-order lon-lat", "it holds degrees all the same"})
}

// judgeDegrees looks at all the positions of a planar trace whose units nothing has stated.
func (r *reader) judgeDegrees() error {
	var xs, ys []float64
	var seen, moves, leaps int
	decimals := false
	last := map[int32]Record[Fix]{}
	stride := 1 + (r.Fixes.size+r.Visits.size)/surveyRows
	for f := range r.positions {
		if f.What.Gone() || f.What == (Fix{}) {
			continue
		} else if max(math.Abs(f.What.X), math.Abs(f.What.Y)) > 180 {
			return nil
		}
		decimals = decimals || f.What.X != math.Floor(f.What.X) || f.What.Y != math.Floor(f.What.Y)
		if seen++; seen%stride == 0 {
			xs, ys = append(xs, f.What.X), append(ys, f.What.Y)
		}
		if before, ok := last[f.User]; ok && before.What != f.What {
			seconds := math.Abs(float64(f.Time-before.Time)) / clock.Second
			if moves++; Degrees.Point(before.What).Distance(Degrees.Point(f.What)) > maxSpeed*seconds {
				leaps++
			}
		}
		last[f.User] = f
	}
	west, east, south, north := quantile(xs, 0.02), quantile(xs, 0.98), quantile(ys, 0.02), quantile(ys, 0.98)
	sizeX, sizeY, spread := max(-west, east), max(-south, north), max(east-west, north-south)
	x, y := r.axisNames()
	if sizeY > 90 {
		x, y = y, x
	}
	switch {
	case !decimals || min(sizeX, sizeY) > 90:
		return nil
	case surelyDegrees(sizeX, sizeY, spread):
		r.takeAsDegrees(sizeY > 90)
		r.Warnf("%s and %s were read as longitude and latitude, since as metres nobody would move more than %.2g m; --xy-unit 1 reads metres", x, y, spread)
		return nil
	case 2*leaps > moves && spread > maxDegreeSpan:
		return nil
	}
	return table.Errorf(r.Files[0].Path, 0, "%s", showReadings(fmt.Sprintf("x runs from %.6g to %.6g and y from %.6g to %.6g, which may be degrees or metres", west, east, south, north),
		reading{fmt.Sprintf("--lon-column %s --lat-column %s", shellWord(x), shellWord(y)), "they are longitude and latitude"},
		reading{"--xy-unit 1", "they are metres; for another unit, give the metres in it"}))
}

func (r *reader) axisNames() (x, y string) {
	columns := r.Files[0].Columns
	return cmp.Or(columns[RoleNames[X]], "x"), cmp.Or(columns[RoleNames[Y]], "y")
}

// positions yields the position of every fix and stay.
func (l *Log) positions(yield func(Record[Fix]) bool) {
	for f := range l.Fixes.All() {
		if !yield(*f) {
			return
		}
	}
	for v := range l.Visits.All() {
		if !yield(Record[Fix]{v.Time, v.User, v.Origin, l.Spots[v.What.AP]}) {
			return
		}
	}
}

// takeAsDegrees turns a planar trace into one of degrees.
func (r *reader) takeAsDegrees(latFirst bool) {
	r.Kind, r.Misnamed = Degrees, true
	turn := func(f *Fix, origin Origin) (keep bool) {
		if latFirst && !f.Gone() {
			f.X, f.Y = f.Y, f.X
		}
		if keep = *f != (Fix{}) && math.Abs(f.Y) <= 90; !keep {
			r.Count(NoPosition, origin)
		}
		return keep
	}
	r.Fixes.filter(func(f *Record[Fix]) bool { return turn(&f.What, f.Origin) })
	r.Visits.filter(func(v *Record[Visit]) bool { return turn(&r.Spots[v.What.AP], v.Origin) })
	for _, file := range r.Files {
		if x, y := file.Columns[RoleNames[X]], file.Columns[RoleNames[Y]]; x != "" {
			if latFirst {
				x, y = y, x
			}
			file.Columns[RoleNames[Lon]], file.Columns[RoleNames[Lat]] = x, y
			delete(file.Columns, RoleNames[X])
			delete(file.Columns, RoleNames[Y])
		}
	}
}
