// Package solver computes expected values and equilibria of a community network without simulating it.
package solver
