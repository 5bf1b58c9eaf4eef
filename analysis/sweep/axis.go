package sweep

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"
)

// axis is the values that one key takes: a list, a range with a step, a column of a table, or the interval of a hypercube.
type axis struct {
	Parameter
	list        []float64
	start, step *big.Rat // exact, so that 0.2:0.3:0.025 ends at 0.3 and passes through 0.275
	whole       bool     // of an interval: the key takes only whole numbers
}

// parseAxis reads key=a,b,c or key=start:end:step, and for a hypercube key=low:high.
func parseAxis(text string, hypercube bool) (*axis, error) {
	key, values, found := strings.Cut(text, "=")
	a := &axis{Parameter: Parameter{Key: strings.TrimSpace(key)}}
	if !found || a.Key == "" {
		return nil, errors.New("write it as price=0.5:5:0.25 or as price=1,2,5")
	}
	separator := ","
	if strings.Contains(values, ":") {
		separator = ":"
	}
	numbers, err := parseNumbers(values, separator)
	switch ranged := separator == ":"; {
	case err != nil:
		return nil, err
	case hypercube && (!ranged || len(numbers) != 2):
		return nil, errors.New("a hypercube takes an interval, as in price=0.5:5")
	case hypercube && !(numbers[0] < numbers[1]):
		return nil, errors.New("the interval's end is not above its start")
	case hypercube:
		a.Low, a.High = numbers[0], numbers[1]
		return a, nil
	case !ranged:
		return a, a.setList(numbers)
	case len(numbers) != 3:
		return nil, errors.New("a range is start:end:step, as in price=0.5:5:0.25; an interval without a step needs --lhs")
	}
	return a, a.setRange(numbers[0], numbers[1], numbers[2])
}

// largestValue keeps the width of an interval finite.
const largestValue = 1e300

func parseNumbers(text, separator string) (numbers []float64, err error) {
	for field := range strings.SplitSeq(text, separator) {
		v, err := strconv.ParseFloat(strings.TrimSpace(field), 64)
		if err != nil || !(math.Abs(v) <= largestValue) {
			return nil, fmt.Errorf("%q is not a finite number", field)
		}
		if err := checkDigits(strings.TrimSpace(field), v); err != nil {
			return nil, err
		}
		numbers = append(numbers, v+0) // −0 becomes 0
	}
	return numbers, nil
}

// checkDigits refuses a whole number that v, its value, has rounded: to another seed, say.
func checkDigits(text string, v float64) error {
	if n, err := strconv.ParseUint(text, 10, 64); err == nil && v >= 1<<53 && formatValue(v) != strconv.FormatUint(n, 10) {
		return fmt.Errorf("%d would be rounded: a sweep's values have 15 digits", n)
	}
	return nil
}

func (a *axis) setList(values []float64) error {
	sorted := slices.Sorted(slices.Values(values))
	for i := 1; i < len(sorted); i++ {
		if sorted[i] == sorted[i-1] {
			return fmt.Errorf("%s is listed twice", formatValue(sorted[i]))
		}
	}
	a.list, a.Count, a.Low, a.High = values, len(values), sorted[0], sorted[len(sorted)-1]
	return nil
}

func (a *axis) setRange(start, end, step float64) error {
	if step == 0 {
		return errors.New("the step is zero")
	}
	a.start, a.step = decimal(start), decimal(step)
	steps := decimal(end)
	steps.Quo(steps.Sub(steps, a.start), a.step)
	if steps.Sign() < 0 {
		return errors.New("the step leads away from the end")
	}
	if steps.Cmp(big.NewRat(maxPoints, 1)) >= 0 {
		return fmt.Errorf("it has more than the limit of %d points", maxPoints)
	}
	exact, _ := steps.Float64()
	a.Count = int(exact) + 1
	// A step such as 0.16666666666666669 stands for a fraction, and reaches the end as well.
	if nearest := math.Round(exact); nearest > 0 && math.Abs(exact-nearest) < 1e-9 {
		a.Count, a.step = int(nearest)+1, decimal(end)
		a.step.Quo(a.step.Sub(a.step, a.start), big.NewRat(int64(nearest), 1))
	}
	first, last := a.at(0), a.at(a.Count-1)
	if a.Low, a.High = min(first, last), max(first, last); a.Count > 1 && (first == a.at(1) || last == a.at(a.Count-2)) {
		return errors.New("the step is too small to change the value")
	}
	return nil
}

// decimal returns the shortest decimal that reads as v: what the user wrote.
func decimal(v float64) *big.Rat {
	r, _ := new(big.Rat).SetString(strconv.FormatFloat(v, 'g', -1, 64))
	return r
}

// at returns the i-th value of a list or a range.
func (a *axis) at(i int) float64 {
	if a.list != nil {
		return a.list[i]
	}
	r := big.NewRat(int64(i), 1)
	v, _ := r.Add(r.Mul(r, a.step), a.start).Float64()
	return v
}

// within returns the value at the share u, in [0, 1), of an interval.
func (a *axis) within(u float64) float64 {
	if a.whole {
		return min(a.Low+math.Floor(u*(a.High-a.Low+1)), a.High)
	}
	return min(a.Low+float64(u*(a.High-a.Low)), a.High) // the conversion keeps every processor from fusing
}

// formatValue words a value so that it reads back exactly, and a whole number as one.
func formatValue(v float64) string {
	if v == math.Trunc(v) && math.Abs(v) < 1e21 {
		return strconv.FormatFloat(v, 'f', -1, 64)
	}
	return strconv.FormatFloat(v, 'g', -1, 64)
}
