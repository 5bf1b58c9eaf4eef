"""Writes a benchmark workload: workloads.py NAME DIR [SCALE] [SEED].

DIR gets scenario.yaml, users.csv and eta.csv for wcnsim, and flat.txt for baseline.c.
Memberships are pinned, so both programs do the same work: slots, access games and accounts.
"""

import itertools
import pathlib
import random
import sys
from collections.abc import Iterator

Person = tuple[float, bool, dict[int, float]]  # rho, whether he pays, and eta by AP
Workload = tuple[float, int, list[Person]]  # the price, the number of APs, and everyone


def dense(rng: random.Random, scale: int) -> Workload:
    """500 APs and 500 Aliens with one pattern; popularity grows with the AP's index."""
    k = 500 * scale
    pattern = {a: 0.9 * (a + 1) / (k * (k + 1) / 2) for a in range(k)}
    return 1.0, k, [(1.0, a >= k // 2, pattern) for a in range(k)] + [(5.0, True, pattern)] * k


def favourites(rng: random.Random, aps: int, people: int, places: int, roaming: float, skew: float) -> Iterator[Person]:
    weights = list(itertools.accumulate((a + 10) ** -skew for a in range(aps)))
    for u in range(people):
        picks = {a: rng.random() + 0.1 for a in rng.choices(range(aps), cum_weights=weights, k=places) if a != u}
        total = sum(picks.values())
        eta = {a: roaming * w / total for a, w in picks.items()}
        if u < aps:
            eta[u] = 0.9 - roaming
        yield max(0.2, rng.gauss(4, 2**0.5)), u >= aps or rng.random() < 0.5, eta


def city(rng: random.Random, scale: int) -> Workload:
    """10,000 APs and 10,000 Aliens, eight places each, every valuation different."""
    k = 10000 * scale
    return 4.0, k, list(favourites(rng, k, 2 * k, 8, 0.3, 0.4))


def crowded(rng: random.Random, scale: int) -> Workload:
    """50 APs and 950 Aliens: about fourteen guests on an AP, most with an interior access time."""
    k = 50 * scale
    return 4.0, k, list(favourites(rng, k, 20 * k, 5, 0.7, 0.3))


def write(name: str, folder: str, scale: int = 1, seed: int = 1) -> None:
    price, k, people = {"dense": dense, "city": city, "crowded": crowded}[name](random.Random(seed), scale)
    out = pathlib.Path(folder)
    out.mkdir(parents=True, exist_ok=True)
    (out / "scenario.yaml").write_text(f"revenue_share: 0.5\nprice: {price}\nusers: users.csv\neta: eta.csv\n")
    with open(out / "users.csv", "w") as users, open(out / "eta.csv", "w") as etas, open(out / "flat.txt", "w") as flat:
        users.write("id,kind,rho,bill_probability\n")
        etas.write("user,ap,probability\n")
        flat.write(f"{k} {len(people)} {price} 0.5\n")
        for u, (rho, pays, eta) in enumerate(people):
            users.write(f"u{u},subscriber,{rho!r},{int(pays)}\n" if u < k else f"u{u},alien,{rho!r},\n")
            etas.writelines(f"u{u},u{a},{p!r}\n" for a, p in eta.items())
            flat.write(f"{rho!r} {int(pays)} {len(eta)} " + " ".join(f"{a} {p!r}" for a, p in eta.items()) + "\n")


if __name__ == "__main__":
    write(sys.argv[1], sys.argv[2], *map(int, sys.argv[3:]))
