# A synthetic city of 10,000 APs and 10,000 Aliens, each with eight favourite places.
version: 1

revenue_share: 0.5
price: 4
gamma: 0.05

slots: 288         # a day of five-minute slots

population_seed: 1 # draws the people; "seed" draws their movements and memberships
cohorts:
  - id: s          # the users are s1, s2, ...
    kind: subscriber
    count: 10000
    rho: {law: normal, mean: 4, sd: 1.4, min: 0.2}
    home: 0.6      # the probability of being at his own AP
    roaming: 0.3   # and of being at another
    places: 8      # favourite APs, picked by popularity
    popularity: zipf
    zipf_exponent: 0.4
  - id: a
    kind: alien
    count: 10000
    rho: {law: normal, mean: 4, sd: 1.4, min: 0.2}
    roaming: 0.3
    places: 8
    popularity: zipf
    zipf_exponent: 0.4
