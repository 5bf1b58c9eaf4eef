package pricing

import (
	"context"
	"errors"
	"path/filepath"
	"reflect"
	"testing"

	"github.com/wcnsim/wcnsim/analysis/job"
	"github.com/wcnsim/wcnsim/analysis/solver"
	"github.com/wcnsim/wcnsim/data/dataset"
	"github.com/wcnsim/wcnsim/data/progress"
	"github.com/wcnsim/wcnsim/data/scenario"
)

func TestAStoppedStudyResumesWithTheSameNumbers(t *testing.T) {
	sc := must(scenario.Load("paper-popularity", "cohorts.s.count=3", "cohorts.a.count=6", "gamma=0.05", "slots=50"))
	settings := Settings{Groups: []int{2}, Model: solver.MeanField, OptimizeShare: true, OptimizePass: true, Evaluations: 10, Pairs: 3}
	whole := must(Optimize(t.Context(), sc, settings))
	settings.Output = job.Options{Dir: filepath.Join(t.TempDir(), "out"), Resume: true, Version: "test", Warn: func(text string) { t.Error(text) }}
	for _, share := range []float64{0.1, 0.3, 0.5, 0.8, 0.999} {
		ctx, cancel := context.WithCancel(t.Context())
		settings.Watch = func(r progress.Report) {
			if float64(r.Done) >= share*float64(r.Total) {
				cancel()
			}
		}
		if _, err := Optimize(ctx, sc, settings); !errors.Is(err, context.Canceled) {
			t.Fatalf("at %v: %v", share, err)
		}
	}
	reports := 0
	settings.Watch = func(progress.Report) { reports++ }
	if resumed := must(Optimize(t.Context(), sc, settings)); !reflect.DeepEqual(resumed, whole) || reports > whole.Tried()/3 {
		t.Errorf("after %d reports of progress it gives %+v, and in one go %+v", reports, resumed, whole)
	}
	settings.Floors = []string{"payoff=-5%"}
	if _, err := Optimize(t.Context(), sc, settings); !errors.As(err, new(dataset.Refusal)) {
		t.Errorf("a resume with another floor gives %v", err)
	}
}
