"""The network as a Mesa model: mesa_model.py flat.txt SLOTS SEED.

Users and APs are agents. Only APs that have guests are stepped, settled guests skip
the game, and a sweep of best responses costs O(n^2), as in wcnsim.
"""

import bisect
import itertools
import math
import operator
import sys
import time

import flat
import mesa

RATES = flat.rates(512)


def equilibrium(values: list[float], sure: int) -> tuple[list[float], list[float], float]:
    """The access times and rates of undecided guests, and the rate of the sure ones."""
    n = len(values)
    sigma = [min(max(v - 1 / RATES[sure + n], 0.0), 1.0) for v in values]
    rate = [0.0] * n
    while True:
        tails = [RATES[sure + 1 : sure + n + 1]]
        for s in sigma[:0:-1]:
            tails.append([off + s * (on - off) for off, on in itertools.pairwise(tails[-1])])
        head, moved = [1.0], 0.0
        for j, value in enumerate(values):
            rate[j] = sum(map(operator.mul, head, tails.pop()))
            s = min(max(value - 1 / rate[j], 0.0), 1.0)
            moved, sigma[j] = max(moved, abs(s - sigma[j])), s
            head = [off + s * (on - off) for on, off in itertools.pairwise([0.0, *head, 0.0])]
        if moved <= 1e-9 or n == 1:
            return sigma, rate, sum(map(operator.mul, head, RATES[sure : sure + n + 1]))


class User(mesa.Agent):
    """A subscriber or an Alien."""

    def __init__(self, model: "Network", person: flat.Person, home: int) -> None:
        super().__init__(model)
        self.rho, self.pays, self.home = person.rho, person.pays, home
        self.value = person.rho / model.price if person.pays else math.inf
        self.home_payoff = person.rho * math.log1p(RATES[1])
        self.places = person.places
        self.cumulative = list(itertools.accumulate(person.probabilities[:-1]))
        self.draw = model.random.random
        self.payoff = 0.0

    def move(self) -> None:
        place, model = self.places[bisect.bisect(self.cumulative, self.draw())], self.model
        if place == self.home:
            self.payoff += self.home_payoff
            model.payoff += self.home_payoff
        elif place < len(model.aps):
            ap = model.aps[place]
            if not ap.guests:
                model.busy.append(ap)
            ap.guests.append(self)


class AccessPoint(mesa.Agent):
    """Hosts an access game in each slot."""

    def __init__(self, model: "Network", owner: User) -> None:
        super().__init__(model)
        self.owner = owner
        self.guests: list[User] = []

    def play(self) -> None:
        model, sure_rate = self.model, RATES[len(self.guests)]
        settled = 1 + 1 / sure_rate
        sure = [g for g in self.guests if g.value >= settled]
        undecided = [g for g in self.guests if g.value < settled]
        sigma: list[float] = []
        rate: list[float] = []
        if undecided:
            sigma, rate, sure_rate = equilibrium([g.value for g in undecided], len(sure))
        paid = payoff = 0.0
        for guest, s, r in zip(
            undecided + sure, sigma + [1.0] * len(sure), rate + [sure_rate] * len(sure), strict=True
        ):
            fee = model.price * s if guest.pays else 0.0
            gain = guest.rho * math.log1p(r * s) - fee
            guest.payoff += gain
            paid, payoff = paid + fee, payoff + gain
        earned = model.share * paid if self.owner.pays else 0.0
        self.owner.payoff += earned
        model.revenue += paid - earned
        model.payoff += payoff + earned
        self.guests.clear()


class Network(mesa.Model):
    """One step is one slot."""

    def __init__(self, workload: flat.Workload, seed: int) -> None:
        super().__init__(seed=seed)
        self.price, self.share = workload.price, workload.share
        users = [User(self, p, u if u < workload.aps else -1) for u, p in enumerate(workload.people)]
        self.aps = [AccessPoint(self, owner) for owner in users[: workload.aps]]
        self.busy: list[AccessPoint] = []
        self.revenue = self.payoff = 0.0
        self.datacollector = mesa.DataCollector(model_reporters={"revenue": "revenue", "payoff": "payoff"})

    def step(self) -> None:
        self.revenue = self.payoff = 0.0
        self.agents_by_type[User].do("move")
        for ap in self.busy:
            ap.play()
        self.busy.clear()
        self.datacollector.collect(self)


def main(path: str, slots: str, seed: str) -> None:
    workload = flat.read(path)
    model = Network(workload, int(seed))
    began = time.perf_counter()
    for _ in range(int(slots)):
        model.step()
    seconds, totals = time.perf_counter() - began, model.datacollector.model_vars
    flat.report(seconds, len(workload.people), totals["revenue"], totals["payoff"])


if __name__ == "__main__":
    main(*sys.argv[1:])
