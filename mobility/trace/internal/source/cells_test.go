package source

import (
	"fmt"
	"math"
	"testing"
)

var listCells = map[string]string{
	`['a b', "c"]`: "[a b c]", "in[a]": "[a]", "{1,2}": "[1 2]", "[ 7 12]": "[7 12]", "a|b; c": "[a b c]", "[]": "[]",
	"02:00:00:00:00:01 02:00:00:00:00:02":         "[02:00:00:00:00:01 02:00:00:00:00:02]",
	`[{"rssi": -50, "bssid": "a"}, {"ap_id": 7}]`: "[a 7]",
}

func TestListsAreCutIntoLabels(t *testing.T) {
	for cell, want := range listCells {
		if got := fmt.Sprintf("%s", splitLabels(nil, []byte(cell))); got != want {
			t.Errorf("%s: got %s, want %s", cell, got, want)
		}
	}
}

func TestDegreesMinutesAndSeconds(t *testing.T) {
	for text, want := range map[string]float64{"48.1°": 48.1, `48°6'36"`: 48.11, "-0° 30′": -0.5, "48.5°6'": math.NaN(), "48°61'": math.NaN(), "°": math.NaN()} {
		if got, ok := sexagesimal([]byte(text)); ok == math.IsNaN(want) || ok && math.Abs(got-want) > 1e-12 {
			t.Errorf("%s: got %v, %v", text, got, ok)
		}
	}
}

func FuzzCells(f *testing.F) {
	for cell := range listCells {
		f.Add(cell)
	}
	f.Add(`48°6'36"`)
	f.Fuzz(func(t *testing.T, text string) {
		cell := []byte(text)
		for _, item := range append(splitLabels(nil, cell), splitTimes(cell)...) {
			if len(item) == 0 {
				t.Error("an item is empty")
			}
		}
		if x, ok := sexagesimal(cell); ok && (math.IsNaN(x) || math.IsInf(x, 0)) || string(cell) != text {
			t.Errorf("read as %v degrees, leaving %q", x, cell)
		}
		newColumn(0, text, evidence{rows: [][]string{{text}}}) // reads the text as a name and as a value, and must not panic
	})
}
