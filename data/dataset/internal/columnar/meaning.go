package columnar

import (
	"encoding/hex"
	"fmt"
	"math"
	"math/big"
	"strconv"
	"strings"
	"time"
)

// The functions of this file turn stored numbers into the values that they stand for, in either format.

func instants(p places, ticks func(int) int64, tick time.Duration, zoneless bool) Column {
	c := columnOf(p, Plain, func(i int) time.Time {
		if tick > time.Second {
			return time.Unix(ticks(i)*int64(tick/time.Second), 0).UTC()
		}
		perSecond := int64(time.Second / tick)
		return time.Unix(ticks(i)/perSecond, ticks(i)%perSecond*int64(tick)).UTC()
	})
	c.Zoneless = zoneless
	return c
}

const day = 24 * time.Hour

func dates(p places, ticks func(int) int64, tick time.Duration) Column {
	c := instants(p, ticks, tick, true)
	c.Kind = Date
	return c
}

func timesOfDay(p places, ticks func(int) int64, tick time.Duration) Column {
	return columnOf(p, Plain, func(i int) string {
		since := time.Duration(ticks(i)) * tick // DuckDB also has 24:00:00, so hours do not wrap
		return fmt.Sprintf("%02d", since/time.Hour) + time.Time{}.Add(since).Format(":04:05.999999999")
	})
}

func durations(p places, ticks func(int) int64, tick time.Duration) Column {
	return columnOf(p, Duration, func(i int) string { return seconds(ticks(i), tick) })
}

func seconds(ticks int64, tick time.Duration) string {
	digits := 0
	for ; tick < time.Second; tick *= 10 {
		digits++
	}
	return withPoint(strconv.FormatInt(ticks, 10), digits) + "s"
}

// interval words a span of the calendar. Months have no one length, so they stay
// apart, for the caller to refuse. A day is taken as 24 hours.
func interval(months, days int32, ticks int64, tick time.Duration) string {
	text := seconds(int64(days)*int64(day/time.Microsecond)+ticks*int64(tick)/int64(time.Microsecond), time.Microsecond)
	if months != 0 {
		return fmt.Sprintf("%d months %s", months, text)
	}
	return text
}

// maxScale is far above the 76 digits of the widest decimal. Only damage passes it.
const maxScale = 1000

func decimals(p places, unscaled func(int) string, scale int32) Column {
	if scale < -maxScale || scale > maxScale {
		panic(fmt.Sprintf("a decimal column has the scale %d", scale))
	}
	kind := Decimal
	if scale <= 0 {
		kind = Whole
	}
	return columnOf(p, kind, func(i int) string { return withPoint(unscaled(i), int(scale)) })
}

// withPoint divides a whole number by 10^scale, and leaves no zeros at the end of the fraction.
func withPoint(number string, scale int) string {
	if number == "0" {
		return number
	}
	if scale <= 0 {
		return number + strings.Repeat("0", -scale)
	}
	digits := strings.TrimPrefix(number, "-")
	sign := number[:len(number)-len(digits)]
	digits = strings.Repeat("0", max(0, scale+1-len(digits))) + digits
	point := len(digits) - scale
	return strings.TrimSuffix(sign+digits[:point]+"."+strings.TrimRight(digits[point:], "0"), ".")
}

// bigEndian returns the digits of a whole number that is stored with its highest byte first.
func bigEndian(b []byte, signed bool) string {
	n := new(big.Int).SetBytes(b)
	if signed && len(b) > 0 && b[0] >= 0x80 {
		n.Sub(n, new(big.Int).Lsh(big.NewInt(1), uint(8*len(b))))
	}
	return n.String()
}

func uuids(p places, value func(int) []byte) Column {
	return columnOf(p, Plain, func(i int) string {
		text := hex.EncodeToString(value(i))
		return text[:8] + "-" + text[8:12] + "-" + text[12:16] + "-" + text[16:20] + "-" + text[20:]
	})
}

// halves reads floats of 16 bits: a sign, five bits of exponent and ten of fraction.
// The library's own conversion is wrong for the smallest of them.
func halves(p places, bits func(int) uint16) Column {
	return columnOf(p, Plain, func(i int) float64 {
		b := bits(i)
		exponent, fraction, sign := int(b>>10&31), float64(b&1023), 1-2*float64(b>>15)
		switch {
		case exponent == 0:
			return sign * math.Ldexp(fraction, -24)
		case exponent < 31:
			return sign * math.Ldexp(1024+fraction, exponent-25)
		case fraction == 0:
			return math.Inf(int(sign))
		}
		return math.NaN()
	})
}
