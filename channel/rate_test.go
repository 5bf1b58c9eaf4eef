package channel

import (
	"encoding/json"
	"math"
	"os"
	"testing"

	"pgregory.net/rapid"
)

func readVectors(t *testing.T, name string, into any) {
	t.Helper()
	text, err := os.ReadFile("testdata/" + name)
	if err == nil {
		err = json.Unmarshal(text, into)
	}
	if err != nil {
		t.Fatal(err)
	}
}

func TestRateMatchesVectors(t *testing.T) {
	var vectors []struct{ Users, Mbps float64 }
	readVectors(t, "rate.json", &vectors)
	for _, v := range vectors {
		if got := Default().Rate(v.Users); !(math.Abs(got/v.Mbps-1) < 1e-12) {
			t.Errorf("R(%v) = %v, want %v", v.Users, got, v.Mbps)
		}
	}
}

func TestRateFollowsTheFormulaAndFalls(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := Params{
			Tau:           rapid.Float64Range(0.01, 0.5).Draw(t, "tau"),
			PayloadBits:   rapid.Float64Range(100, 20000).Draw(t, "payload"),
			BackoffTime:   rapid.Float64Range(5, 500).Draw(t, "backoff"),
			CollisionTime: rapid.Float64Range(50, 300).Draw(t, "collision"),
			SuccessTime:   rapid.Float64Range(100, 500).Draw(t, "success"),
		}
		c, err := New(p)
		if err != nil {
			t.Fatal(err)
		}
		n := rapid.Float64Range(0, 80).Draw(t, "n")
		idle, success := math.Pow(1-p.Tau, n), p.Tau*math.Pow(1-p.Tau, n-1)
		want := success * p.PayloadBits / (idle*p.BackoffTime + (1-idle-n*success)*p.CollisionTime + n*success*p.SuccessTime)
		if got := c.Rate(n); !(math.Abs(got/want-1) < 1e-11) || c.Rate(n+0.01) >= got {
			t.Fatalf("R(%v) = %v, want %v; a little later %v", n, got, want, c.Rate(n+0.01))
		}
	})
}

func TestRateOfAHugeCrowdIsZero(t *testing.T) {
	if got := Default().Rate(1e6); got != 0 {
		t.Errorf("R(1e6) = %v", got)
	}
}

func TestHomeRateDefaultsToOneUser(t *testing.T) {
	c, err := New(Params{HomeRate: 20})
	if err != nil || c.HomeRate() != 20 || Default().HomeRate() != Default().Rate(1) {
		t.Errorf("home rates %v and %v, error %v", c.HomeRate(), Default().HomeRate(), err)
	}
}

func TestNewRejectsBadParams(t *testing.T) {
	for _, p := range []Params{{Tau: 1}, {Tau: math.NaN()}, {PayloadBits: -1}, {HomeRate: math.Inf(1)}, {CollisionTime: 1e5}} {
		if _, err := New(p); err == nil {
			t.Errorf("%+v was accepted", p)
		}
	}
}
