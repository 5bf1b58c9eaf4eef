// Package operator holds the operator's side of the network: prices, the split of
// the proceeds, and the grouping of APs that share a price.
//
//   - Set prices and the revenue share: [Tariff], [SinglePrice].
//   - Divide what guests pay: [Tariff.Split].
//   - Group APs by their attributes: [Segment], or [Refine] to split groups that exist.
//   - Search for the best prices: package dycors, which optimises any function.
package operator
