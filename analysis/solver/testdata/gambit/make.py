"""Writes games.json: small seeded networks, each with every Nash equilibrium that Gambit finds.

    pip install pygambit==16.7.0    # builds from source, which is why its answers are kept
    python make.py

The payoffs come from the brute force below, which shares no code with the solver that they test.
"""

import functools
import itertools
import json
import math
import random
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pygambit  # type: ignore[import-not-found]

GAMES = 120
TOLERANCE = 1e-7

Profile = list[float]  # each subscriber's probability of being a Bill


@dataclass
class Network:
    """Subscriber k owns AP k. The users after the last subscriber are Aliens."""

    share: float
    prices: list[float]  # by AP
    rho: list[float]  # by user
    eta: list[list[float]]  # by user and AP

    @property
    def size(self) -> int:
        return len(self.prices)


def rate(n: int) -> float:
    """Returns the rate of each of n transmitters on the default channel, in Mbit/s."""
    tau, bits, idle_time = 0.0765, 8192, 28
    idle = (1 - tau) ** n
    return tau * (1 - tau) ** (n - 1) * bits / (idle * idle_time + (1 - idle) * (85.7 + bits / 54))


def rate_beside(times: list[float]) -> float:
    """Returns the expected rate of a guest whose neighbours transmit with these probabilities."""
    law = [1.0]
    for t in times:
        law = [a * (1 - t) + b * t for a, b in zip([*law, 0], [0, *law], strict=True)]
    return sum(p * rate(n + 1) for n, p in enumerate(law))


@functools.cache
def access(price: float, guests: tuple[tuple[float, bool], ...]) -> list[tuple[float, float]]:
    """Returns the utility and the payment of each guest, who is given as his rho and whether he pays."""
    times = [1.0] * len(guests)
    while True:
        before = times.copy()
        rates = []
        for i, (rho, pays) in enumerate(guests):
            rates.append(rate_beside(times[:i] + times[i + 1 :]))
            if pays:
                times[i] = min(1, max(0, rho / price - 1 / rates[i]))
        if all(abs(a - b) < 1e-15 for a, b in zip(before, times, strict=True)):
            return [
                (rho * math.log1p(r * t), price * t * pays)
                for (rho, pays), r, t in zip(guests, rates, times, strict=True)
            ]


def payoffs(net: Network, profile: Profile) -> tuple[list[float], list[float]]:
    """Returns what each subscriber gets from using APs, less his payments, and what he earns at his own."""
    pays = profile + [1.0] * (len(net.rho) - net.size)
    use = [net.eta[u][u] * net.rho[u] * math.log1p(rate(1)) if u < net.size else 0 for u in range(len(pays))]
    earnings = [0.0] * net.size
    for k, price in enumerate(net.prices):
        states = []  # each user but the owner is absent (None), a free guest or a paying one
        for u, eta in enumerate(row[k] for row in net.eta):
            if u != k:
                chances = {None: 1 - eta, False: eta * (1 - pays[u]), True: eta * pays[u]}
                states.append([(u, state, p) for state, p in chances.items() if p > 0])
        for scene in itertools.product(*states):
            chance = math.prod(p for _, _, p in scene)
            present = [(u, state) for u, state, _ in scene if state is not None]
            results = access(price, tuple((net.rho[u], state) for u, state in present))
            for (u, _), (utility, payment) in zip(present, results, strict=True):
                use[u] += chance * (utility - payment)
                earnings[k] += chance * profile[k] * net.share * payment
    return use[: net.size], earnings


def draw(rng: random.Random, size: int, aliens: int) -> Network:
    """Returns a network in which some users skip some APs, and rho lies on both sides of the price."""
    net = Network(round(rng.uniform(0.2, 0.9), 2), [round(rng.uniform(0.6, 1.6), 2) for _ in range(size)], [], [])
    for u in range(size + aliens):
        low, high = (0.15, 3) if u < size else (0.5, 5)
        net.rho.append(round(low * (high / low) ** rng.random(), 2))
        weights = [rng.uniform(0.1, 1) * (k == u or rng.random() < 0.85) for k in range(size)]
        total = sum(weights) + rng.uniform(0.05, 0.5)
        net.eta.append([round(w / total, 4) for w in weights])
    return net


def tune(net: Network, target: Profile) -> bool:
    """Scales how much each subscriber roams until he is nearly indifferent at the target, if that is possible.

    What he loses as a Bill is proportional to his roaming, and what he earns does not depend on it.
    """
    for _, i in itertools.product(range(5), range(net.size)):
        linus, _earned = payoffs(net, [*target[:i], 0, *target[i + 1 :]])
        bill, earnings = payoffs(net, [*target[:i], 1, *target[i + 1 :]])
        loss = linus[i] - bill[i]
        if min(loss, earnings[i]) < 1e-3:
            return False
        away = [round(eta * earnings[i] / loss, 4) * (k != i) for k, eta in enumerate(net.eta[i])]
        if sum(away) > 0.95:
            return False
        away[i] = round(0.9 * (1 - sum(away)), 2)
        net.eta[i] = away
    return True


def normal_form(net: Network) -> Any:
    """Returns the payoffs by subscriber and then by everyone's membership, with 0 for Linus and 1 for Bill."""
    table: Any = np.zeros((net.size,) + (2,) * net.size)
    for pure in itertools.product((0, 1), repeat=net.size):
        table[(slice(None), *pure)] = np.add(*payoffs(net, list(pure)))
    return table


def advantages(table: Any, profile: Profile) -> Any:
    """Returns what each subscriber gains as a Bill over a Linus."""
    gains = []
    for i, own in enumerate(table):
        for j, p in enumerate(profile):
            own = own[1] - own[0] if j == i else (1 - p) * own[0] + p * own[1]
        gains.append(own)
    return np.array(gains)


def stakes(table: Any) -> Any:
    """Returns the most that each subscriber's choice ever matters to him."""
    return np.array([np.abs(np.diff(own, axis=i)).max() for i, own in enumerate(table)])


def solve(table: Any) -> list[Profile]:
    """Returns Gambit's equilibria, from enumpure and from enummixed or enumpoly."""
    # Gambit's tolerances are relative to the range of the payoffs, which the payoff at home would swamp.
    # Taking away a subscriber's payoff as a Linus and scaling the rest changes no best response.
    scaled = [(own - own.take([0], axis=i)) / stakes(table)[i] for i, own in enumerate(table)]
    game = pygambit.Game.from_arrays(*scaled)
    mixed = pygambit.nash.enummixed_solve(game) if len(table) == 2 else pygambit.nash.enumpoly_solve(game)
    found: list[Profile] = []
    for answer in [*pygambit.nash.enumpure_solve(game).equilibria, *mixed.equilibria]:
        profile = [round(float(answer[list(player.strategies)[1]]), 10) + 0.0 for player in game.players]
        if not any(np.allclose(profile, other, rtol=0, atol=1e-6) for other in found):
            found.append(profile)
    return sorted(found)


def regret(table: Any, profile: Profile) -> float:
    """Returns the most that a subscriber gains by switching, as a share of his stakes."""
    gains = advantages(table, profile) / stakes(table)
    return float((np.maximum(gains, 0) - gains * profile).max())


def isolated(table: Any, profile: Profile) -> bool:
    """Tells whether pure choices are strict and the others' indifference has one solution nearby."""
    gains = advantages(table, profile)
    mixers = [i for i, p in enumerate(profile) if 0 < p < 1]
    if any(abs(gain) < TOLERANCE for i, gain in enumerate(gains) if i not in mixers):
        return False
    slopes = [
        (advantages(table, [*profile[:j], 1, *profile[j + 1 :]]) - gains)[mixers] / (1 - profile[j]) for j in mixers
    ]
    return not mixers or bool(np.linalg.matrix_rank(np.array(slopes), tol=TOLERANCE) == len(mixers))


def equilibria(net: Network) -> list[Profile] | str:
    """Returns all equilibria, or the reason why the network is no fair test."""
    table = normal_form(net)
    if any(np.abs(np.diff(own, axis=i)).min() < TOLERANCE for i, own in enumerate(table)):
        return "a tie at a pure profile"
    found = solve(table)
    if any(regret(table, profile) >= TOLERANCE for profile in found):
        return "an inexact answer from Gambit"
    if not all(isolated(table, profile) for profile in found):
        return "an equilibrium that is not isolated"
    if len(found) % 2 == 0:  # a game that is not degenerate has an odd number, so one was missed
        return "an even number of equilibria"
    return found


def scenario(net: Network) -> dict[str, Any]:
    ids = [f"s{u + 1}" if u < net.size else f"a{u - net.size + 1}" for u in range(len(net.rho))]
    users = [
        {"id": name, "rho": rho, "eta": {ids[k]: p for k, p in enumerate(eta) if p > 0}}
        for name, rho, eta in zip(ids, net.rho, net.eta, strict=True)
    ]
    return {
        "version": 1,
        "gamma": 0,
        "revenue_share": net.share,
        "prices": dict(zip(ids, net.prices, strict=False)),
        "subscribers": users[: net.size],
        "aliens": users[net.size :],
    }


def game(index: int, dropped: Counter[str]) -> dict[str, Any]:
    """Returns one entry of the file. One in ten is left as drawn, and the others are tuned."""
    rng, size = random.Random(index), 2 + index // 10 % 4
    while True:
        access.cache_clear()
        if index % 10 == 0:
            net = draw(rng, size, index // 10 % 3)
        else:
            # Without an Alien, Bills would only pay each other, so they could not all break even.
            net = draw(rng, size, rng.randint(1, 2))
            if not tune(net, [0.5 if index % 2 else rng.uniform(0.1, 0.9) for _ in range(size)]):
                continue
        found = equilibria(net)
        if not isinstance(found, str):
            return {"scenario": scenario(net), "equilibria": found}
        dropped[found] += 1


def main() -> None:
    dropped: Counter[str] = Counter()
    games = [game(index, dropped) for index in range(GAMES)]
    source = f"pygambit {pygambit.__version__} (enumpure, enummixed and enumpoly), through make.py"
    lines = ",\n".join(json.dumps(g, separators=(",", ":")) for g in games)
    text = f'{{"format_version":1,"source":{json.dumps(source)},"games":[\n{lines}\n]}}\n'
    Path(__file__).with_name("games.json").write_text(text)
    print("Games by number of equilibria:", dict(sorted(Counter(len(g["equilibria"]) for g in games).items())))
    print("Networks dropped:", dict(dropped))


if __name__ == "__main__":
    main()
