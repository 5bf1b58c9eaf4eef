package report

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/wcnsim/wcnsim/analysis/internal/figure"
	"github.com/wcnsim/wcnsim/analysis/internal/precision"
)

// missing stands for a number that there is not.
const missing = "–"

// orNaN returns a number that JSON may have as null.
func orNaN(v *float64) float64 {
	if v == nil {
		return math.NaN()
	}
	return *v
}

func finite(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }

// number formats v to five significant digits.
func number(v float64) string { return rounded(v, 5) }

// rounded formats v to the given significant digits, but keeps all its whole digits.
func rounded(v float64, digits int) string {
	text := strconv.FormatFloat(v, 'g', digits, 64)
	switch size := math.Abs(v); {
	case !finite(v):
		return missing
	case size == 0:
		return "0"
	case size < 1e15 && strings.Contains(text, "e+"):
		text = strconv.FormatFloat(v, 'f', 0, 64)
	}
	return strings.ReplaceAll(figure.Thousands(text), "-", "−")
}

func count(n int) string { return figure.Thousands(strconv.Itoa(n)) }

// counted returns "1 round" or "2 rounds".
func counted(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return count(n) + " " + noun
}

// percent formats a fraction.
func percent(fraction float64) string {
	if !finite(fraction) {
		return missing
	}
	return rounded(100*fraction, 3) + "%"
}

// change formats a fraction with its sign.
func change(fraction float64) string {
	if fraction > 0 && finite(fraction) {
		return "+" + percent(fraction)
	}
	return percent(fraction)
}

// relative returns by what fraction of its size a value lies above the base.
func relative(value, base float64) float64 {
	if value == base {
		return 0
	}
	return (value - base) / math.Abs(base)
}

// student returns how many standard errors make half a 95% interval, for a mean of
// the given number of independent samples. It is NaN for fewer than two.
func student(samples int) float64 { return precision.HalfWidth(1, samples) }

// students remembers the values of student, which is slow.
type students map[int]float64

func (known students) of(samples int) float64 {
	if _, ok := known[samples]; !ok {
		known[samples] = student(samples)
	}
	return known[samples]
}

// margin words half a 95% interval.
func margin(half float64) string {
	if !finite(half) {
		return "too few samples for an interval"
	}
	return fmt.Sprintf("± %s (95%%)", rounded(half, 2))
}

// interval words a 95% interval, with as many digits as tell its ends apart.
func interval(low, high float64) string {
	digits := 3
	if size := max(math.Abs(low), math.Abs(high)); high > low {
		digits = min(max(int(math.Log10(size/(high-low)))+2, digits), 8)
	}
	return "95% interval " + rounded(low, digits) + " to " + rounded(high, digits)
}

// hundredths rounds a number for a headline, in which a millionth of a user is none.
func hundredths(v float64) float64 { return math.Round(100*v) / 100 }

// capital raises the first letter of a word of ours.
func capital(word string) string {
	first := min(len(word), 1)
	return strings.ToUpper(word[:first]) + word[first:]
}

func (p *page) totalNames() []string { return []string{"Operator revenue", p.payoffName()} }
