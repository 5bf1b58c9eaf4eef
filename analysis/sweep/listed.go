package sweep

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"slices"

	"github.com/wcnsim/wcnsim/data/dataset"
	"github.com/wcnsim/wcnsim/data/scenario"
	"github.com/wcnsim/wcnsim/data/table"
)

const (
	// maxCells bounds the memory of a table of points, at 400 MB.
	maxCells = 50_000_000

	// mostTriedUsers is the number of points times users up to which trying them all takes about a second.
	mostTriedUsers = 100_000
)

// listed is where the points of a design came from, if a table lists them.
type listed struct {
	path     string
	typed    bool  // it is Arrow or Parquet, and has rows in place of lines
	lines    []int // by point
	warnings []string
}

// readPoints returns the design whose points are the rows of a table. Its header names the keys.
func readPoints(path string) (*design, error) {
	d := &design{listed: &listed{path: path}}
	return d, d.listed.reword(d.readRows())
}

// readRows gives the design an axis for each key of its table, with a value for each row.
func (d *design) readRows() error {
	rows, keys, err := openPoints(d.listed)
	if err != nil {
		return err
	}
	for _, key := range keys {
		d.axes = append(d.axes, &axis{Parameter: Parameter{Key: key}})
	}
	for ; rows.Next(); d.size++ {
		if d.size == maxPoints || d.size*len(d.axes) >= maxCells {
			return rows.Errorf("a sweep may have %d points, and its table %d values", maxPoints, maxCells)
		}
		for i, a := range d.axes {
			v, err := rows.Float(i)
			if err != nil {
				return err
			}
			if err := checkDigits(rows.Text(i), v); err != nil {
				return rows.Errorf("%s: %v", a.Key, err)
			}
			a.list = append(a.list, v+0) // −0 becomes 0
		}
		d.listed.lines = append(d.listed.lines, rows.Line())
	}
	if err := rows.Err(); err != nil {
		return err
	} else if d.size == 0 {
		return rows.Errorf("the table has no rows")
	}
	for _, a := range d.axes {
		a.Low, a.High = slices.Min(a.list), slices.Max(a.list)
	}
	return nil
}

// checksum identifies the listed points whatever form their table has, so that other points are not resumed or merged.
func (d *design) checksum() string {
	sum := sha256.New()
	for _, a := range d.axes {
		sum.Write([]byte(a.Key + "="))
		_ = binary.Write(sum, binary.LittleEndian, a.list) // fails on no []float64
	}
	return hex.EncodeToString(sum.Sum(nil)[:8])
}

// fitListed tries the scenario at every listed point if that is cheap, and else at those that have a key's
// extremes or a fraction. Corners are not tried, since the keys of a table may depend on each other.
func (d *design) fitListed(base *scenario.Scenario) error {
	var points []int
	if d.size*base.Population.Users() <= mostTriedUsers {
		for point := range d.size {
			points = append(points, point)
		}
	}
	for _, a := range d.axes {
		points = append(points, slices.Index(a.list, a.Low), slices.Index(a.list, a.High), max(slices.IndexFunc(a.list, fractional), 0))
	}
	slices.Sort(points)
	for _, point := range slices.Compact(points) {
		if _, err := d.scenarioAt(base, d.values(point)); err != nil {
			return d.locate(point, err)
		}
	}
	return nil
}

// locate adds to a refusal of a listed point the line that lists it.
func (d *design) locate(point int, err error) error {
	if _, refused := errors.AsType[dataset.Refusal](err); !refused || d.listed == nil {
		return err
	}
	return dataset.Refusal(d.listed.reword(table.Errorf(d.listed.path, d.listed.lines[point], "%v", err)).Error())
}
