//go:build !purego && !amd64.v3

// From GOAMD64=v3 on the compiler fuses operations of the plain version, which changes its last digits.

package refined

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/wcnsim/wcnsim/analysis/solver/internal/scene"
	"github.com/wcnsim/wcnsim/channel"
)

func TestTheVectorKernelGivesThePlainBits(t *testing.T) {
	if !hasAVX512 {
		t.Skip("the processor has no AVX-512")
	}
	defer func() { hasAVX512 = true }()
	var channels []*channel.Channel
	for _, spec := range []channel.Spec{{}, {Standard: "802.11ax"}, {LineRate: 0.05}, {Params: channel.Params{Tau: 0.9}}, {Rates: []float64{3, 3, 1.5, 1.5, 1}}} {
		c, err := channel.FromSpec(spec)
		if err != nil {
			t.Fatal(err)
		}
		channels = append(channels, c)
	}
	tables, random := NewTables(channels), rand.New(rand.NewPCG(1, 2))
	among := func(values ...float64) float64 { return values[random.IntN(len(values))] }
	for trial := range 1000 {
		guests, busy := make([]scene.Guest, 1+random.IntN(int(among(4, 20, 70)))), among(1e-6, 0.1, 1)
		for i := range guests {
			guests[i] = scene.Guest{Rho: among(0, 4, 8*random.Float64(), math.Exp(5*random.NormFloat64())), Eta: busy * among(1, random.Float64()), Pays: among(0, 1, random.Float64())}
		}
		m := []*Model{NewModel(tables), NewWaryModel(tables)}[trial%2]
		vector := scene.Scene{Price: among(0, 1, 4, 30), Channel: channels[trial%len(channels)], Guests: guests}
		plain := vector
		plain.Guests = slices.Clone(guests)
		hasAVX512 = true
		got := m.Play(t.Context(), &vector)
		hasAVX512 = false
		if want := m.Play(t.Context(), &plain); got != want || !slices.Equal(vector.Guests, plain.Guests) {
			t.Fatalf("trial %d: payments %v, want %v\n%v\n%v", trial, got, want, vector.Guests, plain.Guests)
		}
	}
}
