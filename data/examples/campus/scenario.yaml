# A synthetic campus trace, replayed: 48 students for two weeks, with shared lectures.
#
# The people and their movements are invented, by data/examples/internal/campusgen.
# The tables and the trace beside this file come from
#   wcnsim trace import sessions.csv --tz UTC --rho 1 --out DIR
version: 1

revenue_share: 0.5
price: 1
gamma: 0.02

slots: 4032 # the whole trace, in slots of five minutes
users: users.csv
eta: eta.csv
mobility: {model: replay, trace: trace.wcnt}
