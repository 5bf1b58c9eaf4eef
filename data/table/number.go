package table

import (
	"encoding/binary"
	"errors"
	"math"
	"math/bits"
	"regexp"
	"strconv"
	"strings"
	"unsafe"
)

var (
	errNotNumber = errors.New("is not a finite number")
	errAmbiguous = errors.New("is ambiguous, since its mark may be a decimal one or group thousands: write numbers without grouping, with a decimal point")

	// oneGroup is a number such as 1,234, which reads either way.
	oneGroup = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}[.,]\d{3}$`)
	// oneMark is a number with a single point or comma.
	oneMark = regexp.MustCompile(`^[-+]?\d*[.,]\d+([eE][-+]?\d+)?$`)
	// grouped is a number with its thousands marked: the digits, and the fraction if any.
	grouped = regexp.MustCompile(`^([-+]?[1-9]\d{0,2}(?:(?:,\d{3})+|(?:\.\d{3})+|(?:[ '’\x{a0}\x{202f}\x{2009}]\d{3})+))([.,]\d+)?$`)
)

// ParseFloat reads a finite decimal number with a point, as programs write it. It rounds
// as strconv.ParseFloat does, without allocating.
func ParseFloat(text []byte) (x float64, ok bool) {
	if x, ok = parsePlain(text, '.'); ok {
		return x, true
	}
	for _, b := range text {
		if !isDigit(b) && b != '.' && b != '-' && b != '+' && b != 'e' && b != 'E' {
			return 0, false
		}
	}
	x, err := strconv.ParseFloat(unsafe.String(unsafe.SliceData(text), len(text)), 64)
	return x, err == nil
}

func isDigit(b byte) bool { return b-'0' < 10 }

// powersOfFive holds every power of 5 below 2⁶³.
var powersOfFive = func() (p [28]uint64) {
	p[0] = 1
	for i := 1; i < len(p); i++ {
		p[i] = 5 * p[i-1]
	}
	return p
}()

// eightDigits reads eight digits at once, by adding up neighbours within one word.
func eightDigits(text []byte) (value uint64, ok bool) {
	const ones = 0x0101010101010101
	word := binary.LittleEndian.Uint64(text)
	x := word - '0'*ones
	ok = (x|(word+(0x7f-'9')*ones))&(0x80*ones) == 0
	x = (10*x + x>>8) & 0x00ff00ff00ff00ff
	x = (100*x + x>>16) & 0x0000ffff0000ffff
	return (10000*x + x>>32) & 0xffffffff, ok
}

// parsePlain reads a number of up to 18 significant digits that has no exponent.
func parsePlain(text []byte, mark byte) (float64, bool) {
	sign := 1.0
	if len(text) > 0 && text[0] == '-' {
		sign, text = -1, text[1:]
	}
	var digits uint64
	point := -1
	for i := 0; i < len(text); i++ {
		switch b := text[i]; {
		case isDigit(b) && digits < 1e17:
			digits = 10*digits + uint64(b-'0')
		case b == mark && point < 0:
			for point = i; len(text)-i > 8 && digits < 1e10; i += 8 {
				eight, ok := eightDigits(text[i+1:])
				if !ok {
					break
				}
				digits = 1e8*digits + eight
			}
		default:
			return 0, false
		}
	}
	if point < 0 {
		return sign * float64(int64(digits)), len(text) > 0
	}
	decimals := len(text) - 1 - point
	if decimals >= len(powersOfFive) || digits == 0 {
		return sign * 0, digits == 0 && len(text) > 1
	}
	// digits/10^d = digits/5^d × 2^−d. The integer quotient has 62 or 63 bits; with its last
	// bit set where there is a remainder, converting it rounds as the exact one would.
	five := powersOfFive[decimals]
	up, down := bits.LeadingZeros64(digits), bits.LeadingZeros64(five)
	quotient, remainder := bits.Div64(digits<<up>>2, 0, five<<down)
	if remainder != 0 {
		quotient |= 1
	}
	scale := math.Float64frombits(uint64(1023+down-up-62-decimals) << 52)
	return sign * float64(int64(quotient)) * scale, true
}

// decimalMarks says which marks a table shows to be decimal ones.
type decimalMarks struct{ point, comma bool }

// findDecimalMarks looks for numbers that read one way only. Without any, semicolons
// between the cells speak for a decimal comma.
func findDecimalMarks(rows [][]string, delimiter byte) (m decimalMarks) {
	for _, row := range rows[:min(len(rows), 200)] {
		for _, cell := range row {
			point, comma := strings.Contains(cell, "."), strings.Contains(cell, ",")
			if (point && !m.point || comma && !m.comma) && oneMark.MatchString(cell) && !oneGroup.MatchString(cell) {
				m.point, m.comma = m.point || point, m.comma || comma
			}
		}
	}
	if !m.point && !m.comma {
		return decimalMarks{point: true, comma: delimiter == ';'}
	}
	return m
}

func (m decimalMarks) parse(cell []byte) (float64, error) {
	if m.point {
		if x, ok := ParseFloat(cell); ok {
			return x, nil
		}
	}
	if m.comma {
		if x, ok := parsePlain(cell, ','); ok {
			return x, nil
		}
	}
	return m.parseSpelt(string(cell))
}

// parseSpelt reads the rarer ways to write a number.
func (m decimalMarks) parseSpelt(text string) (float64, error) {
	text, percent := strings.CutSuffix(strings.Replace(strings.TrimSpace(text), "−", "-", 1), "%")
	text = strings.TrimSpace(text)
	if oneGroup.MatchString(text) {
		if comma := strings.Contains(text, ","); comma && !m.comma || !comma && !m.point {
			return 0, errAmbiguous
		}
	} else if parts := grouped.FindStringSubmatch(text); parts != nil {
		if parts[2] != "" && strings.Contains(parts[1], parts[2][:1]) {
			return 0, errNotNumber
		}
		text = strings.Map(func(r rune) rune {
			if r == '-' || r >= '0' && r <= '9' {
				return r
			}
			return -1
		}, parts[1]) + parts[2]
	}
	text = strings.Replace(text, ",", ".", 1)
	if percent {
		text += "e-2"
	}
	if x, ok := ParseFloat([]byte(text)); ok {
		return x, nil
	}
	return 0, errNotNumber
}
