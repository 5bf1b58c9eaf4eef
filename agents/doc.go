// Package agents holds the users of a network, and how subscribers choose their membership.
//
//   - To describe subscribers and Aliens, fill in a [Population].
//   - To turn a payoff difference into a probability of being a Bill, call [Logit].
//   - To let subscribers learn from what they live through, give the simulator a [Rule]:
//     [FictitiousPlay], [SmoothedBestResponse], [BestResponse], or one of your own.
package agents
