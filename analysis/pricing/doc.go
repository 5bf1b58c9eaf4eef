// Package pricing finds the best tariff, with memberships at equilibrium: one price, one for each
// group of APs or one for each AP, and if they are free the share, the fee, the price of a pass and factors by the hour.
//
//   - Search, and simulate the result: [Optimize] with [Settings].
//   - Say what makes APs alike: [Weights].
//   - Read the revenue curve and the simulated gain: [Document].
//   - Run the chosen tariff: [Document.Priced].
//
// Each number of groups starts from the tariff of the one before, so the objective never
// falls along the curve. Every reported value comes from a cold start of the solver,
// as `wcnsim solve` would give it. A tariff whose equilibrium was not found is never
// chosen. Equal scenarios and settings give equal documents, for any number of workers.
package pricing
