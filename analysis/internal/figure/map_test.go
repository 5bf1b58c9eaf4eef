package figure

import (
	"math"
	"slices"
	"strings"
	"testing"
)

func TestAMapHasItsScaleAndItsSizes(t *testing.T) {
	f := &Figure{Map: &Map{Metres: true, Spacing: 100, SizeLabel: "Guests"}, Series: []Series{
		{Kind: Points, IDs: []string{"west", "east"}, X: []float64{0, 4000}, Y: []float64{0, 0}, Sizes: []float64{2, 8}},
	}}
	// About 420 points hold 4 km, so 1 km is longer than the 80 that a bar may be.
	if texts, want := svgText(t, f), []string{"Guests: the larger a mark, the more, up to 8.", "east", "west", "500 m"}; !slices.Equal(texts, want) {
		t.Errorf("the texts are %q, want %q", texts, want)
	}
	if csv, _ := f.CSV(); string(csv) != "id,x,y,Guests\nwest,0,0,2\neast,4000,0,8\n" {
		t.Errorf("the table is %q", csv)
	}
}

func TestStackedBarsStandOnEachOther(t *testing.T) {
	f := &Figure{Stacked: true, Series: []Series{{Kind: Bars, X: []float64{0}, Y: []float64{1}}, {Kind: Bars, X: []float64{0}, Y: []float64{3}}}}
	s := newScene(f)
	lower, upper := s.layers[0].dots[0], s.layers[1].dots[0]
	if upper.floor != lower.y || math.Abs(upper.y/lower.y-4) > 1e-9 || s.layers[1].shift != 0 {
		t.Errorf("the bars are %+v and %+v", lower, upper)
	}
	if csv, _ := f.CSV(); !strings.HasSuffix(string(csv), "0,3\n") {
		t.Errorf("the table has the tops, not the values: %q", csv)
	}
}
