package sweep

import (
	"fmt"
	"iter"
	"math"
	"strconv"
	"strings"

	"github.com/wcnsim/wcnsim/analysis/internal/precision"
	"github.com/wcnsim/wcnsim/data/dataset"
)

const (
	// namedRivals is how many points a note lists, so that it stays one readable sentence.
	namedRivals = 5

	// rounding is the share of the revenue below which two points count as equal.
	rounding = 1e-9

	// enoughSamples is about where the spread of a sample can be trusted, whatever its shape.
	enoughSamples = 30
)

// standing is what a row of the points says about its rank.
type standing struct {
	point   int
	values  []float64 // of the keys
	revenue float64
	samples int

	// The standard errors of the revenue and of its difference from point 0. They are 0 if nothing is random, and NaN if they are unknown.
	se, gapSE float64
}

func (d *Document) standings(batch dataset.Batch) iter.Seq[standing] {
	return func(yield func(standing) bool) {
		random, _ := batch.Column(randomColumn).Values.([]bool) // release 0.1.0 has no such column
		for row := range batch.Rows() {
			value := func(name string) float64 { return batch.Column(name).Float(row) }
			s := standing{point: int(value(pointColumn))}
			for _, p := range d.Parameters {
				s.values = append(s.values, value(p.Key))
			}
			if d.Method == Solver {
				s.revenue = value(expectedColumn)
			} else if s.revenue, s.samples = value(revenueColumn), int(value("samples")); random == nil || random[row] {
				s.se, s.gapSE = value(revenueColumn+"_se"), value(gapColumn+"_se")
			}
			if !yield(s) {
				return
			}
		}
	}
}

// margin returns how far apart the revenues of two points must be to be told apart, or NaN. It takes their errors
// as independent, on their own or against point 0. Shared random numbers usually make the true margin smaller.
func margin(a, b standing) float64 {
	se := math.Hypot(a.se, b.se)
	if paired := math.Hypot(a.gapSE, b.gapSE); paired < se {
		se = paired
	}
	return precision.Z*se + rounding*math.Abs(a.revenue)
}

// judge sets what speaks against taking the best point for the optimum.
func (d *Document) judge(table string, best standing) error {
	lower, higher := make([]bool, len(best.values)), make([]bool, len(best.values))
	var rivals []string
	unknown, noisy := false, false
	for batch, err := range dataset.Read(table) {
		if err != nil {
			return err
		}
		for s := range d.standings(batch) {
			for i, v := range s.values {
				lower[i], higher[i] = lower[i] || v < best.values[i], higher[i] || v > best.values[i]
			}
			if m := margin(best, s); s.point != best.point && !(best.revenue-s.revenue > m) {
				unknown, noisy = unknown || math.IsNaN(m), noisy || best.se+s.se > 0
				if d.Rivals++; d.Rivals <= namedRivals {
					rivals = append(rivals, strconv.Itoa(s.point))
				}
			}
		}
	}
	for i, p := range d.Parameters {
		// Nothing lies beyond 0, nor beyond 1 for a share or a probability.
		unit := strings.HasSuffix(p.Key, "revenue_share") || strings.HasSuffix(p.Key, "bill_probability")
		if v := best.values[i]; higher[i] && !lower[i] && v != 0 || lower[i] && !higher[i] && (v != 1 || !unit) {
			d.Edges = append(d.Edges, p.Key)
			d.notef("The best point is at the edge of the %s: no %s %s was tried, and one might earn more.", d.Design, map[bool]string{true: "higher", false: "lower"}[lower[i]], p.Key)
		}
	}
	others := "point " + strings.Join(rivals, ", ")
	if d.Rivals > 1 {
		others = "points " + strings.Join(rivals, ", ")
	}
	if d.Rivals > namedRivals {
		others += fmt.Sprintf(" and %d more", d.Rivals-namedRivals)
	}
	switch {
	case unknown:
		d.notef("A single sample gives no interval, so the best point cannot be told from the others. Give --replications %d.", enoughSamples)
	case noisy:
		d.notef("The best point cannot be told from %s at 95%%. More --replications would narrow the intervals.", others)
	case d.Rivals > 0:
		d.notef("The revenue is the same at %s.", others)
	}
	if d.Learned && !unknown && best.samples < enoughSamples {
		d.notef("Subscribers learn, and %d replications may all miss an outcome that learning sometimes has. Give --replications %d for intervals to rely on.", best.samples, enoughSamples)
	}
	return nil
}

func (d *Document) notef(format string, args ...any) {
	d.Notes = append(d.Notes, fmt.Sprintf(format, args...))
}
