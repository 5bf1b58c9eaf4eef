package network_test

import (
	"fmt"
	"log"

	"github.com/wcnsim/wcnsim/channel"
	"github.com/wcnsim/wcnsim/operator/network"
)

// Ann shares her AP, and the operator runs a faster one at the station.
func ExampleBuilder() {
	fibre, err := channel.FromSpec(channel.Spec{Standard: "802.11ax", LineRate: 100})
	if err != nil {
		log.Fatal(err)
	}
	b := network.Builder{Price: 1, RevenueShare: 0.4}
	b.AddAP(network.AP{ID: "station", Channel: fibre})
	b.AddAlien(network.User{ID: "bob", Rho: 2, Eta: map[string]float64{"ann": 0.2, "station": 0.3}})
	b.AddSubscriber(network.User{ID: "ann", Rho: 1, Eta: map[string]float64{"ann": 0.6, "station": 0.1}})
	net, err := b.Build()
	if err != nil {
		log.Fatal(err)
	}
	for k, id := range net.APIDs() {
		owner, operator := net.Terms(net.Owner(k), []float64{1}).Split(10) // Ann is a Bill
		fmt.Printf("%s at %.1f Mbit/s: of 10 paid, the owner gets %v and the operator %v\n", id, net.Channel(k).Rate(1), owner, operator)
	}
	// Output:
	// ann at 14.2 Mbit/s: of 10 paid, the owner gets 4 and the operator 6
	// station at 100.0 Mbit/s: of 10 paid, the owner gets 0 and the operator 10
}
