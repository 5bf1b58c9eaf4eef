// Package pricing finds the tariff that earns the operator most, with one price,
// one for each group of APs or one for each AP, and memberships at equilibrium.
package pricing
