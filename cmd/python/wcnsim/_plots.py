"""Quick plots with matplotlib. Each returns its Axes, to be changed further."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from ._errors import InputError

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

Z = 1.96  # standard errors in half a 95% interval
MOST_BARS = 30  # whose labels can still be read
MOST_LINES = 10  # matplotlib has ten colours, and then repeats them

# The columns of a sweep that give the range of a result over the equilibria of a point.
RANGES = {"operator_revenue": ["worst_revenue", "best_revenue"], "members": ["fewest_members", "most_members"]}


def axes(ax: Axes | None) -> Axes:
    import matplotlib.pyplot as plt

    return ax or plt.subplots(layout="constrained")[1]


def label(column: str) -> str:
    per_slot = any(word in column for word in ("payoff", "revenue", "payments", "welfare")) and "share" not in column
    return column.replace("_", " ").capitalize() + (" per slot" if per_slot else "")


def people(users: pd.DataFrame, aps: pd.DataFrame, column: str, ax: Axes | None) -> Axes:
    for frame, what in ((users, "user"), (aps, "AP")):
        if column in frame:
            return by_id(frame, column, label(column), what, ax)
    raise InputError(f"there is no column {column!r}; the users and APs have {', '.join([*users, *aps])}")


def by_id(frame: pd.DataFrame, column: str, title: str, what: str, ax: Axes | None) -> Axes:
    """Draw a bar for each row, with its interval if the frame has one, or a histogram if the rows are many."""
    ax, frame = axes(ax), frame[frame[column].notna()]
    if "added" in frame:  # the owners whom an import added are nobody
        frame, what = frame[~frame["added"]], f"traced {what}"
    if len(frame) > MOST_BARS:
        ax.hist(frame[column], bins=MOST_BARS)
        ax.set(xlabel=title, ylabel=f"Number of {what}s")
        return ax
    errors = frame.get(f"{column}_se")
    half = Z * errors if errors is not None and (errors > 0).any() else None
    ax.barh(range(len(frame)), frame[column], xerr=half)
    ax.set_yticks(range(len(frame)), [str(name) for name in frame["id"]], parse_math=False)
    ax.invert_yaxis()
    ax.set(xlabel=title if half is None else f"{title}, with 95% intervals", ylabel=what[0].upper() + what[1:])
    return ax


def lines(points: pd.DataFrame, x: str, y: str, others: list[str], joined: bool, ax: Axes | None) -> Axes:
    """Draw y against x: a line with its 95% band for each value of the other keys, or dots if those are many."""
    ax, ordered = axes(ax), points.sort_values(x)
    ax.set(xlabel=x, ylabel=label(y))
    groups = list(ordered.groupby(others)) if others and joined else [((), ordered)]
    if not joined or len(groups) > MOST_LINES:
        ax.scatter(points[x], points[y], s=8)
        return ax
    for values, line in groups:
        name = ", ".join(f"{key}={value:g}" for key, value in zip(others, values, strict=True))
        (drawn,) = ax.plot(line[x], line[y], marker="." if len(line) <= MOST_BARS else "", label=name)
        if f"{y}_low" in line:
            ax.fill_between(line[x], line[f"{y}_low"], line[f"{y}_high"], color=drawn.get_color(), alpha=0.2)
            ax.set(ylabel=f"{label(y)}, with 95% intervals")
    if others:
        ax.legend()
    return ax


def other_equilibria(points: pd.DataFrame, x: str, y: str, ax: Axes) -> Axes:
    """Mark the range of y at the points that have several equilibria, since a line shows only one of them."""
    columns = [column for column in RANGES.get(y, []) if column in points]
    if columns and (several := points[points[columns[0]] < points[columns[1]]]).size:
        ends = several.melt(x, columns)
        ax.scatter(ends[x], ends["value"], marker="x", color="grey", label="lowest and highest equilibrium")
        ax.legend()
    return ax


def curve(tariffs: pd.DataFrame, y: str, current: Mapping[str, float] | None, ax: Axes | None) -> Axes:
    """Draw what the best tariff gives for each number of prices, beside the scenario's own."""
    ax, groups = axes(ax), tariffs["groups"].astype(str)
    ax.plot(groups, tariffs[y], "o-", label="best found")
    if "misses_floors" in tariffs:
        missed = tariffs["misses_floors"]
        ax.scatter(groups[missed], tariffs[y][missed], marker="x", s=120, color="red", label="misses a floor")
    if current:
        ax.axhline(current[y], color="grey", linestyle="--", label="the scenario's own tariff")
    ax.set(xlabel="Number of prices", ylabel=label(y))
    ax.legend()
    return ax


def frontier(tariffs: pd.DataFrame, current: Mapping[str, float] | None, ax: Axes | None) -> Axes:
    """Draw the most revenue against the users' payoff. Owners whom an import added are no users."""

    def payoff(tariff: Any) -> Any:
        return tariff["welfare"] - tariff["operator_revenue"]

    ax = axes(ax)
    ax.plot(payoff(tariffs), tariffs["operator_revenue"], "o-", label="the most revenue found at that payoff")
    if current:
        ax.scatter(payoff(current), current["operator_revenue"], color="grey", label="the scenario's own tariff")
    ax.set(xlabel="Users' payoff per slot", ylabel=label("operator_revenue"))
    ax.legend()
    return ax


def hours(factors: Sequence[float], ax: Axes | None) -> Axes:
    ax = axes(ax)
    ax.stairs(factors, range(25))
    ax.set(xlabel="Hour of the local clock", ylabel="Factor on every price", xticks=range(0, 25, 3))
    return ax
