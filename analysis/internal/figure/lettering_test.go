package figure

import (
	"bytes"
	"math"
	"reflect"
	"testing"

	"gonum.org/v1/plot/vg"

	"github.com/wcnsim/wcnsim/data/testdata/testenv"
)

func TestTheMachinesFontsDrawWhatOursLacks(t *testing.T) {
	if !fonts.has('駅') {
		testenv.Missing(t, "a font with Japanese characters, such as Debian's fonts-droid-fallback")
	}
	if got := (writer{}).fit(smallText, "ρ 東京駅", width); got != "ρ 東京駅" {
		t.Errorf("the label became %q", got)
	}
	// Each of these characters is one em wide, in every font.
	if got := (writer{}).style(10).Width("東京駅"); math.Abs(float64(got)-30) > 0.1 {
		t.Errorf("three characters of 10 points are %v wide", got)
	}
	// Boxes for missing characters would look alike.
	a, b := &Figure{Title: "東京駅"}, &Figure{Title: "京都駅"}
	if bytes.Equal(mustRender(t, a, PNG), mustRender(t, b, PNG)) {
		t.Error("two stations look the same")
	}
	var path vg.Path
	if fonts.set("東", 10, &path); len(path) < 20 {
		t.Errorf("東 has an outline of %d pieces", len(path))
	}
}

func TestArabicLettersJoin(t *testing.T) {
	if !fonts.has('س') {
		t.Skip("needs a font with Arabic letters")
	}
	if joined, alone := fonts.set("سسس", 10, nil), 3*fonts.set("س", 10, nil); joined > 0.95*alone {
		t.Errorf("three letters are %v wide in a word, and %v alone", joined, alone)
	}
}

func TestOutlinesAreAsWideAsTheTextOfSVG(t *testing.T) {
	const label = "Revenue (ρ per slot)"
	outlines, text := writer{}.style(10).Width(label), writer{anyGlyph: true}.style(10).Width(label)
	if math.Abs(float64(outlines-text)) > 0.5 {
		t.Errorf("the outlines are %v wide, and the text %v", outlines, text)
	}
}

func TestANumberFollowsHebrewToTheLeft(t *testing.T) {
	var both, number vg.Path
	fonts.set("שלום 12", 10, &both)
	if fonts.set("12", 10, &number); !reflect.DeepEqual(both[:len(number)], number) {
		t.Error("the line does not start with the number")
	}
}
