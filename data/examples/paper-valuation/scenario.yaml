# The paper's 500 APs and 500 Aliens, where a subscriber's valuation grows with his index.
#
# From Ma, Gao, Liu and Huang, IEEE Transactions on Mobile Computing, 2017: the counts, the
# price, the share, and that every location is equally likely for everyone.
# Assumed, since the paper does not state them: that rho is evenly spaced up to 1 (the range
# of its small example), that Aliens keep the rho of its other large network, that being
# uncovered counts as one location, and gamma.
version: 1

revenue_share: 0.5
price: 1
gamma: 0.05

slots: 1000

cohorts:
  - {id: s, kind: subscriber, count: 500, rho: {law: linear, min: 0.002, max: 1}, roaming: 500/501}
  - {id: a, kind: alien, count: 500, rho: 5, roaming: 500/501}
