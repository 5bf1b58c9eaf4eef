package table

import (
	"math"
	"strconv"
	"testing"

	"pgregory.net/rapid"

	_ "github.com/wcnsim/wcnsim/data/testdata/seeded"
)

func TestParseFloatRoundsAsTheStandardLibrary(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		for _, text := range rapid.SliceOfN(rapid.OneOf(
			rapid.StringMatching(`-?[0-9]{0,20}(\.0{0,12}[0-9]{0,20})?(e-?[0-9]{1,3})?`),
			rapid.StringMatching(`0\.0{0,3}[0-9]{17}`),
			rapid.StringMatching(`1\.[0-9]{0,8}[/:é ][0-9]{8}`),
			rapid.StringMatching(`900719925474099[0-9]\.(0|5|49|51)`), // at and beside ties
		), 50, 50).Draw(t, "numbers") {
			want, err := strconv.ParseFloat(text, 64)
			got, ok := ParseFloat([]byte(text))
			if ok != (err == nil) || ok && math.Float64bits(got) != math.Float64bits(want) {
				t.Fatalf("%q: got %v, %v; want %v, %v", text, got, ok, want, err)
			}
		}
	})
}

func TestNumbersAsPeopleSpellThem(t *testing.T) {
	point, comma := decimalMarks{point: true}, decimalMarks{comma: true}
	for _, c := range []struct {
		marks decimalMarks
		text  string
		want  float64
		err   error
	}{
		{point, "1.234", 1.234, nil}, {comma, "1,234", 1.234, nil},
		{point, "1,234", 0, errAmbiguous}, {comma, "1.234", 0, errAmbiguous},
		{point, "0,125", 0.125, nil}, {comma, "0.125", 0.125, nil},
		{point, "1,234.5", 1234.5, nil}, {comma, "-1.234,5", -1234.5, nil},
		{comma, "1\u00a0234,5", 1234.5, nil}, {point, "1'234'567", 1234567, nil},
		{point, "12.5 %", 0.125, nil}, {comma, "1,5E-3", 0.0015, nil}, {point, "−2", -2, nil}, {point, "+2", 2, nil},
		{point, "NaN", 0, errNotNumber}, {point, "inf", 0, errNotNumber}, {point, "1e999", 0, errNotNumber},
		{point, "0x10", 0, errNotNumber}, {point, "1_000", 0, errNotNumber}, {point, "1,2,3", 0, errNotNumber},
		{point, "1,234,5", 0, errNotNumber}, {point, ".", 0, errNotNumber}, {point, "-", 0, errNotNumber},
	} {
		if got, err := c.marks.parse([]byte(c.text)); got != c.want || err != c.err { //nolint:errorlint // never wrapped
			t.Errorf("%q under %+v: got %v, %v; want %v, %v", c.text, c.marks, got, err, c.want, c.err)
		}
	}
}
