package operator

import (
	"math"
	"testing"
)

func TestSplit(t *testing.T) {
	if owner, kept := SinglePrice(1, 2, 0.25).Split(8, 0.5); owner != 1 || kept != 7 {
		t.Errorf("the owner gets %v and the operator %v, want 1 and 7", owner, kept)
	}
}

func TestTariffCheck(t *testing.T) {
	if err := SinglePrice(2, 0, 1).Check(2); err != nil {
		t.Error(err)
	}
	for _, bad := range []Tariff{SinglePrice(1, 1, 0.5), SinglePrice(2, -1, 0.5), SinglePrice(2, math.Inf(1), 0.5), SinglePrice(2, 1, math.NaN())} {
		if bad.Check(2) == nil {
			t.Errorf("%+v passed", bad)
		}
	}
}
