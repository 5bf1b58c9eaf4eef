"""What the Python rivals share: the workload file, the channel and the report."""

import json
import math
import statistics
from collections.abc import Sequence
from typing import NamedTuple


class Person(NamedTuple):
    rho: float
    pays: bool
    places: list[int]  # the last stands for being uncovered, and equals the number of APs
    probabilities: list[float]


class Workload(NamedTuple):
    aps: int
    price: float
    share: float
    people: list[Person]  # person k owns AP k


def read(path: str) -> Workload:
    """Reads the flat.txt that workloads.py writes."""
    with open(path) as file:
        aps, _, price, share = file.readline().split()
        people = []
        for line in file:
            rho, pays, _, *pairs = line.split()
            eta = [float(p) for p in pairs[1::2]]
            places = [int(a) for a in pairs[::2]]
            people.append(Person(float(rho), pays == "1", [*places, int(aps)], [*eta, max(1 - sum(eta), 0)]))
    return Workload(int(aps), float(price), float(share), people)


def rates(most: int) -> list[float]:
    """R(0) to R(most) on the 802.11g channel."""
    tau, busy = 0.0765, 85.7 + 8192 / 54
    return [tau * (1 - tau) ** (n - 1) * 8192 / (busy - (1 - tau) ** n * (busy - 28)) for n in range(most + 1)]


def report(seconds: float, agents: int, revenue: Sequence[float], payoff: Sequence[float]) -> None:
    """Prints what baseline.c does, from the totals of each slot."""
    out = {"loop_seconds": seconds, "agent_slots": agents * len(revenue)}
    for name, totals in (("operator_revenue", revenue), ("total_payoff", payoff)):
        out[name] = statistics.fmean(totals)
        out[name + "_se"] = statistics.stdev(totals) / math.sqrt(len(totals))
    print(json.dumps(out))
