package sim

import "testing"

func TestAConstantHasNoStandardError(t *testing.T) {
	m := newMoments(1)
	for range 5 {
		m.observe([]float64{10}, 3)
	}
	if e := m.estimates()[0]; e.SE != 0 {
		t.Errorf("got %+v", e)
	}
}
