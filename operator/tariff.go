package operator

import (
	"fmt"
	"slices"
)

// MaxPrice is the largest price. It keeps every sum and square far from overflow.
const MaxPrice = 1e12

// Tariff is what the operator charges and how it splits the proceeds.
type Tariff struct {
	Prices       []float64 // by AP: the price p of a whole slot of access
	RevenueShare float64   // δ: a Bill's share of what guests pay at his AP
}

// SinglePrice returns the tariff that has one price at each of aps APs.
func SinglePrice(aps int, price, revenueShare float64) Tariff {
	return Tariff{slices.Repeat([]float64{price}, aps), revenueShare}
}

// Split divides the payments at an AP between its owner, who is a Bill with the
// given probability, and the operator.
//
// Deprecated: Use network.Terms.Split, which serves every plan and the operator's own APs.
func (t Tariff) Split(payments, billProbability float64) (owner, operator float64) {
	owner = t.RevenueShare * billProbability * payments
	return owner, payments - owner
}

// Check reports the first thing that makes the tariff unusable for that many APs.
func (t Tariff) Check(aps int) error {
	if len(t.Prices) != aps {
		return fmt.Errorf("the tariff has %d prices for %d APs", len(t.Prices), aps)
	}
	if !(t.RevenueShare >= 0 && t.RevenueShare <= 1) {
		return fmt.Errorf("revenue share is %v, not between 0 and 1", t.RevenueShare)
	}
	for k, p := range t.Prices {
		if !(p >= 0 && p <= MaxPrice) {
			return fmt.Errorf("the price at AP %d is %v, not between 0 and %g", k, p, MaxPrice)
		}
	}
	return nil
}
