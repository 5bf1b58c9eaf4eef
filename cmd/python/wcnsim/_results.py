"""The result of each command: its main fields, for editors and type checkers, and its plot."""

from __future__ import annotations

import functools
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, Literal

from . import _plots
from ._errors import InputError
from ._fields import Fields
from ._result import Result

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes


class Solution(Result):
    """The equilibrium of a network, and the expected values there."""

    _command = "solve"

    operator_revenue: float
    total_payoff: float
    welfare: float
    converged: bool
    regret: float
    model: str
    users: pd.DataFrame
    aps: pd.DataFrame
    equilibria: pd.DataFrame

    def _headline(self) -> Iterator[tuple[str, str]]:
        yield from super()._headline()
        if mass := self.document.get("critical_mass"):
            rough = "" if mass["settled"] else ", roughly"
            share = "none" if mass["share"] is None else f"{mass['share']:.1%} of the unpinned subscribers{rough}"
            yield "critical_mass.share", share

    def plot(self, column: str = "payoff", ax: Axes | None = None) -> Axes:
        """Draw a column of `users`, or else of `aps`."""
        return _plots.people(self.users, self.aps, column, ax)


class Run(Result):
    """A simulation. A value ± 1.96 of its standard error (`..._se`) is a 95% interval."""

    _command = "run"

    operator_revenue: float
    operator_revenue_se: float | None
    total_payoff: float
    total_payoff_se: float | None
    users: pd.DataFrame
    aps: pd.DataFrame

    def plot(self, column: str = "payoff", ax: Axes | None = None) -> Axes:
        """Draw a column of `users`, or else of `aps`, with its 95% intervals."""
        return _plots.people(self.users, self.aps, column, ax)


class Validation(Result):
    """A simulation tested against the solver. It has the fields of its Run too."""

    _command, _shown = "validate", "checks"
    _columns = ("name", "simulated", "expected", "se", "z", "failed", "too_short")

    passed: bool
    critical_z: float
    checks: pd.DataFrame
    equilibrium: Fields
    users: pd.DataFrame
    aps: pd.DataFrame

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw how many standard errors each simulated value is from the solver's."""
        checks = self.checks.assign(id=self.checks["name"])
        ax = _plots.by_id(checks, "z", "Simulated less analytic, in standard errors", "check", ax)
        for bound in (-self.critical_z, self.critical_z):
            ax.axvline(bound, color="grey", linestyle="--")
        return ax


class Pricing(Result):
    """The best tariff found, with the fields of its Solution. As a scenario it is the network at that tariff."""

    _command, _shown, _is_scenario = "price", "aps", True

    objective: str
    operator_revenue: float
    total_payoff: float
    revenue_share: float
    current: Fields
    curve: pd.DataFrame
    frontier: pd.DataFrame  # if frontier=True asked for it
    floors: pd.DataFrame  # if there are any
    users: pd.DataFrame
    aps: pd.DataFrame

    def _headline(self) -> Iterator[tuple[str, str]]:
        d = self.document
        prices = sorted({ap["price"] for ap in d["aps"]})
        yield "objective", d.get("objective", "revenue")
        if prices:
            yield "prices", f"{prices[0]:.6g}" + (f" to {prices[-1]:.6g} ({len(prices)} in all)" if prices[1:] else "")
        yield from ((name, f"{d[name]:.6g}") for name in ("revenue_share", "fee", "pass_price") if name in d)
        if factors := d.get("price_by_hour"):
            yield "price_by_hour", f"factors from {min(factors):.3g} to {max(factors):.3g}"
        for floor in d.get("floors") or []:
            yield f"floor on {floor['of']}", f"{floor['least']:.6g}, and the tariff gives {floor['value']:.6g}"
        yield from super()._headline()
        if current := d.get("current"):
            yield "current.operator_revenue", f"{current['operator_revenue']:.6g}, at the scenario's own tariff"

    def plot(self, what: Literal["curve", "frontier", "price_by_hour"] | None = None, ax: Axes | None = None) -> Axes:
        """Draw the frontier if there is one, and else the curve of the objective against the number of prices."""
        what = what or ("frontier" if self.document.get("frontier") else "curve")
        if what not in ("curve", "frontier", "price_by_hour") or not self.document.get(what):
            raise InputError(f"this Pricing has no {what} to plot; frontier=True or free= asks for more than the curve")
        current = self.document.get("current")
        if what == "frontier":
            return _plots.frontier(self.frontier, current, ax)
        if what == "price_by_hour":
            return _plots.hours(self.price_by_hour, ax)
        objective = self.document.get("objective", "revenue")
        return _plots.curve(self.curve, objective.replace("revenue", "operator_revenue"), current, ax)


class Sweep(Result):
    """A scenario at many points. The solver's columns begin with `expected_`, and `best` is a row of `points`."""

    _command, _shown = "sweep", "points"

    best: int
    size: int
    method: str
    parameters: pd.DataFrame

    @functools.cached_property
    def points(self) -> pd.DataFrame:
        """A row for each point, in the order given: its keys and its totals."""
        return self.table("points").to_pandas()

    @functools.cached_property
    def users(self) -> pd.DataFrame:
        """A row for each point and user."""
        return self.table("user_results").to_pandas().rename(columns={"user": "id"})

    @functools.cached_property
    def aps(self) -> pd.DataFrame:
        """A row for each point and AP."""
        return self.table("ap_results").to_pandas().rename(columns={"ap": "id"})

    def _column(self, name: str) -> str:
        for column in (name, f"expected_{name}"):
            if column in self.points:
                return column
        raise InputError(f"there is no column {name!r}; the points have {', '.join(self.points)}")

    def _headline(self) -> Iterator[tuple[str, str]]:
        best, revenue = self.points.set_index("point").loc[self.best], self._column("operator_revenue")
        where = ", ".join(f"{key}={best[key]:.6g}" for key in self.parameters["key"])
        yield "best", f"point {self.best}: {where}, with a revenue of {best[revenue]:.6g}"
        yield from super()._headline()

    def _summary(self) -> tuple[str, list[tuple[str, str]], pd.DataFrame | None]:
        totals = ["operator_revenue", "operator_revenue_se", "total_payoff", "traced_payoff", "bill_share"]
        ranges = []
        if self.document.get("joining"):
            totals[-1], ranges = "members", ["fewest_members", "most_members"]
        wanted = ["point", *self.parameters["key"], *totals, *(f"expected_{name}" for name in totals), *ranges]
        return *super()._summary()[:2], self.points[[name for name in wanted if name in self.points]]

    def plot(self, x: str | None = None, y: str = "operator_revenue", ax: Axes | None = None) -> Axes:
        """Draw a column against a key, by default the first. A grid has a line for each value of the other keys.

        Where a point has several equilibria, crosses mark the ends of their range of revenue or of members.
        """
        keys = list(self.parameters["key"])
        x = self._column(x or keys[0])
        others = [key for key in keys if key != x]
        ax = _plots.lines(self.points, x, self._column(y), others, self.design == "grid" or not others, ax)
        return _plots.other_equilibria(self.points, x, y.removeprefix("expected_"), ax)


class Diff(Result):
    """Who gains and who loses from one scenario, tariff or run to another."""

    _command = "diff"
    _columns = ("id", "a", "b", "difference", "verdict", "plan_a", "plan_b")

    operator_revenue: Fields
    total_payoff: Fields
    welfare: Fields
    winners: int
    losers: int
    users: pd.DataFrame

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the change in each user's payoff, with its 95% interval if it was simulated."""
        users = self.users.assign(difference_se=(self.users["high"] - self.users["difference"]) / _plots.Z)
        return _plots.by_id(users, "difference", "Change in payoff per slot", "user", ax)


class Comparison(Result):
    """The replay of a trace beside models that are fitted to it."""

    _command, _shown = "trace compare", "models"
    _columns = ("name", "operator_revenue", "operator_revenue_se", "revenue_gap", "mean_crowd", "alone")

    models: pd.DataFrame

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the operator's revenue under each model of movement."""
        models = self.models.assign(id=self.models["name"])
        return _plots.by_id(models, "operator_revenue", "Operator revenue per slot", "model", ax)


class Trace(Result):
    """An imported trace. It can be given wherever a scenario can, and its fields say what was read and dropped."""

    _command, _shown, _is_scenario = "trace import", "dropped", True

    def _summary(self) -> tuple[str, list[tuple[str, str]], Any]:
        names = ["rows", "used", "users", "subscribers", "aliens", "added_owners", "aps", "operator_aps"]
        names += ["start", "zone", "slots", "slot_seconds"]
        return "Trace", [(n, str(self.document[n])) for n in names if n in self.document], super()._summary()[2]

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw how many users are at each AP on average, its owner included. `view` shows them move."""
        import pandas as pd

        eta = pd.read_csv(self._stored() / "eta.csv", dtype={"ap": str}, keep_default_na=False)
        aps = eta.groupby("ap", as_index=False)["probability"].sum().rename(columns={"ap": "id"})
        return _plots.by_id(aps, "probability", "Users present, on average", "AP", ax)


KINDS: dict[str, type[Result]] = {kind._command: kind for kind in Result.__subclasses__()}
