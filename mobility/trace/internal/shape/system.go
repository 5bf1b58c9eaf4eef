package shape

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strconv"

	"github.com/tidwall/gjson"
)

// System is a coordinate system, as far as distances go. The zero value says that none was stated.
type System struct {
	Name        string
	Projected   bool    // it surely holds no degrees
	Unit        float64 // the metres on the ground in a coordinate of 1, or 0 if that is unknown or varies
	WebMercator bool
}

var (
	lastCode = regexp.MustCompile(`(\d{4,6})\D*$`)
	// These methods serve local grids, whose scale stays close to 1. Mercator's and those of world maps do not.
	keepsScale = regexp.MustCompile(`Transverse Mercator|Oblique|Lambert (Conic|Azimuthal)|Albers|Cassini|Krovak|Map Grid|Urban|Azimuthal Equidistant`).MatchString
	// webMercator has its code from EPSG, and the older ones of EPSG, Esri and OpenLayers.
	webMercator = []int{3857, 3785, 102100, 102113, 900913}
	// metricGrids are the ranges of EPSG's codes of common grids in metres: the zones of UTM and its kin, and then national grids.
	metricGrids = [][2]int{{32601, 32660}, {32701, 32760}, {25828, 25838}, {26901, 26923}, {28348, 28358}, {7846, 7859}, {31965, 31985},
		{31466, 31469}, {6669, 6687}, {4491, 4554}, {2056}, {2154}, {2180}, {2193}, {3006}, {3035}, {3067}, {3414}, {3763}, {5179}, {5186},
		{5514}, {21781}, {27700}, {28992}, {31370}}
)

// SystemOf reads a definition in PROJJSON, as GeoParquet has it, or any text that ends in a code, such as urn:ogc:def:crs:EPSG::3857.
func SystemOf(text string) System {
	for _, path := range []string{"@this", "source_crs", "components.0"} { // it may be wrapped with a datum's shift, or with heights
		crs := gjson.Get(text, path)
		if crs.Get("type").Str != "ProjectedCRS" {
			continue
		}
		method, unit := crs.Get("conversion.method.name").Str, crs.Get("coordinate_system.axis.0.unit")
		s := System{Name: cmp.Or(crs.Get("name").Str, method), Projected: true, WebMercator: slices.Contains(webMercator, int(crs.Get("id.code").Int()))}
		if factor := unit.Get("conversion_factor").Num; keepsScale(method) && unit.Str == "metre" {
			s.Unit = 1
		} else if keepsScale(method) && factor > 0 && factor <= 1000 {
			s.Unit = factor
		}
		return s
	}
	found := lastCode.FindStringSubmatch(text)
	if found == nil {
		return System{}
	}
	code, _ := strconv.Atoi(found[1])
	s := System{Name: "EPSG:" + found[1], WebMercator: slices.Contains(webMercator, code)}
	if slices.ContainsFunc(metricGrids, func(codes [2]int) bool { return code == codes[0] || code > codes[0] && code <= codes[1] }) {
		s.Unit = 1
	}
	s.Projected = s.WebMercator || s.Unit != 0
	return s
}

// FromWebMercator returns the degrees of a point on that map, which is drawn from a sphere with the equator's radius.
func FromWebMercator(x, y float64) (lon, lat float64) {
	const radius, degrees = 6378137, 180 / math.Pi
	return x / radius * degrees, math.Atan(math.Sinh(y/radius)) * degrees
}
