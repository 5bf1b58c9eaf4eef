// Package network is the one description of a community network that the simulator and the
// solver both read: its users, APs, channels, prices, plans and movement.
//
//   - To make a [Network] in code, add named users and APs to a [Builder]. A scenario file gives one too.
//   - To try another tariff or another movement on it: [Network.WithTariff], [Network.WithMovement].
//   - To learn what a user gets and gives: [Plan], [Network.Terms], [Network.Advantages].
//   - To let subscribers stay out, sell a pass, or add a plan of your own: [Offer].
//   - To say who takes which plan: [Profile].
//   - To keep the owners whom an import added out of the totals: [Network.Apart].
//
// Users are numbered from 0 with the subscribers first, so a slice "by subscriber" is the head of
// one "by user". Which AP is whose is known here alone: ask [Network.Home] and [Network.Owner].
package network
