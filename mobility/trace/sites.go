package trace

import (
	"cmp"
	"slices"

	"github.com/wcnsim/wcnsim/data/table"
	"github.com/wcnsim/wcnsim/mobility/trace/internal/geo"
	"github.com/wcnsim/wcnsim/mobility/trace/internal/source"
)

// The columns of the tables of APs and of homes.
const (
	idColumn = iota
	xColumn
	yColumn
	thirdColumn // an AP's radius, or a home's AP
)

// openSideTable opens a table of ids with coordinates of the trace's kind.
func (im *importer) openSideTable(path string, id table.Column, located bool, third table.Column) (*table.Reader, error) {
	x, y := source.Columns[source.X], source.Columns[source.Y]
	if im.Kind == source.Degrees {
		x, y = source.Columns[source.Lon], source.Columns[source.Lat]
	}
	if im.Misnamed { // the tables beside a trace are likely to name their columns as it does
		for column, roles := range map[*table.Column][2]int{&x: {source.X, source.Lon}, &y: {source.Y, source.Lat}} {
			a, b := source.Columns[roles[0]], source.Columns[roles[1]]
			column.Synonyms = slices.Concat(column.Synonyms, []string{a.Name, b.Name}, a.Synonyms, b.Synonyms)
		}
	}
	id.Required, x.Required, y.Required = true, located, located
	return table.Open(path, table.Settings{Encoding: im.settings.Encoding, Columns: []table.Column{id, x, y, third}})
}

// closeSideTable passes on a table's warnings, and returns what ended it.
func (im *importer) closeSideTable(path string, rows *table.Reader) error {
	rows.Close()
	if unused := rows.Unused(); len(unused) > 0 {
		im.Warnf("%s: the column(s) %q were not used", path, unused)
	}
	for _, warning := range rows.Warnings() {
		im.Warnf("%s (--encoding)", warning)
	}
	return rows.Err()
}

func (im *importer) readPoint(rows *table.Reader) (geo.Point, error) {
	x, badX := rows.Float(xColumn)
	y, badY := rows.Float(yColumn)
	if err := cmp.Or(badX, badY); err != nil {
		return geo.Point{}, err
	}
	if err := source.CheckPosition(im.Kind, source.Fix{X: x, Y: y}); err != nil {
		return geo.Point{}, rows.Errorf("%v", err)
	}
	return im.point(source.Fix{X: x, Y: y}), nil
}

// readSites reads the table of --aps: an id, coordinates and perhaps a radius.
func (im *importer) readSites() error {
	path := im.settings.APs
	if path == "" {
		return nil
	}
	id := table.Column{Name: "ap", Synonyms: slices.Concat([]string{"id"}, source.Columns[source.AP].Synonyms, []string{"name"})}
	rows, err := im.openSideTable(path, id, true, table.Column{Name: "radius", Synonyms: []string{"radius m", "coverage radius", "range"}})
	if err != nil {
		return err
	}
	var sites []geo.Site
	widest := 0.0
	for err == nil && rows.Next() {
		var site geo.Site
		site, err = im.readSite(rows)
		sites, widest = append(sites, site), max(widest, site.Radius)
	}
	if err = cmp.Or(err, im.closeSideTable(path, rows)); err != nil {
		return err
	}
	if len(sites) == 0 {
		return table.Errorf(path, 0, "it lists no AP")
	}
	im.coverage = geo.NewCoverage(widest)
	for _, site := range sites {
		im.coverage.Add(site)
	}
	return nil
}

func (im *importer) readSite(rows *table.Reader) (site geo.Site, err error) {
	id := rows.Bytes(idColumn)
	if known := len(im.APs.IDs); len(id) == 0 || int(im.APs.Add(id)) < known {
		return site, rows.Errorf("the AP's id %s is empty or listed twice", table.Quote(id))
	}
	if site.Radius = im.radius(); len(rows.Bytes(thirdColumn)) > 0 {
		if site.Radius, err = rows.Float(thirdColumn); err != nil {
			return site, err
		}
		if site.Radius < minRadius || site.Radius > maxRadius {
			return site, rows.Errorf("the radius is %v, not between %g and %g metres", site.Radius, minRadius, maxRadius)
		}
	}
	site.Point, err = im.readPoint(rows)
	return site, err
}
