# The paper's 500 APs and 500 Aliens, where an AP's popularity grows with its index.
#
# From Ma, Gao, Liu and Huang, IEEE Transactions on Mobile Computing, 2017: the counts, the
# price, the share, both values of rho, and one pattern for everyone.
# Assumed, since the paper does not state them: that popularity grows linearly, that users
# are uncovered for a tenth of the time, and gamma.
version: 1

revenue_share: 0.5
price: 1
gamma: 0.05

slots: 1000

# Without "home", a subscriber's own AP is a place like any other.
cohorts:
  - {id: s, kind: subscriber, count: 500, rho: 1, roaming: 0.9, popularity: linear}
  - {id: a, kind: alien, count: 500, rho: 5, roaming: 0.9, popularity: linear}
