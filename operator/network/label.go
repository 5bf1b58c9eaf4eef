package network

// Label is what JSON documents say of an AP beside its id and its results.
type Label struct {
	Owner   *string `json:"owner"`             // nil if the AP is the operator's
	Channel string  `json:"channel,omitempty"` // its name, unless it is the network's own

	// A position is in degrees or in metres, or is not known.
	Lat *float64 `json:"lat,omitempty"`
	Lon *float64 `json:"lon,omitempty"`
	X   *float64 `json:"x,omitempty"`
	Y   *float64 `json:"y,omitempty"`
}

// Label describes an AP.
func (n *Network) Label(ap int) Label {
	site := n.Site(ap)
	l := Label{Channel: site.ChannelName}
	if owner := n.Owner(ap); owner != None {
		l.Owner = new(n.pop.IDs[owner])
	}
	switch p := site.Position; {
	case p == nil:
	case p.Degrees:
		l.Lon, l.Lat = new(p.X), new(p.Y)
	default:
		l.X, l.Y = new(p.X), new(p.Y)
	}
	return l
}

// Fees is what JSON documents say of the Offer. Each is nil unless it is on offer. Money is per slot.
type Fees struct {
	Fee        *float64 `json:"fee,omitempty"` // of membership
	PassPrice  *float64 `json:"pass_price,omitempty"`
	FeeRevenue *float64 `json:"fee_revenue,omitempty"` // the part of the operator's revenue that comes from the two
}

// Fees describes the Offer, given what it earns.
func (n *Network) Fees(revenue float64) (f Fees) {
	if n.MayClose() {
		f.Fee = new(n.Offer().Joining.Fee)
	}
	if f.PassPrice = n.Offer().PassPrice; n.MorePlans() {
		f.FeeRevenue = &revenue
	}
	return f
}
