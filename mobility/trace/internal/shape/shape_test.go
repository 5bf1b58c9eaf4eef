package shape

import (
	"fmt"
	"math"
	"testing"
)

// spellings are cells and their points. Shapely wrote the WKB.
var spellings = map[string]string{
	"POINT (1.5 2)": "[[1.5 2]]", "SRID=4326;POINT Z (1.5 2 9)": "[[1.5 2]]", "POINT EMPTY": "[]",
	"0101000000000000000000F83F0000000000000040":                 "[[1.5 2]]",
	`\x0101000020E6100000000000000000F83F0000000000000040`:       "[[1.5 2]]",
	"01E9030000000000000000F83F00000000000000400000000000002240": "[[1.5 2]]",
	`{"type":"Point","coordinates":[1.5,2]}`:                     "[[1.5 2]]",
	`{"type":"Point","coordinates":["1.5","2"]}`:                 "[[1.5 2]]",
	`{"lat":2,"lng":1.5}`:                                        "[[1.5 2]]", `{"x":null,"y":null}`: "[]",
	`[{"x":1,"y":2},{"x":3,"y":4}]`: "[[1 2] [3 4]]", "[(1, 2), (3, 4)]": "[[1 2] [3 4]]", "LINESTRING (1 2, 3 4)": "[[1 2] [3 4]]", "[]": "[]",
	"POLYGON ((0 0, 1 0, 1 1, 0 0))": "refused", "[[1, 2], [3]]": "refused", `{"x":1}`: "refused", "0102000000FFFFFF7F": "refused",
}

func TestSpellings(t *testing.T) {
	for cell, want := range spellings {
		var s Shape
		got := "refused"
		if s.Read([]byte(cell)) == nil {
			got = fmt.Sprint(s.Points)
		}
		if got != want {
			t.Errorf("%s: got %s, want %s", cell, got, want)
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add([]byte("_p~iF~ps|U_ulLnnqC"))
	for cell := range spellings {
		f.Add([]byte(cell))
	}
	f.Fuzz(func(t *testing.T, cell []byte) {
		var s Shape
		if s.Read(cell) != nil {
			return
		}
		for _, p := range s.Points {
			if x := p[0]/2 + p[1]/2; math.IsNaN(x) || math.IsInf(x, 0) {
				t.Errorf("%q has the point %v", cell, p)
			}
		}
	})
}
