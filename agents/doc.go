// Package agents holds the users of a network, and how subscribers choose their membership.
//
//   - A [Population] holds the tables of users and APs. Package network builds one by name.
//   - To turn a payoff difference into a probability of being a Bill, call [Logit].
//   - To let subscribers learn from what they live through, give the simulator a [Rule]:
//     [FictitiousPlay], [SmoothedBestResponse], [BestResponse], or one of your own.
package agents
