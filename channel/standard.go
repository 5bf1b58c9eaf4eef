package channel

import (
	"fmt"
	"math"
	"strings"
	"sync"
)

// This file is Bianchi's model of a saturated cell ("Performance analysis of the IEEE 802.11
// distributed coordination function", 2000), in the form that ns-3 checks its simulator against.
// Unlike the paper's formula, it lets stations back off further after each collision.

// What all the standards share. Times are in µs.
const (
	slotTime     = 9
	window       = 16 // the smallest contention window, in slots
	doublings    = 6  // how often collisions can double it
	payloadBytes = 1500
	framingBits  = 22 // the service field and the tail of every frame
)

// standard is one setting of a kind of Wi-Fi. Times are in µs.
type standard struct {
	name             string
	bits             float64 // of data in a symbol
	symbol, preamble float64
	sifs, ifs        float64 // the pauses before an acknowledgement, and before contention resumes
	extension        float64 // the silence that ends a frame at 2.4 GHz
	header           float64 // the bytes that come with each packet
	packets          float64 // aggregated in one frame
	ackBytes         float64
}

var standards = []standard{
	{"802.11g", 216, 4, 20, 10, 28, 6, 36, 1, 14},        // 54 Mbit/s
	{"802.11n", 520, 4, 40, 16, 43, 0, 38, 32, 32},       // 20 MHz, MCS 15
	{"802.11ac", 3120, 4, 44, 16, 43, 0, 38, 64, 32},     // 80 MHz, MCS 9, two streams
	{"802.11ax", 16333, 13.6, 52, 16, 43, 0, 38, 64, 32}, // 80 MHz, MCS 11, two streams
}

// Standards returns the names that Spec.Standard takes.
func Standards() (names []string) {
	for _, s := range standards {
		names = append(names, s.name)
	}
	return names
}

func standardCurve(name string) (func(n float64) float64, error) {
	for _, s := range standards {
		if s.name == name {
			c := s.cell()
			return func(n float64) float64 { return c.total(max(n, 1)) / max(n, 1) }, nil
		}
	}
	return nil, fmt.Errorf("unknown standard %q: choose among %s", name, strings.Join(Standards(), ", "))
}

// cell is what the throughput of a standard depends on.
type cell struct {
	bits               float64 // of payload in a frame
	success, collision float64 // how long each keeps the air busy, in µs
	again              float64 // the probability that the winner draws a backoff of 0, and sends again at once
}

func (s standard) cell() cell {
	bytes := payloadBytes + s.header
	if s.packets > 1 { // each packet of an aggregate has a delimiter of four bytes, and is padded to a multiple of four
		bytes = s.packets * 4 * math.Ceil((bytes+4)/4)
	}
	data := s.preamble + s.symbol*math.Ceil((framingBits+8*bytes)/s.bits) + s.extension
	ack := 20 + 4*math.Ceil((framingBits+8*s.ackBytes)/96) + s.extension // always at 24 Mbit/s, with 96 bits to a symbol
	return cell{bits: 8 * payloadBytes * s.packets, success: data + s.sifs + ack + s.ifs, collision: data + s.ifs, again: 1.0 / window}
}

// total returns n·R(n) in Mbit/s, for n ≥ 1: the payload of a mean backoff slot over its length.
func (c cell) total(n float64) float64 {
	tau := attemptRate(n)
	silent := math.Exp((n - 1) * math.Log1p(-tau)) // that none of the others transmits
	idle, alone := silent*(1-tau), n*tau*silent
	return alone * c.bits / (1 - c.again) / (idle*slotTime + alone*(c.success/(1-c.again)+slotTime) + (1-idle-alone)*c.collision)
}

// attemptRate returns τ, the probability that one of n stations transmits in a backoff slot.
func attemptRate(n float64) float64 {
	if n < tabledRates && n == math.Trunc(n) {
		return wholeAttemptRates()[int(n)]
	}
	return solveAttemptRate(n)
}

// wholeAttemptRates is the same for every standard, so all channels share it.
var wholeAttemptRates = sync.OnceValue(func() []float64 {
	taus := make([]float64, tabledRates)
	for n := 1; n < len(taus); n++ {
		taus[n] = solveAttemptRate(float64(n))
	}
	return taus
})

// solveAttemptRate finds the one τ that has
//
//	τ = 2 / (1 + W + pW Σ_{i<6} (2p)^i),  where p = 1 − (1−τ)^(n−1) is the probability of a collision,
//
// by Newton's method inside a bracket.
func solveAttemptRate(n float64) float64 {
	low, high := 2.0/(1+window<<doublings), 2.0/(1+window) // at p = 1 and at p = 0
	tau := max(high/math.Pow(n, 0.55), low)                // near the root, so that about five steps do
	for range 100 {
		silent := math.Exp((n - 1) * math.Log1p(-tau))
		p, wait, slope, power := 1-silent, 1.0+window, 0.0, 1.0*window
		for i := range doublings {
			wait, slope, power = wait+p*power, slope+float64(i+1)*power, 2*p*power
		}
		excess := tau*wait - 2
		if excess > 0 {
			high = tau
		} else {
			low = tau
		}
		next := tau - excess/(wait+tau*slope*(n-1)*silent/(1-tau))
		if math.Abs(next-tau) <= 1e-15*tau {
			break
		}
		if tau = next; !(tau >= low && tau <= high) {
			tau = (low + high) / 2
		}
	}
	return tau
}
