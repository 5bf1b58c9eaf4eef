package equilibrium

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/wcnsim/wcnsim/operator/stream"
)

// StabilityCalls is the most calls of the Oracle that Stable makes beyond its first.
const StabilityCalls = 24

// Stable reports whether a small disturbance of an equilibrium dies out when every player keeps moving
// a little toward his logit response. That is so if the slopes of the advantages, weighted by p(1 − p), have
// no eigenvalue whose real part is above γ. At γ = 0 it is the limit of that, so only players who mix count.
//
// The largest eigenvalues come from Arnoldi's method, which needs a few calls of the Oracle, not one for each player.
func Stable(oracle Oracle, profile []float64, gamma float64) (bool, error) {
	s := Search{Players: len(profile), Oracle: oracle}.at(profile)
	resting, weight := slices.Clone(s.advantage), make([]float64, len(profile))
	first, random := make([]float64, len(profile)), stream.New(0, "equilibrium disturbance")
	for i, p := range profile {
		if weight[i] = p * (1 - p); weight[i] > 0 {
			first[i] = 0.5 + random.NormFloat64() // the shift holds the direction in which all move together
		}
	}
	if floats.Max(weight) == 0 {
		return true, s.err
	}
	floats.Scale(1/floats.Norm(first, 2), first)
	basis, slopes := [][]float64{first}, mat.NewDense(StabilityCalls+1, StabilityCalls, nil)
	// Differences of advantages are good to about this, so an eigenvalue that is no further above γ may be rounding.
	noise := 1e-6 * floats.Max(weight) * floats.Max(s.stake)
	top := math.Inf(1)
	for step := range StabilityCalls {
		size := 1e-3 / floats.Norm(basis[step], math.Inf(1))
		for i, p := range profile {
			s.profile[i] = p + size*weight[i]*basis[step][i]
		}
		if s.evaluate(); s.err != nil {
			return false, s.err
		}
		image := make([]float64, len(profile))
		for i, w := range weight {
			if w > 0 {
				image[i] = (s.advantage[i] - resting[i]) / size
			}
		}
		whole := floats.Norm(image, 2)
		for k, direction := range basis {
			slopes.Set(k, step, floats.Dot(image, direction))
			floats.AddScaled(image, -slopes.At(k, step), direction)
		}
		rest, before := floats.Norm(image, 2), top
		top = rightmost(slopes.Slice(0, step+1, 0, step+1))
		noise = max(noise, 1e-3*whole)
		if rest <= 1e-7*whole || len(profile) > StabilityCalls && step >= 4 && math.Abs(top-before) < 0.02*math.Abs(top-gamma) {
			break
		}
		slopes.Set(step+1, step, rest)
		floats.Scale(1/rest, image)
		basis = append(basis, image)
	}
	return top <= gamma+noise, nil
}

// rightmost returns the largest real part of a matrix's eigenvalues.
func rightmost(m mat.Matrix) float64 {
	var eigen mat.Eigen
	if !eigen.Factorize(m, mat.EigenNone) {
		return math.Inf(1)
	}
	top := math.Inf(-1)
	for _, value := range eigen.Values(nil) {
		top = max(top, real(value))
	}
	return top
}
