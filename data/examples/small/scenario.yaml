# The paper's small network: two subscribers and one Alien.
#
# From Ma, Gao, Liu and Huang, IEEE Transactions on Mobile Computing, 2017. The paper
# varies the rho and eta of s1. It states neither gamma nor the others' rho: those are assumed.
version: 1

revenue_share: 0.5   # a Bill's share of what guests pay at his AP
price: 1             # of a whole slot of access, at every AP
# prices: {s2: 1.5}  # exceptions, by AP
gamma: 0.05          # how far choices are smoothed, in payoff per slot; 0 means Nash

# slots: 10000       # per round; memberships are drawn anew for each round
# rounds: 1          # per replication; where neither is given, validate chooses both
replications: 100
seed: 1
learning: none       # none: memberships are solved; experience: subscribers learn them

# rho is how much a user values access. eta is the probability of being at each AP in
# a slot; for the rest he is uncovered. A subscriber's AP bears his id.
# Add "bill_probability: 1" to pin a subscriber as a Bill, or 0 as a Linus.
subscribers:
  - {id: s1, rho: 1, eta: {s1: 0.5, s2: 0.25}}
  - {id: s2, rho: 1, eta: {s1: 1/3, s2: 1/3}}
aliens:
  - {id: a1, rho: 1, eta: {s1: 1/3, s2: 1/3}}
