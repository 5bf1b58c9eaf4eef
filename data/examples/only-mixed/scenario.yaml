# Five users whose membership game has no pure equilibrium, only a mixed one.
version: 1

revenue_share: 0.5
price: 1
gamma: 0   # Nash

replications: 100

subscribers:
  - {id: s1, rho: 0.5, eta: {s1: 0.4, s2: 0.1, s3: 0.3}}
  - {id: s2, rho: 0.2, eta: {s2: 0.4, s3: 0.6}}
  - {id: s3, rho: 1, eta: {s3: 1}}
aliens:
  - {id: a1, rho: 5, eta: {s1: 0.6413, s3: 0.1}}
  - {id: a2, rho: 5, eta: {s2: 0.5252}}
