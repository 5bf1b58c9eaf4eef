// Package channel is the rate model of an AP and the access game that its guests play.
//
//   - To get the rate per user under a load, make a [Channel] and call [Channel.Rate]. [Default]
//     is the paper's, and [FromSpec] gives a Wi-Fi standard, a broadband line or measured rates.
//   - To find the access times of the guests of one AP in one slot, call [Game.Play].
//   - To do the same for guests counted by valuation, call [Game.PlayGroups].
package channel
