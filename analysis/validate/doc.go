// Package validate checks a simulation against the solver, and so each against the other.
//
//   - To solve a scenario, simulate it and compare, call [Run].
//   - To read the verdict, see [Document].
//
// The test is described in docs/validation.md.
package validate
