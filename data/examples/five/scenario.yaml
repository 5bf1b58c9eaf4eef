# Three subscribers and two Aliens, with a price for each AP and a mixed logit equilibrium.
#
# To watch subscribers learn that equilibrium:
#   wcnsim run five --set learning=experience --rounds 300 --slots 2000 --replications 8
version: 1

revenue_share: 0.61
prices: {s1: 2.43, s2: 2.55, s3: 2.87}
gamma: 0.5

slots: 100
rounds: 200
replications: 200

subscribers:
  - {id: s1, rho: 2.85, eta: {s1: 0.34, s2: 0.423, s3: 0.013}}
  - {id: s2, rho: 1.04, eta: {s1: 0.301, s2: 0.418, s3: 0.053}}
  - {id: s3, rho: 1.13, eta: {s1: 0.399, s2: 0.422, s3: 0.01}}
aliens:
  - {id: a1, rho: 0.76, eta: {s1: 0.344, s2: 0.287, s3: 0.06}}
  - {id: a2, rho: 0.94, eta: {s1: 0.378, s2: 0.078, s3: 0.001}}
