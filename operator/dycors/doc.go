// Package dycors minimises a costly function in a box without derivatives, by
// dynamic coordinate search on a response surface (Regis and Shoemaker,
// Engineering Optimization 45, 2013).
//
//   - Find a minimum: [Minimize] with a [Problem]. To find a maximum, negate the function.
//   - Set the budget or the seed, or start from known points: [Settings].
//   - See why the search ended: [Result].
//
// The settings are those of pySOT: a symmetric Latin hypercube of 2(d+1) points,
// a cubic radial basis function with a linear tail on the unit box, and
// min(100d, 5000) candidates a step. Each coordinate of the best point is
// perturbed with probability min(20/d, 1)(1 − ln(n−n0+1)/ln(N−n0)), and one
// always is. The step starts at 0.2, doubles after 3 successes up to 0.2 and halves
// after max(d, 4) failures. At 0.2/64, or after four such runs of failures in a row, the
// search restarts from a new design, unless too little of the budget is left for that.
//
// Equal problems and settings give equal results.
package dycors
