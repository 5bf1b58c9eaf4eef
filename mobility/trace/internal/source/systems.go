package source

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/wcnsim/wcnsim/data/table"
	"github.com/wcnsim/wcnsim/mobility/trace/internal/records"
	"github.com/wcnsim/wcnsim/mobility/trace/internal/shape"
)

// This file applies the coordinate system that files state. It does so after reading, since GeoJSON may state it last.

// readAsMetres ends the warning about coordinates whose unit was assumed.
const readAsMetres = "are too large for degrees, and were read as metres"

// geoMetadata returns GeoParquet's description of the geometry columns, if the text comes from a file that has one.
func geoMetadata(text io.Reader) string {
	if typed, ok := text.(interface{ GeoMetadata() string }); ok {
		return typed.GeoMetadata()
	}
	return ""
}

// noteSystem takes the coordinate system of a table that has been read.
func (t *tableFile) noteSystem() error {
	if t.kind == Places || t.options.XYUnit != 0 || !t.has(Point) && !strings.HasPrefix(t.name(X), "geometry.") {
		return nil
	}
	stated := cmp.Or(gjson.Get(t.geo, "columns."+gjson.Escape(t.name(Point))+".crs").String(), strconv.Itoa(t.shape.SRID))
	if file, ok := t.sheet.rowSource.(*records.Reader); ok {
		stated = cmp.Or(file.System, stated)
	}
	switch s := shape.SystemOf(stated); {
	case s.Name == "" || t.kind == Degrees && !s.Projected:
	case t.kind == Degrees || s.Unit == 0 && !s.WebMercator:
		return table.Errorf(t.file.Path, 0, "%s", showReadings(fmt.Sprintf("its coordinates are stated to be in %q, and may be no true metres. "+
			"Convert it to degrees, with to_crs(4326) in GeoPandas or with ogr2ogr -t_srs EPSG:4326, or give the unit", s.Name),
			reading{"--xy-unit 1", "a unit is a metre on the ground"}, reading{"--xy-unit 0.3048", "it is a foot"}))
	case t.system.Name != "" && s.Name != t.system.Name:
		return table.Errorf(t.file.Path, 0, "it is in %q, but another file is in %q: convert them to one coordinate system", s.Name, t.system.Name)
	default:
		t.system = s // and so also that of the files which state none
	}
	return nil
}

// applySystem turns projected coordinates into metres on the ground, or into degrees.
func (r *reader) applySystem() {
	s := r.system
	if s.Name == "" {
		return
	}
	r.unitsStated = true
	r.Warnings = slices.DeleteFunc(r.Warnings, func(warning string) bool { return strings.HasSuffix(warning, readAsMetres) })
	convert := func(f *Fix) { f.X, f.Y = f.X*s.Unit, f.Y*s.Unit }
	if s.WebMercator {
		r.Kind, convert = Degrees, func(f *Fix) { f.X, f.Y = shape.FromWebMercator(f.X, f.Y) }
		r.Warnf("the coordinates are in Web Mercator, which stretches distances, and were converted to degrees")
	} else if s.Unit != 1 {
		r.Warnf("the coordinates are in %q, and were converted to metres at %.7g m to the unit", s.Name, s.Unit)
	}
	for f := range r.Fixes.All() {
		convert(&f.What)
	}
	for i := range r.Spots {
		convert(&r.Spots[i])
	}
}
