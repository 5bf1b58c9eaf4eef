// Package operator holds the operator's side of the network: prices, the split of
// the proceeds, and the grouping of APs that share a price.
//
//   - Set prices and the revenue share: [Tariff], [SinglePrice].
//   - Put a tariff on a network, and divide what guests pay: package network.
//   - Group APs by their attributes: [Segment], or [Refine] to split groups that exist.
//   - Search for the best prices: package dycors, which optimises any function.
package operator
