// Package solver computes the expected values and the equilibria of a community network without
// simulating it. It shares no code with the simulator but the network and the access game, so each checks the other.
//
//   - To find who becomes a Bill, and the payoffs and revenue then, call [Search].
//   - To get those values at memberships of your choice, or to test whether they are an
//     equilibrium, call [Assess].
//   - To trade accuracy against cost, set a [Model] in the [Settings].
//   - To solve many similar games, pass the last [Solution]'s BillProbability as the next Start. Fix
//     the Model too: [Auto] chooses anew for each tariff.
//   - To print a Solution as JSON, call [Describe].
//
// All money and payoffs are per slot. Results do not depend on the number of workers.
package solver
