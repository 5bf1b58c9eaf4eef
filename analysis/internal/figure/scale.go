package figure

import (
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
)

// Magnitudes beyond these count as infinite and as zero, which keeps ranges from
// overflowing and steps from vanishing.
const (
	huge = 1e150
	tiny = 1e-150
)

// scale maps the values of an axis to [0, 1].
type scale struct {
	Axis
	low, high float64
}

func newScale(a Axis) *scale {
	s := &scale{Axis: a, low: math.Inf(1), high: math.Inf(-1)}
	if a.Zero {
		s.include(0)
	}
	if a.Min < a.Max {
		s.include(a.Min, a.Max)
	}
	if len(a.Names) > 0 {
		s.Log = false
		s.include(-0.5, float64(len(a.Names))-0.5)
	}
	return s
}

// holds reports whether v has a place on the scale.
func (s *scale) holds(v float64) bool { return math.Abs(v) < huge && (!s.Log || v > tiny) }

func (s *scale) include(values ...float64) {
	for _, v := range values {
		if s.holds(v) {
			s.low, s.high = min(s.low, v), max(s.high, v)
		}
	}
}

// flat reports whether the values differ by no more than rounding.
func (s *scale) flat() bool { return s.high-s.low <= max(1e-11*math.Abs(s.high), tiny) }

// settle gives the range a width if it has none, and adds a margin, as a share of it.
func (s *scale) settle(margin float64) {
	switch {
	case s.low > s.high && s.Log:
		s.low, s.high = 1, 10
	case s.low > s.high, s.flat() && !s.Log && math.Abs(s.high) <= tiny:
		s.low, s.high = 0, 1
	case s.flat() && s.Log:
		s.low, s.high = s.low/2, s.high*2
	case s.flat():
		half := math.Abs(s.high) / 10
		if s.Integer {
			half = max(half, 1)
		}
		s.low, s.high = s.low-half, s.high+half
	}
	if len(s.Names) > 0 {
		return
	}
	low, high := s.value(-margin), s.value(1+margin)
	if s.Zero && s.low == 0 {
		low = 0
	}
	s.low, s.high = low, high
}

func (s *scale) warp(v float64) float64 {
	if s.Log {
		return math.Log(v)
	}
	return v
}

func (s *scale) unwarp(v float64) float64 {
	if s.Log {
		return math.Exp(v)
	}
	return v
}

// place returns where v lies, from 0 to 1, or NaN if the scale does not hold it.
func (s *scale) place(v float64) float64 {
	if !s.holds(v) {
		return math.NaN()
	}
	return s.within(v)
}

// within is place for a value of the range, which may reach past what the scale holds.
func (s *scale) within(v float64) float64 {
	return min(max((s.warp(v)-s.warp(s.low))/(s.warp(s.high)-s.warp(s.low)), 0), 1)
}

// end is place for the end of an interval or a bar, which may lie below a log scale.
func (s *scale) end(v float64) float64 {
	if s.Log && v <= tiny {
		return 0
	}
	return s.place(v)
}

// value is the inverse of place.
func (s *scale) value(place float64) float64 {
	return s.unwarp(s.warp(s.low) + place*(s.warp(s.high)-s.warp(s.low)))
}

// ticks returns about the wanted number of ticks, at their places from 0 to 1.
func (s *scale) ticks(want int) []plot.Tick {
	var ticks []plot.Tick
	switch {
	case len(s.Names) > 0:
		every := (len(s.Names)-1)/(4*want) + 1
		for i := 0; i < len(s.Names); i += every {
			ticks = append(ticks, plot.Tick{Value: float64(i), Label: s.Names[i]})
		}
	case s.Log && s.high > 8*s.low:
		ticks = s.logTicks(want)
	default:
		ticks = s.linearTicks(want)
	}
	for i := range ticks {
		ticks[i].Value = s.within(ticks[i].Value)
	}
	return ticks
}

// linearTicks steps by 1, 2 or 5 times a power of ten.
func (s *scale) linearTicks(want int) []plot.Tick {
	rough := (s.high - s.low) / float64(want)
	if s.Integer {
		rough = max(rough, 1)
	}
	power := int(math.Floor(math.Log10(rough)))
	step := math.Pow10(power)
	switch ratio := rough / step; {
	case ratio > 7:
		step, power = 10*step, power+1
	case ratio > 3.2:
		step *= 5
	case ratio > 1.4:
		step *= 2
	}
	size := max(math.Abs(s.low), math.Abs(s.high))
	var ticks []plot.Tick
	for i := int64(math.Ceil(s.low/step - 1e-9)); float64(i) <= s.high/step+1e-9; i++ {
		v := float64(i) * step
		label := Thousands(strconv.FormatFloat(v, 'f', max(-power, 0), 64))
		if i == 0 {
			label = "0"
		} else if size >= 1e9 || size < 1e-4 {
			label = strconv.FormatFloat(v, 'g', 14, 64)
		}
		ticks = append(ticks, plot.Tick{Value: v, Label: strings.ReplaceAll(label, "-", "−")})
	}
	return ticks
}

// logTicks marks powers of ten, and their doubles and fivefolds over a short range.
func (s *scale) logTicks(want int) []plot.Tick {
	first, last := int(math.Floor(math.Log10(s.low))), int(math.Ceil(math.Log10(s.high)))
	multiples := []float64{1}
	if s.high < 500*s.low {
		multiples = []float64{1, 2, 5}
	}
	var ticks []plot.Tick
	for power := first; power <= last; power += (last-first)/(want+2) + 1 {
		for _, m := range multiples {
			if v := m * math.Pow10(power); v >= s.low && v <= s.high {
				ticks = append(ticks, plot.Tick{Value: v, Label: Thousands(strconv.FormatFloat(v, 'g', 7, 64))})
			}
		}
	}
	return ticks
}

// Thousands puts commas into a formatted number that has five or more whole digits.
func Thousands(number string) string {
	start := len(number) - len(strings.TrimLeft(number, "+-"))
	end := len(number) - len(strings.TrimLeft(number[start:], "0123456789"))
	if end-start < 5 {
		return number
	}
	for i := end - 3; i > start; i -= 3 {
		number = number[:i] + "," + number[i:]
	}
	return number
}
