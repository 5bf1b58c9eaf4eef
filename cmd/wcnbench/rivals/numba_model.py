"""The network in Numba: numba_model.py flat.txt SLOTS SEED THREADS.

It has what a tuned script would: shared alias tables, an inlined generator, a counting
sort, tabled logarithms, settled guests, O(n^2) sweeps, and slots split over threads.
The time that it reports leaves out reading and compiling.
"""

import math
import sys
import time

import flat
import numba
import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int32]
Cells = NDArray[np.uint32]  # rows of: the cut, the place below it, the place above it

MOST_GUESTS = 256
RATES = np.array(flat.rates(MOST_GUESTS + 1))
GAINS = np.log1p(RATES)
SETTLED = 1 + 1 / RATES


def alias_table(person: flat.Person) -> list[list[int]]:
    weights = [p * len(person.places) for p in person.probabilities]
    cells = [[2**32 - 1, place, place] for place in person.places]
    small = [i for i, w in enumerate(weights) if w < 1]
    large = [i for i, w in enumerate(weights) if w >= 1]
    while small and large:
        s, big = small.pop(), large[-1]
        cells[s][0], cells[s][2] = int(weights[s] * 2**32), person.places[big]
        weights[big] -= 1 - weights[s]
        if weights[big] < 1:
            small.append(large.pop())
    return cells


def alias_tables(people: list[flat.Person]) -> tuple[Cells, Cells]:
    """All cells, and for each person the start and size of his table."""
    cells: list[list[int]] = []
    starts: dict[tuple[float, ...], int] = {}
    spans = []
    for person in people:
        key = (*person.places, *person.probabilities)
        if key not in starts:
            starts[key] = len(cells)
            cells += alias_table(person)
        spans.append((starts[key], len(person.places)))
    return np.array(cells, np.uint32), np.array(spans, np.uint32)


@numba.njit(fastmath=True, error_model="numpy", inline="always")
def equilibrium(n: int, sure: int, value: Floats, sigma: Floats, rate: Floats, head: Floats, tails: Floats) -> float:
    """Fills in sigma and rate for n undecided guests, and returns the rate of the sure ones."""
    for j in range(n):
        sigma[j] = min(max(value[j] - 1 / RATES[sure + n], 0.0), 1.0)
        tails[n - 1, j] = RATES[sure + j + 1]
    while True:
        for j in range(n - 1, 0, -1):
            s = sigma[j]
            for c in range(j):
                tails[j - 1, c] = tails[j, c] + s * (tails[j, c + 1] - tails[j, c])
        head[0], moved = 1.0, 0.0
        for j in range(n):
            r = 0.0
            for c in range(j + 1):
                r += head[c] * tails[j, c]
            s = min(max(value[j] - 1 / r, 0.0), 1.0)
            moved = max(moved, abs(s - sigma[j]))
            sigma[j], rate[j], head[j + 1], below = s, r, 0.0, 0.0
            for c in range(j + 2):
                head[c], below = head[c] + s * (below - head[c]), head[c]
        if moved <= 1e-9 or n == 1:
            break
    r = 0.0
    for c in range(n + 1):
        r += head[c] * RATES[sure + c]
    return r


@numba.njit(fastmath=True, error_model="numpy", inline="always")
def sort_guests(counter: np.uint64, cells: Cells, spans: Cells, at: Ints, end: Ints, order: Ints) -> None:
    """Draws everyone's place and sorts by it. The last two places are uncovered and home."""
    aps = len(end) - 3
    end[:] = 0
    for u in range(len(at)):
        z = (counter + np.uint64(u)) * np.uint64(0x9E3779B97F4A7C15)
        z = (z ^ z >> np.uint64(30)) * np.uint64(0xBF58476D1CE4E5B9)
        z = (z ^ z >> np.uint64(27)) * np.uint64(0x94D049BB133111EB)
        z ^= z >> np.uint64(31)
        cell = spans[u, 0] + ((z >> np.uint64(32)) * spans[u, 1] >> np.uint64(32))
        place = np.int64(cells[cell, 1 + ((z & np.uint64(0xFFFFFFFF)) >= cells[cell, 0])])
        at[u] = aps + 1 if (place == u) & (u < aps) else place
        end[at[u] + 1] += 1
    for k in range(aps + 2):
        end[k + 1] += end[k]
    for u in range(len(at)):
        order[end[at[u]]] = u
        end[at[u]] += 1


@numba.njit(fastmath=True, error_model="numpy")
def play_slots(
    first: np.int64, aps: int, price: float, share: float, rho: Floats, pays: Floats, cells: Cells, spans: Cells,
    payoff: Floats, totals: Floats,
) -> None:  # fmt: skip
    """Plays a slot for each row of totals, which gets the revenue and the total payoff."""
    users = len(rho)
    at, order, end = np.empty(users, np.int32), np.empty(users, np.int32), np.empty(aps + 3, np.int32)
    who, tails = np.empty(MOST_GUESTS, np.int32), np.empty((MOST_GUESTS, MOST_GUESTS))
    value, sigma, rate = np.empty(MOST_GUESTS), np.empty(MOST_GUESTS), np.empty(MOST_GUESTS)
    head, values = np.empty(MOST_GUESTS + 1), np.where(pays > 0, rho / price, 1e300)
    for t in range(len(totals)):
        sort_guests(np.uint64((first + t) * users), cells, spans, at, end, order)
        revenue, total, stop = 0.0, 0.0, 0
        for k in range(aps):
            start, stop = stop, end[k]
            m, n, paid = stop - start, 0, 0.0
            if m == 0:
                continue
            if m > MOST_GUESTS:
                raise ValueError("too many guests")
            for i in range(start, stop):
                who[n], value[n] = order[i], values[order[i]]
                n += values[order[i]] < SETTLED[m]
            sure_gain = GAINS[m]
            if n > 0:
                sure_rate = equilibrium(n, m - n, value, sigma, rate, head, tails)
                sure_gain = math.log1p(sure_rate) if n < m else 0.0
            for j in range(n):
                gain = rho[who[j]] * math.log1p(rate[j] * sigma[j]) - price * sigma[j]
                payoff[who[j]] += gain
                paid, total = paid + price * sigma[j], total + gain
            for i in range(start, stop):
                u = order[i]
                sure = 1.0 * (values[u] >= SETTLED[m])
                gain = sure * (rho[u] * sure_gain - price * pays[u])
                payoff[u] += gain
                paid, total = paid + sure * price * pays[u], total + gain
            earned = share * pays[k] * paid
            payoff[k] += earned
            revenue, total = revenue + paid - earned, total + earned
        for i in range(end[aps], users):
            payoff[order[i]] += rho[order[i]] * GAINS[1]
            total += rho[order[i]] * GAINS[1]
        totals[t, 0], totals[t, 1] = revenue, total


@numba.njit(parallel=True)
def simulate(
    slots: int, seed: int, threads: int, aps: int, price: float, share: float, rho: Floats, pays: Floats,
    cells: Cells, spans: Cells,
) -> Floats:  # fmt: skip
    totals, payoff = np.empty((slots, 2)), np.zeros((threads, len(rho)))
    for i in numba.prange(threads):
        first, last = np.int64(i) * slots // threads, (np.int64(i) + 1) * slots // threads
        play_slots((seed << 32) + first, aps, price, share, rho, pays, cells, spans, payoff[i], totals[first:last])
    return totals


def main(path: str, slots: str, seed: str, threads: str) -> None:
    w = flat.read(path)
    rho, pays = np.array([p.rho for p in w.people]), np.array([float(p.pays) for p in w.people])
    inputs = (int(seed), int(threads), w.aps, w.price, w.share, rho, pays, *alias_tables(w.people))
    numba.set_num_threads(int(threads))
    simulate(2, *inputs)
    began = time.perf_counter()
    totals = simulate(int(slots), *inputs)
    flat.report(time.perf_counter() - began, len(rho), totals[:, 0].tolist(), totals[:, 1].tolist())


if __name__ == "__main__":
    main(*sys.argv[1:])
