package solver

import (
	"context"
	"errors"
)

// Solve finds an equilibrium of the membership game and the expected values there.
func Solve(ctx context.Context, g Game, s Settings) (*Solution, error) {
	return nil, errors.Join(g.check(), errors.ErrUnsupported)
}

// Evaluate returns the expected values when each subscriber is a Bill with the given probability.
func Evaluate(ctx context.Context, g Game, billProbability []float64, s Settings) (*Solution, error) {
	return nil, errors.Join(g.check(), errors.ErrUnsupported)
}
