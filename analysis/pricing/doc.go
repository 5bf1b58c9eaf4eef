// Package pricing finds the tariff that earns the operator most, with memberships
// at equilibrium: one price, one for each group of APs, or one for each AP.
//
//   - Search, and simulate the result: [Optimize] with [Settings].
//   - Say what makes APs alike: [Weights].
//   - Read the revenue curve and the simulated gain: [Document].
//   - Run the chosen prices: [Document.Tariff].
//
// Each number of groups starts from the tariff of the one before, so revenue never
// falls along the curve. Every reported value comes from a cold start of the solver,
// as `wcnsim solve` would give it. A tariff whose equilibrium was not found is never
// chosen. Equal scenarios and settings give equal documents, for any number of workers.
package pricing
