"""The program's commands as functions."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, Literal, TypeAlias, TypeVar

from ._axes import axis_texts, is_axis, points_table
from ._call import Call, Watch
from ._errors import InputError
from ._inputs import is_frame, plain
from ._page import Page
from ._result import Result, is_complete, read_manifest
from ._results import KINDS, Comparison, Diff, Pricing, Run, Solution, Sweep, Trace, Validation
from ._scenario import Scenario, ScenarioLike

Folder: TypeAlias = str | os.PathLike[str] | None
R = TypeVar("R", bound=Result)


def solve(scenario: ScenarioLike, /, *, out: Folder = None, progress: Watch = None, **keywords: Any) -> Solution:
    """Find who takes which plan at equilibrium, and the expected payoffs and revenue, without simulating.

    Every function takes these arguments:

    scenario: the name of a built-in example, a path, a dict or a Scenario.
    out: the folder to keep the result in. Without it the result's files last as long as the object does.
    progress: True or False for a bar, or a function that is given each Progress. By default long work has a bar
        in a notebook or a terminal.
    keywords: flags of the command, such as model="exact", and keys of the scenario, such as price=2.
    """
    return finish(Solution, start("solve", scenario, keywords), out, progress)


def run(scenario: ScenarioLike, /, *, out: Folder = None, progress: Watch = None, **keywords: Any) -> Run:
    """Simulate a network slot by slot. Keywords include slots, rounds, replications, seed, precision and record.

    See `solve` for the arguments.
    """
    return finish(Run, start("run", scenario, keywords), out, progress)


def validate(scenario: ScenarioLike, /, *, out: Folder = None, progress: Watch = None, **keywords: Any) -> Validation:
    """Solve a network, simulate it, and test whether the two agree. If they do not, it warns and `passed` is False.

    See `solve` for the arguments.
    """
    return finish(Validation, start("validate", scenario, keywords), out, progress)


def price(
    scenario: ScenarioLike,
    /,
    *,
    free: str | Iterable[str] | None = None,
    objective: Literal["revenue", "welfare", "members"] | None = None,
    floor: str | Iterable[str] | Mapping[str, float | str] | None = None,
    frontier: bool = False,
    out: Folder = None,
    progress: Watch = None,
    **keywords: Any,
) -> Pricing:
    """Find the best tariff. By default that is the one price that earns the operator most.

        price("districts", groups=range(1, 5))                          # one to four prices
        price("tipping", free="fee", floor={"coverage": "80%"})
        price("five", free=["prices", "share"], frontier=True).plot()

    free: the terms that may change, of "prices", "share", "fee", "pass" and "hours".
    objective: what to maximise.
    floor: the least that a tariff must give. A percentage with a sign, as in {"payoff": "-5%"}, is a change against
        the scenario's own tariff, and "no-cohort-loses" is a floor too.
    frontier: also find the most revenue at each of several payoffs of the users.

    See `solve` for the other arguments.
    """
    flags = {"free": free, "objective": objective, "floor": floor, "frontier": frontier}
    return finish(Pricing, start("price", scenario, flags | keywords), out, progress)


def sweep(
    scenario: ScenarioLike,
    /,
    points: Any = None,
    *,
    vary: Mapping[str, Iterable[float] | str] | Iterable[str] | None = None,
    method: Literal["simulation", "solver", "both"] = "simulation",
    out: Folder = None,
    progress: Watch = None,
    **keywords: Any,
) -> Sweep:
    """Evaluate a scenario at many values of its numeric keys.

        sweep("small", frame, method="solver")              # a row for each point, a column for each key
        sweep("small", vary={"price": [1, 2], "gamma": [0, 0.1]})   # every combination
        sweep("small", price=[1, 2], gamma=[0, 0.1])        # the same
        sweep("small", vary={"price": (0.5, 5)}, lhs=200)   # a Latin hypercube

    `points` is a DataFrame, a list of dicts, or the path of a table. See `solve` for the other arguments.
    """
    axes = {key: keywords.pop(key) for key in list(keywords) if is_axis(key, keywords[key])}
    listed = axis_texts(vary or {}, keywords) + axis_texts(axes, keywords)
    call = start("sweep", scenario, {"points": points_table(points), "vary": listed, "method": method, **keywords})
    return finish(Sweep, call, out, progress)


def diff(a: ScenarioLike, b: ScenarioLike, /, *, out: Folder = None, progress: Watch = None, **keywords: Any) -> Diff:
    """Say who gains and who loses from a to b. Each is a scenario, a Pricing or a Run, and keywords apply to both.

        diff("small", Scenario("small", price=2))

    See `solve` for the other arguments.
    """
    call = Call("diff", keywords)
    sides = [attach(call, a, "set_a"), attach(call, b, "set_b")]
    return finish(Diff, (call, sides), out, progress)


def import_trace(source: Any, /, *, out: Folder = None, progress: Watch = None, **flags: Any) -> Trace:
    """Turn a mobility trace into a scenario that replays it. The result can be given wherever a scenario can.

    source: a DataFrame, the path of a file or a folder, or a list of paths.
    flags: those of "wcnsim trace import", such as tz="Asia/Taipei", homes="residents" or aliens="30%".
    """
    call = Call("trace import", flags)
    if call.keys:
        raise TypeError(f"import_trace() got an unexpected keyword argument {next(iter(call.keys))!r}")
    if is_frame(source):
        call.arguments = [call.file("trace", source)]
    else:
        call.arguments = [
            os.path.expanduser(p) for p in ([source] if isinstance(source, str | os.PathLike) else source)
        ]
    return finish(Trace, (call, []), out, progress)


def compare_trace(
    scenario: ScenarioLike, /, *, out: Folder = None, progress: Watch = None, **keywords: Any
) -> Comparison:
    """Put the replay of a trace beside models of movement that are fitted to it. See `solve` for the arguments."""
    return finish(Comparison, start("trace compare", scenario, keywords), out, progress)


def view(scenario: ScenarioLike, /, *, progress: Watch = None, **keywords: Any) -> Page:
    """Return a map on which a scenario, a Run or a Validation plays slot by slot. A notebook shows it.

    Keywords include replication, and out for the HTML file. See `solve` for the other arguments.
    """
    out = keywords.pop("out", None)
    call, _scenarios = start("view", scenario, keywords)
    if isinstance(scenario, Run | Validation) and "inputs" not in keywords:
        call.option("inputs", scenario._inputs)
    path = call.folder(call.scratch.path / "view.html" if out is None else out)
    call.run(progress)
    return Page(path.read_text("utf-8"))


def load(folder: str | os.PathLike[str]) -> Result:
    """Reopen the result that a folder holds, whether Python or the command line wrote it."""
    path = Path(folder).expanduser().absolute()
    return KINDS.get(read_manifest(path)["command"], Result).load(path)


def start(command: str, scenario: ScenarioLike, keywords: Mapping[str, Any]) -> tuple[Call, list[Scenario]]:
    call = Call(command, keywords)
    return call, [attach(call, scenario, "set")]


def attach(call: Call, base: ScenarioLike, flag: str) -> Scenario:
    """Give the call a scenario, with the call's keys applied by that flag. Keep what is returned until it has run."""
    scenario = base if isinstance(base, Scenario) else Scenario(base)
    if scenario._result and not scenario._result._is_scenario and call.command not in ("diff", "view"):
        kind = type(scenario._result).__name__
        raise InputError(f"{call.command} needs a scenario, and a {kind} is none: give the scenario that it came from")
    keys = call.keys
    if not isinstance(base, Scenario) or any(is_frame(value) for value in keys.values()):
        scenario, keys = scenario.replace(**keys), {}
    argument, overrides, frames = scenario._written
    overrides = overrides + [f"{key}={json.dumps(plain(v, key), ensure_ascii=False)}" for key, v in keys.items()]
    if overrides and flag not in call.flags:
        raise InputError(f"{call.command} takes no keys of a scenario")
    call.arguments.append(argument)
    call.options[:0] = [f"--{flag.replace('_', '-')}={override}" for override in overrides]
    call.frames |= frames
    return scenario


def finish(kind: type[R], started: tuple[Call, list[Scenario]], out: Folder, progress: Watch) -> R:
    call, scenarios = started
    try:
        folder = call.folder(out)
        call.run(progress, lambda done: bool(done.output) and is_complete(folder))
        result = kind.load(folder)
    except BaseException:
        call.scratch.remove()  # at once, since a notebook keeps its last traceback, and with it the call
        raise
    result._cautions, result._keeps = call.cautions, [call.scratch, *scenarios]
    result._inputs = scenarios[0]._folder() if scenarios else None
    return result
