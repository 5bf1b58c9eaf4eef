package source

import (
	"maps"
	"slices"
	"strings"
)

// This file reads SUMO's floating car data as a table. Its tool xml2csv gives vehicles and persons columns of their own.
// SUMO itself puts both in the same columns, which it names after whichever comes first, or leaves without a prefix.

// isSUMOTable recognises the columns of floating car data.
func isSUMOTable(header []string) bool {
	return slices.Contains(header, "timestep_time") || strings.HasPrefix(strings.Join(header, " "), "time id x y angle type speed pos ")
}

// movers presents such a table with everybody in one set of columns, and persons as person:ID.
type movers struct {
	rowSource
	own, persons     [3]int // the columns of the id, x and y, and those of persons if they are apart
	lane, edge, kind int
	sample           [][]string
	header           []string
	cells            [][]byte
}

// joinMovers returns any other table as it is.
func joinMovers(source rowSource) rowSource {
	header := source.Header()
	prefixes := slices.DeleteFunc([]string{"vehicle_", "person_", ""}, func(prefix string) bool { return !slices.Contains(header, prefix+"id") })
	if !isSUMOTable(header) || len(prefixes) == 0 {
		return source
	}
	find := func(name string) int { return slices.Index(header, prefixes[0]+name) }
	m := &movers{rowSource: source, header: slices.Clone(header), lane: find("lane"), edge: find("edge"), kind: find("type"), persons: [3]int{-1, -1, -1}}
	for i, name := range []string{"id", "x", "y"} {
		if m.own[i] = find(name); m.own[i] < 0 {
			return source
		}
		if at := slices.Index(header, "person_"+name); at >= 0 && at != m.own[i] {
			m.persons[i], m.header[at] = at, ""
		}
	}
	// Vehicles are on lanes and persons on edges, except in the mesoscopic model, which has no lanes.
	if !slices.ContainsFunc(source.Sample(), func(row []string) bool { return uint(m.lane) < uint(len(row)) && row[m.lane] != "" }) && prefixes[0] != "person_" {
		m.edge = -1
	}
	for _, row := range source.Sample() {
		m.sample = append(m.sample, moveOver(m, slices.Clone(row)))
	}
	return m
}

// moveOver rewrites the row of a person.
func moveOver[T string | []byte](m *movers, row []T) []T {
	cell := func(at int) (value T) {
		if uint(at) < uint(len(row)) {
			value = row[at]
		}
		return value
	}
	row = append(row, make([]T, max(0, len(m.header)-len(row)))...)
	apart := len(cell(m.own[0])) == 0 && len(cell(m.persons[0])) > 0
	if apart {
		for i, at := range m.persons {
			row[m.own[i]] = cell(at)
		}
	}
	if id := row[m.own[0]]; apart || len(id) > 0 && (len(cell(m.edge)) > 0 && len(cell(m.lane)) == 0 || string(cell(m.kind)) == "DEFAULT_PEDTYPE") {
		row[m.own[0]] = T("person:" + string(id))
	}
	return row
}

func (m *movers) Header() []string   { return m.header }
func (m *movers) Sample() [][]string { return m.sample }

func (m *movers) Cells() [][]byte {
	m.cells = moveOver(m, append(m.cells[:0], m.rowSource.Cells()...))
	return m.cells
}

// Float reads a person's coordinate from his own column.
func (m *movers) Float(role int) (float64, error) {
	if axis := [Roles]int{X: 1, Lon: 1, Y: 2, Lat: 2}[role]; axis > 0 && m.persons[axis] >= 0 {
		at := m.own[axis]
		if len(m.cells[m.persons[0]]) > 0 && strings.HasPrefix(string(m.cells[m.own[0]]), "person:") {
			at = m.persons[axis]
		}
		m.Bind(role, at)
	}
	return m.rowSource.Float(role)
}

// endTrips lets everybody leave at the timestep after his last, as in the XML. The fixes from first on are the table's.
// One that has been thinned, so that people are missing from the timesteps between their rows, is left as any table of fixes.
func (t *tableFile) endTrips(first int) {
	type trip struct {
		from, to int64
		origin   Origin
	}
	trips := map[int32]trip{}
	for i := first; i < t.Fixes.size; i++ {
		f := t.Fixes.at(uint32(i))
		so, known := trips[f.User]
		if t.steps[f.Time] = true; !known {
			so = trip{f.Time, f.Time, f.Origin}
		}
		trips[f.User] = trip{min(so.from, f.Time), max(so.to, f.Time), so.origin}
	}
	steps, due := slices.Sorted(maps.Keys(t.steps)), 0
	var leavings []Record[Fix]
	for _, user := range slices.Sorted(maps.Keys(trips)) {
		from, _ := slices.BinarySearch(steps, trips[user].from)
		to, _ := slices.BinarySearch(steps, trips[user].to)
		if due += to - from + 1; to+1 < len(steps) {
			leavings = append(leavings, Record[Fix]{steps[to+1], user, trips[user].origin, gone})
		}
	}
	if 10*(t.Fixes.size-first) < 9*due { // a few are missing while they teleport out of a jam
		return
	}
	if t.Fixes.size-first > due {
		t.Warnf("%s: some ids come twice in a timestep; if a person and a vehicle share one, import SUMO's XML, which tells them apart", t.file.Path)
	}
	for _, leaving := range leavings {
		t.Fixes.add(leaving)
	}
	t.Simulated = t.Simulated || t.options.Columns[Time] == "" && t.name(Time) == "timestep_time"
}
