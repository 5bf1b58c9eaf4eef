package scene

// Outlook is one state of an AP as a guest meets it. Idle and Busy are the inverse of
// his rate when his own access time is 0 and 1. They differ because other payers
// yield to him; in between, the inverse rate is taken as linear. Idle − Busy is below 1.
type Outlook struct {
	Weight     float64 // the probability of this state
	Idle, Busy float64
}

// Ramp is a payer's access time as a function of his ρ: 0 up to Low, 1 from High, and
// linear in between.
type Ramp struct{ Low, High float64 }

// At returns the access time of a payer with the given valuation.
func (r Ramp) At(rho float64) float64 {
	switch {
	case rho <= r.Low:
		return 0
	case rho >= r.High:
		return 1
	}
	return (rho - r.Low) / (r.High - r.Low)
}

// Ramp returns the solution of σ = clip(ρ/p − 1/r(σ), 0, 1).
func (o Outlook) Ramp(price float64) Ramp { return Ramp{price * o.Idle, price * (o.Busy + 1)} }

// Visit returns what the state is worth to a guest, and his access time as a payer.
func (o Outlook) Visit(rho, price float64) (v Value, accessTime float64) {
	free, sigma := rho*logGain(1/o.Busy), o.Ramp(price).At(rho)
	return Value{free, o.cost(rho, price, free, sigma)}, sigma
}

// VisitAll sets the Value of guests who all have this outlook.
func (o Outlook) VisitAll(guests []Guest, price float64) {
	gain, ramp := logGain(1/o.Busy), o.Ramp(price)
	for i := range guests {
		g := &guests[i]
		g.Free = g.Rho * gain
		g.Cost = o.cost(g.Rho, price, g.Free, ramp.At(g.Rho))
	}
}

func (o Outlook) cost(rho, price, free, sigma float64) float64 {
	switch sigma {
	case 0:
		return free
	case 1:
		return price
	}
	return free - rho*logGain(sigma/(o.Idle+sigma*(o.Busy-o.Idle))) + price*sigma
}

// Demand sums over guests, as if all were present, the access time σ: 1 for a free guest,
// and given by a Ramp for a payer. Expectations are over memberships.
type Demand struct {
	First, Second, Third float64 // Σ E[σ], Σ E[σ²] and Σ E[σ³]
	MeanSquare           float64 // Σ E[σ]²
	Paid                 float64 // the payers' part of First
}

// Paid returns the access time that the guest is expected to pay for.
func (g *Guest) Paid(r Ramp) float64 { return g.Pays * r.At(g.Rho) }

// Set makes d the Demand of one guest, given how likely he is to pay and his access time if he does.
// A Demand is too large for registers, and returning one took a quarter of the time of the refined model.
func (d *Demand) Set(pays, sigma float64) {
	free, paid := 1-pays, pays*sigma
	d.First, d.Second, d.Third = free+paid, free+paid*sigma, free+paid*sigma*sigma
	d.MeanSquare, d.Paid = (free+paid)*(free+paid), paid
}
