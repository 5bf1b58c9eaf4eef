# A synthetic town of 100 APs in four districts whose guests differ, for pricing.
#
# Owners, and the number of guests, are alike in every district, so neither says
# anything about the best price. The guests' rho does. Try: wcnsim price districts --groups 4
version: 1

revenue_share: 0.5
price: 2
gamma: 0.05

slots: 2016

cohorts:
  # Each cohort of subscribers is a district.
  - &residents
    id: business
    kind: subscriber
    count: 25
    rho: {law: lognormal, median: 2, sigma: 0.4}
    home: 0.7
    roaming: 0.15   # anywhere in town
    places: 4
  - {<<: *residents, id: centre}
  - {<<: *residents, id: suburb}
  - {<<: *residents, id: campus}

  # Here "roaming" gives the probability of being in each district.
  - &visitors
    id: traveller
    kind: alien
    count: 50
    rho: {law: lognormal, median: 8, sigma: 0.3}
    roaming: {business: 0.55, centre: 0.05}
    places: 6
    popularity: zipf
    zipf_exponent: 0.5
  - <<: *visitors
    id: shopper
    rho: {law: lognormal, median: 4, sigma: 0.3}
    roaming: {centre: 0.55, business: 0.05}
  - <<: *visitors
    id: neighbour
    rho: {law: lognormal, median: 2, sigma: 0.3}
    roaming: {suburb: 0.55, campus: 0.05}
  - <<: *visitors
    id: student
    rho: {law: lognormal, median: 0.8, sigma: 0.3}
    roaming: {campus: 0.55, suburb: 0.05}
