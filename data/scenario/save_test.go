package scenario

import (
	"testing"

	"github.com/wcnsim/wcnsim/data/examples"
)

func TestExamplesSurviveSaving(t *testing.T) {
	for _, e := range examples.All() {
		s, err := Load(e.Name)
		if err != nil {
			t.Fatal(err)
		}
		dir := t.TempDir()
		if err := s.Save(dir); err != nil {
			t.Fatal(err)
		}
		if _, err := Load(dir); err != nil {
			t.Fatal(err)
		}
	}
}
