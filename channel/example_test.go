package channel_test

import (
	"fmt"

	"github.com/wcnsim/wcnsim/channel"
)

func ExampleGame_Play() {
	guests := []channel.Guest{{Rho: 1, Pays: true}, {Rho: 0.6, Pays: true}}
	channel.NewGame(channel.Default()).Play(1, guests)
	for _, g := range guests {
		fmt.Printf("access time %.4f at %.2f Mbit/s\n", g.AccessTime, g.Rate)
	}
	// Output:
	// access time 0.9169 at 12.03 Mbit/s
	// access time 0.5020 at 10.21 Mbit/s
}

func ExampleFromSpec() {
	c, err := channel.FromSpec(channel.Spec{Standard: "802.11g", LineRate: 28})
	if err != nil {
		panic(err)
	}
	fmt.Printf("the line limits 2 users to %.1f Mbit/s each, and the air 20 users to %.2f\n", c.Rate(2), c.Rate(20))
	// Output: the line limits 2 users to 14.0 Mbit/s each, and the air 20 users to 1.31
}
