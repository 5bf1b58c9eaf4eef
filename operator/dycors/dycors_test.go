package dycors_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	_ "github.com/wcnsim/wcnsim/data/testdata/seeded"
	"github.com/wcnsim/wcnsim/operator/dycors"
	"github.com/wcnsim/wcnsim/operator/dycors/internal/testfunc"
)

func Example() {
	result, err := dycors.Minimize(context.Background(), dycors.Problem{
		Func:  func(x []float64) (float64, error) { return math.Hypot(x[0]-1, x[1]+2), nil },
		Lower: []float64{-5, -5},
		Upper: []float64{5, 5},
	}, dycors.Settings{Evaluations: 100})
	if err != nil {
		panic(err)
	}
	fmt.Printf("%.1f, %s\n", result.X, result.Status)
	// Output: [1.0 -2.0], budget spent
}

// pySOT's medians at this budget are 0.83, 23 and 0.017. The limits leave room for the spread of nine seeds.
func TestMediansOverSeeds(t *testing.T) {
	for name, limit := range map[string]float64{"ackley": 1.5, "rastrigin": 30, "levy": 0.1} {
		problem, _ := testfunc.Problem(name, 10)
		var values []float64
		for seed := range uint64(9) {
			result, err := dycors.Minimize(t.Context(), problem, dycors.Settings{Evaluations: 200, Seed: seed})
			if err != nil {
				t.Fatal(err)
			}
			values = append(values, result.F)
		}
		if slices.Sort(values); !(values[4] <= limit) {
			t.Errorf("%s: the median of %.3g is above %v", name, values, limit)
		}
	}
}

// Budgets around the size of the design, flat functions, holes and fixed coordinates.
func TestAnySearchKeepsItsPromises(t *testing.T) {
	shapes := []func(float64) float64{
		func(v float64) float64 { return v * v },
		func(float64) float64 { return 3 },
		math.Floor,
		func(v float64) float64 { return math.Sqrt(v + 1) }, // NaN below −1
		func(v float64) float64 { return math.MaxFloat64 * math.Sin(v) },
	}
	rapid.Check(t, func(t *rapid.T) {
		shape := rapid.SampledFrom(shapes).Draw(t, "shape")
		widths := rapid.SliceOfN(rapid.SampledFrom([]float64{0, 1e-12, 1, 10}), 1, 3).Draw(t, "widths")
		p := dycors.Problem{Upper: make([]float64, len(widths))}
		for _, w := range widths {
			p.Lower = append(p.Lower, -w)
		}
		calls, least := 0, math.Inf(1)
		p.Func = func(x []float64) (float64, error) {
			sum := 0.0
			for i, v := range x {
				if sum += v; !(v >= p.Lower[i] && v <= p.Upper[i]) {
					t.Fatalf("%v is outside the box", x)
				}
			}
			if calls++; shape(sum) < least {
				least = shape(sum)
			}
			return shape(sum), nil
		}
		s := dycors.Settings{
			Evaluations: rapid.IntRange(2, 90).Draw(t, "budget"), Candidates: rapid.IntRange(1, 30).Draw(t, "candidates"),
			Seed: rapid.Uint64().Draw(t, "seed"), Start: [][]float64{p.Upper, p.Upper},
		}
		got, err := dycors.Minimize(context.Background(), p, s)
		want := s.Evaluations
		if slices.Max(widths) == 0 {
			want = 1
		}
		if err != nil || calls != want || got.Evaluations != want || got.F != least || got.F > shape(0) {
			t.Fatalf("%+v, %v after %d calls whose least value was %v", got, err, calls, least)
		}
		if again, _ := dycors.Minimize(context.Background(), p, s); !reflect.DeepEqual(got, again) {
			t.Fatalf("%+v, and then %+v", got, again)
		}
	})
}

func TestHowASearchEnds(t *testing.T) {
	p, _ := testfunc.Problem("rastrigin", 2)
	if r, _ := dycors.Minimize(t.Context(), p, dycors.Settings{Evaluations: 5}); r.Status != dycors.DesignOnly {
		t.Errorf("a budget below the design: %+v", r)
	}
	if r, _ := dycors.Minimize(t.Context(), p, dycors.Settings{Evaluations: 300}); r.Restarts == 0 || r.Status != dycors.BudgetSpent {
		t.Errorf("a long search: %+v", r)
	}
	ctx, cancel := context.WithCancel(t.Context())
	p.Func = func([]float64) (float64, error) { cancel(); return 7, nil }
	if r, err := dycors.Minimize(ctx, p, dycors.Settings{}); !errors.Is(err, context.Canceled) || r.F != 7 || r.Status != dycors.Stopped {
		t.Errorf("a cancelled search: %+v, %v", r, err)
	}
	p.Func = func([]float64) (float64, error) { return math.NaN(), nil }
	if _, err := dycors.Minimize(t.Context(), p, dycors.Settings{}); !errors.Is(err, dycors.ErrNoValue) {
		t.Errorf("a function without values: %v", err)
	}
}

func TestBadProblemsAreRefused(t *testing.T) {
	for says, spoil := range map[string]func(*dycors.Problem, *dycors.Settings){
		"no function":     func(p *dycors.Problem, _ *dycors.Settings) { p.Func = nil },
		"1 upper":         func(p *dycors.Problem, _ *dycors.Settings) { p.Upper = p.Upper[:1] },
		"finite interval": func(p *dycors.Problem, _ *dycors.Settings) { p.Lower[1] = math.NaN() },
		"budget is -1":    func(_ *dycors.Problem, s *dycors.Settings) { s.Evaluations = -1 },
		"outside":         func(_ *dycors.Problem, s *dycors.Settings) { s.Start = [][]float64{{0, 9}} },
	} {
		p, _ := testfunc.Problem("levy", 2)
		var s dycors.Settings
		spoil(&p, &s)
		if _, err := dycors.Minimize(t.Context(), p, s); err == nil || !strings.Contains(err.Error(), says) {
			t.Errorf("want an error with %q, got %v", says, err)
		}
	}
}

func BenchmarkMinimize(b *testing.B) {
	for _, d := range []int{10, 100} {
		b.Run(fmt.Sprint(d), func(b *testing.B) {
			p, _ := testfunc.Problem("ackley", d)
			for b.Loop() {
				if _, err := dycors.Minimize(b.Context(), p, dycors.Settings{Evaluations: 500}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
