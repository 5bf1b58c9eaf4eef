package network

import (
	"math"
	"slices"
	"strings"
	"testing"
)

func TestMenusFollowTheOffer(t *testing.T) {
	for want, offer := range map[string]Offer{
		"bill linus / out":               {},
		"bill linus / pass out":          {PassPrice: new(1.0)},
		"bill out linus / out":           {Joining: new(Joining)},
		"bill out pass linus / pass out": {Joining: new(Joining), PassPrice: new(1.0)},
		"bill host linus / out":          {More: []Plan{{"host", Terms{Opens: 1, Share: 0.2}}}},
	} {
		b := village()
		b.Offer = offer
		net, got := mustBuild(t, b), ""
		for _, u := range []int{0, 2} {
			for _, plan := range net.Menu(u) {
				got += net.Plans()[plan].Name + " "
			}
			got += "/ "
		}
		if got != want+" / " {
			t.Errorf("the menus are %q, want %q", got, want)
		}
		seen := make([]int, net.Choices())
		for u := range net.Users() {
			for j := range len(net.Menu(u)) - 1 {
				seen[net.Choice(u, j)]++
			}
		}
		if slices.Min(seen) != 1 || slices.Max(seen) != 1 {
			t.Errorf("%s: a profile's places are used %v times", want, seen)
		}
	}
}

func TestAnAddedOwnerGivesNoFeeAndAPinnedMemberStaysOne(t *testing.T) {
	b := village()
	b.Offer = Offer{Joining: &Joining{Fee: 3, Cost: 2}, PassPrice: new(7.0)}
	net := mustBuild(t, b)
	profile := net.Undecided(new(0.3))
	ann, inn, cy := net.Terms(0, profile), net.Terms(1, profile), net.Terms(2, profile)
	if math.Abs(ann.Opens-0.3)+math.Abs(ann.Fee-0.3*3-0.35*7) > 1e-14 || inn != (Terms{Opens: 1}) || net.SharingCost(1) != 0 || cy != (Terms{Pays: 0.5, Fee: 3.5}) {
		t.Errorf("the terms are %+v, %+v and %+v", ann, inn, cy)
	}
	var drawn []int
	for _, uniform := range []float64{0.14, 0.16, 0.49, 0.51, 0.84, 0.86} {
		drawn = append(drawn, net.Draw(0, profile, uniform))
	}
	if pass := net.PlanNamed("pass"); !slices.Equal(drawn, []int{Bill, Out, Out, pass, pass, Linus}) {
		t.Errorf("the draws give %v", drawn)
	}
}

func TestABadOfferIsRefused(t *testing.T) {
	for want, spoil := range map[string]func(*Builder){
		"its fee is -1":          func(b *Builder) { b.Offer.Joining = &Joining{Fee: -1} },
		"cost of sharing is NaN": func(b *Builder) { b.Offer.Joining = &Joining{Cost: math.NaN()} },
		"two plans called":       func(b *Builder) { b.Offer.More = []Plan{{Name: "bill"}} },
		"its share is 0.5":       func(b *Builder) { b.Offer.More = []Plan{{"odd", Terms{Share: 0.5}}} },
		`"out" is not open`:      func(b *Builder) { b.AddSubscriber(User{ID: "x", Plan: "out"}) },
		"needs joining":          func(b *Builder) { b.AddSubscriber(User{ID: "x", SharingCost: new(1.0)}) },
	} {
		b := village()
		spoil(b)
		if _, err := b.Build(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("the error is %v, want %q", err, want)
		}
	}
}
