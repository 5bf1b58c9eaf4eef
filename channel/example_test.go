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
