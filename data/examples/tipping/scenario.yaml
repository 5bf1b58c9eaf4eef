# A network that tips: with too few members it dies, and with enough it thrives.
#
# Members pay a fee and roam free at the APs of other members, so joining is worth
# more the more have joined. The price of a visit is one that nobody pays.
# With P = fee / (0.05 ln(1 + R(1))) = 0.16, the share of members rests at 0 or 0.8,
# and the critical mass between the two is 0.2. Past a fee of 0.034 it always dies.
#
#   wcnsim solve tipping --critical-mass
#   wcnsim run tipping --set learning=best-response --set joining.start=0.15
#   wcnsim run tipping --set learning=best-response --set joining.start=0.25
version: 1
price: 1000
joining: {fee: 0.0218}
slots: 4000
rounds: 30
cohorts:
  - {id: s, kind: subscriber, count: 2000, rho: {law: linear, min: 0, max: 1}, roaming: 0.05}
