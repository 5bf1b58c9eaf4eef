package channel

import (
	"math"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"
	"pgregory.net/rapid"
)

func mustSpec(t interface{ Fatal(...any) }, s Spec) *Channel {
	c, err := FromSpec(s)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func TestStandardsMatchTheVectors(t *testing.T) {
	var totals map[string]map[string]float64
	readVectors(t, "standards.json", &totals)
	for _, name := range Standards() {
		c := mustSpec(t, Spec{Standard: name})
		if len(totals[name]) == 0 || c.HomeRate() != c.Rate(1) {
			t.Errorf("%s has %d vectors and the home rate %v", name, len(totals[name]), c.HomeRate())
		}
		for stations, want := range totals[name] {
			n, _ := strconv.ParseFloat(stations, 64)
			if got := n * c.Rate(n); !(math.Abs(got/want-1) < 1e-10) {
				t.Errorf("%s, %v stations: %v in all, want %v", name, n, got, want)
			}
		}
	}
}

func TestTheCellMeetsTheTablesOfNS3(t *testing.T) {
	var v struct {
		Stations  []float64
		Standards map[string]struct{ Sifs, Difs, B float64 }
		Tables    []struct {
			Standard, Mode, Variant string
			Data, Ack               float64
			Throughput              []float64
		}
	}
	if readVectors(t, "ns3-tables.json", &v); len(v.Tables) != 128 {
		t.Fatalf("%d tables", len(v.Tables))
	}
	for _, table := range v.Tables {
		s := v.Standards[table.Standard]
		c := cell{bits: 12000, success: table.Data + s.Sifs + table.Ack + s.Difs, collision: table.Data + s.Difs, again: s.B}
		if table.Variant == "eifs" {
			c.success += 0.1
			c.collision = c.success
		}
		total, tolerance := c.total, 0.003 // ns-3 takes τ from a coarse grid for a and g
		if table.Standard == "11ax" {
			tolerance = 1e-4
		}
		if table.Mode == "ErpOfdmRate54Mbps" && table.Variant == "difs" { // this is our 802.11g
			total = func(n float64) float64 { return n * mustSpec(t, Spec{Standard: "802.11g"}).Rate(n) }
		}
		for i, n := range v.Stations {
			if got := total(n); !(math.Abs(got/table.Throughput[i]-1) < tolerance) {
				t.Errorf("%s %s, %v stations: %v, want %v", table.Mode, table.Variant, n, got, table.Throughput[i])
			}
		}
	}
}

func TestStandardsAreNearPacketLevelRuns(t *testing.T) {
	var v struct {
		Runs []struct {
			Standard string
			Stations float64
			NS3      []float64
		}
	}
	readVectors(t, "ns3-packets.json", &v)
	seen := map[string]bool{}
	for _, run := range v.Runs {
		got, want := run.Stations*mustSpec(t, Spec{Standard: run.Standard}).Rate(run.Stations), stat.Mean(run.NS3, nil)
		if seen[run.Standard] = true; !(math.Abs(got/want-1) < 0.022) {
			t.Errorf("%s, %v stations: %v, and ns-3 has %v", run.Standard, run.Stations, got, want)
		}
	}
	if len(seen) != len(Standards()) {
		t.Errorf("only %v have runs", seen)
	}
}

func TestTheAttemptRateSolvesItsEquation(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n := math.Exp(rapid.Float64Range(0, 15).Draw(t, "ln n"))
		tau := attemptRate(n)
		p, sum := 1-math.Pow(1-tau, n-1), 0.0
		for i := range 6 {
			sum += math.Pow(2*p, float64(i))
		}
		if want := 2 / (17 + 16*p*sum); !(math.Abs(tau/want-1) < 1e-11) {
			t.Fatalf("%v stations: τ is %v, and the equation gives %v", n, tau, want)
		}
	})
}

func TestOwnRatesAndTheLine(t *testing.T) {
	measured, capped := mustSpec(t, Spec{Rates: []float64{9, 4, 2.5}}), mustSpec(t, Spec{Rates: []float64{9, 4, 2.5}, LineRate: 7.8})
	for _, c := range []struct {
		channel *Channel
		n, want float64
	}{
		{measured, 0, 9}, {measured, 0.4, 9}, {measured, 1, 9}, {measured, 1.5, 2 / (1.0/9 + 1.0/4)}, {measured, 3, 2.5},
		{measured, 5, 1.5}, {measured, 7500, 0.001}, {capped, 0, 7.8}, {capped, 2, 3.9}, {capped, 3, 2.5},
		{mustSpec(t, Spec{Standard: "802.11ac", LineRate: 100}), 8, 12.5},
		{mustSpec(t, Spec{LineRate: 1000}), 0.5, Default().Rate(0.5)},
	} {
		if got := c.channel.Rate(c.n); !(math.Abs(got-c.want) < 1e-12) {
			t.Errorf("%+v: R(%v) = %v, want %v", c.channel.Spec(), c.n, got, c.want)
		}
	}
	if capped.HomeRate() != 7.8 {
		t.Errorf("the home rate is %v, above the line", capped.HomeRate())
	}
}

// drawSpec draws any kind of channel. Its own rates have flat stretches and cliffs.
func drawSpec(t *rapid.T) (s Spec) {
	switch rapid.IntRange(0, 2).Draw(t, "kind") {
	case 0:
		s.Standard = rapid.SampledFrom(Standards()).Draw(t, "standard")
	case 1:
		rate := rapid.Float64Range(0.5, 300).Draw(t, "rate")
		for _, fall := range rapid.SliceOfN(rapid.SampledFrom([]float64{1, 1, 0.9, 0.6, 0.1}), 1, 8).Draw(t, "falls") {
			rate *= fall
			s.Rates = append(s.Rates, rate)
		}
	}
	s.LineRate = rapid.SampledFrom([]float64{0, 0, 1, 12, 27, 100}).Draw(t, "line")
	return s
}

func TestNoCurveRises(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		c := mustSpec(t, drawSpec(t))
		before := c.Rate(0)
		for n := 0.0; n < 1e7; n = n*1.05 + 0.0625 {
			rate := c.Rate(n)
			if !(rate >= 0 && rate <= before && before < 1e3) {
				t.Fatalf("R(%v) = %v, after %v", n, rate, before)
			}
			before = rate
		}
	})
}

func TestGamesEndInEquilibriumOnEveryCurve(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		c := mustSpec(t, drawSpec(t))
		guests := make([]Guest, rapid.SampledFrom([]int{2, 3, 6, 25, 90}).Draw(t, "guests"))
		level := 0.5 + 1/c.Rate(float64(len(guests))/2)
		for i := range guests {
			guests[i] = Guest{Rho: level * float64(rapid.IntRange(4, 12).Draw(t, "rho")) / 8, Pays: i%5 != 4}
		}
		NewGame(c).Play(1, guests)
		if err := checkEquilibrium(c, 1, guests); err != nil {
			t.Fatal(err)
		}
	})
}

func TestBadSpecsSayWhy(t *testing.T) {
	for says, s := range map[string]Spec{
		"rise from R(2) = 4 to R(3) = 5": {Rates: []float64{9, 4, 5}},
		"R(2) is 0":                      {Rates: []float64{9, 0}},
		"R(1) is -1":                     {Rates: []float64{-1}},
		"R(1) is +Inf":                   {Rates: []float64{math.Inf(1)}},
		"R(1) is NaN":                    {Rates: []float64{math.NaN()}},
		"rates is empty":                 {Rates: []float64{}},
		"802.11ax":                       {Standard: "802.11b"},
		"not both":                       {Standard: "802.11g", Rates: []float64{1}},
		"the paper's formula":            {Standard: "802.11g", Params: Params{Tau: 0.1}},
		"line rate is -5":                {LineRate: -5},
	} {
		if _, err := FromSpec(s); err == nil || !strings.Contains(err.Error(), says) {
			t.Errorf("%+v gave %v, want %q", s, err, says)
		}
	}
}
