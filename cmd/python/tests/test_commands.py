import gc
import math
import pickle
import re
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from packaging.version import Version

import wcnsim

SHORT = {"slots": 200, "rounds": 20, "replications": 2}
FLAGS = "--slots 200 --rounds 20 --replications 2"

CALLS = {
    "solve five --set gamma=0.3": lambda **k: wcnsim.solve("five", gamma=0.3, **k),
    f"run small {FLAGS} --seed 3 --set price=2": lambda **k: wcnsim.run("small", **SHORT, seed=3, price=2, **k),
    f"validate small {FLAGS}": lambda **k: wcnsim.validate("small", **SHORT, **k),
    "price five --groups 1..2 --no-check": lambda **k: wcnsim.price("five", groups=range(1, 3), no_check=True, **k),
    "diff small small --set-a gamma=1 --set-b price=2 --set-b gamma=1": lambda **k: wcnsim.diff(
        "small", wcnsim.Scenario("small", price=2), gamma=1, **k
    ),
    f"sweep small --vary price=1,2 --vary gamma=0,1 {FLAGS}": lambda **k: wcnsim.sweep(
        "small", price=np.array([1, 2]), gamma=[0, 1], **SHORT, **k
    ),
    "trace compare campus --replications 2": lambda **k: wcnsim.compare_trace("campus", replications=2, **k),
}


def test_the_program_is_installed_beside_python():
    program = shutil.which("wcnsim", path=sysconfig.get_path("scripts"))
    assert Path(program).samefile(wcnsim.program())
    for command in ([program], [sys.executable, "-m", "wcnsim"]):
        release = subprocess.check_output([*command, "--version"], text=True).split()[-1].split("+")[0]
        assert Version(release) == Version(wcnsim.__version__)


def test_a_lone_alien_pays_as_the_closed_form_says():
    # Alone at an AP of rate R he buys the share rho/p - 1/R of the slot.
    net = {
        "channel": {"rates": [4]},
        "subscribers": [{"id": "s", "rho": 1, "bill_probability": 1}],
        "aliens": [{"id": "a", "rho": 1, "eta": {"s": 0.5}}],
    }
    solution = wcnsim.solve(net, price=2, revenue_share=0.25)
    access = 1 / 2 - 1 / 4
    assert solution.operator_revenue == pytest.approx(0.5 * access * 2 * 0.75)
    assert solution.users.set_index("id").payoff["a"] == pytest.approx(0.5 * (math.log(1 + 4 * access) - 2 * access))


@pytest.mark.parametrize("line", CALLS)
def test_a_result_is_the_commands_and_reopens_shows_and_plots(line, printed):
    want, result = printed(line), CALLS[line](out="kept")
    again = wcnsim.load("kept")
    assert type(again) is type(result) and again.document == result.document
    for name, value in want.items():
        if isinstance(value, list) and value and isinstance(value[0], dict):
            frame = getattr(again, name)
            assert len(frame) == len(value) and set(value[0]) <= set(frame)
        if name != "points":
            assert result.document[name] == value
    assert all(result.table(name).num_rows for name in result.tables)
    assert "per slot" in repr(again) and "<table" in again._repr_html_()
    assert again.plot().has_data()
    plt.close()
    assert isinstance(again, wcnsim.Solution) or re.search("<svg|<img", again.report().html)


def test_tables_add_up_and_outlive_a_result_whose_folder_goes(scratch):
    run = wcnsim.run("small", **SHORT)
    rows, revenue = run.table("rounds"), run.operator_revenue
    run.save("copy")
    del run
    gc.collect()
    assert not list(scratch.iterdir())
    assert isinstance(rows, pa.Table) and pl.from_arrow(rows)["operator_revenue"].mean() / 200 == pytest.approx(revenue)
    assert wcnsim.load("copy").table("rounds").equals(rows)


def test_a_folder_is_neither_overwritten_nor_mistaken_for_its_successor():
    first = wcnsim.run("small", **SHORT, out="kept")
    with pytest.raises(wcnsim.InputError, match="`force`"):
        wcnsim.run("small", **SHORT, out="kept")
    wcnsim.run("small", **SHORT, price=3, out="kept", force=True)
    with pytest.raises(wcnsim.WcnsimError, match="replaced"):
        first.table("rounds")
    with pytest.raises(wcnsim.InputError, match="not a folder that wcnsim wrote"):
        wcnsim.load(".")


@pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame, pa.table])
def test_a_sweep_of_listed_points_equals_solving_each(frame):
    columns = {"price": [2.0, 1 / 3, 2.0], "subscribers.s1.rho": [0.1, 1.234, 0.1]}
    swept = wcnsim.sweep("small", frame(columns), method="solver", gamma=0.2)
    for point in range(3):
        alone = wcnsim.solve("small", gamma=0.2, **{key: values[point] for key, values in columns.items()})
        assert swept.points.expected_operator_revenue[point] == alone.operator_revenue
        assert list(swept.users[swept.users.point == point].expected_payoff) == list(alone.users.payoff)
        assert list(swept.aps[swept.aps.point == point].id) == list(alone.aps.id)


@pytest.mark.parametrize(
    "given",
    [
        {"price": [1, 2], "gamma": pl.Series([0.0, 0.5])},
        {"vary": {"price": (p for p in (1, 2))}, "gamma": [0, 0.5], "revenue_share": np.array(0.5)},
        {"vary": "price=1:2:1", "gamma": pd.Series([0, 0.5])},
        {"points": [{"price": p, "gamma": g} for p in (1, 2) for g in (0, 0.5)]},
    ],
)
def test_each_way_to_give_points_gives_the_same(given):
    points = wcnsim.sweep("small", method="solver", **given).points
    assert points[["price", "gamma"]].to_numpy().tolist() == [[1, 0], [1, 0.5], [2, 0], [2, 0.5]]


def test_a_list_varies_a_key_unless_the_key_holds_a_list():
    assert list(wcnsim.sweep("small", seed=[1, 2], **SHORT).points.seed) == [1, 2]
    assert wcnsim.sweep("small", price=[1, 2], method="solver", **{"channel.rates": [4, 2]}, channel={}).size == 2
    with pytest.raises(TypeError, match="names of their keys"):
        wcnsim.sweep("small", np.ones((3, 2)))


def test_a_sweep_shows_and_plots_the_dead_branch():
    swept = wcnsim.sweep("tipping", vary={"joining.fee": [0.0218, 0.04]}, method="solver")
    assert "fewest_members" in repr(swept)
    (marks,) = swept.plot(y="members").collections
    assert list(marks.get_offsets()[:, 1]) == pytest.approx([0, 0.8 * 2000], abs=5)
    plt.close()


def test_plans_have_the_columns_that_they_have_in_the_tables():
    run = wcnsim.run("small", joining={"fee": 0.1}, pass_price=0.3, gamma=0.5, **SHORT)
    stored = run.table("user_results").to_pandas()
    for column in ("out_probability", "pass_share", "linus_share", "bill_probability"):
        assert run.users[column].equals(stored[column])
    with pytest.raises(wcnsim.InputError, match="a Run is none"):
        wcnsim.solve(run)


def test_a_hypercube_takes_intervals():
    prices = wcnsim.sweep("small", vary={"price": (1, 2)}, lhs=4, method="solver").points.price
    assert sorted(int(4 * (price - 1)) for price in prices) == [0, 1, 2, 3]


def test_a_pricing_stands_for_its_tariff():
    best = wcnsim.price("five", no_check=True)
    change = wcnsim.diff("five", best).operator_revenue
    assert (change.a, change.b) == pytest.approx((best.current.operator_revenue, best.operator_revenue))


@pytest.mark.filterwarnings("ignore::wcnsim.WcnsimWarning")
def test_the_whole_tariff_with_floors_and_a_frontier(printed):
    best = wcnsim.price("small", free=["prices", "share"], floor={"revenue": 0.3, "payoff": "-5%"}, frontier=True)
    want = printed("price small --free prices,share --floor revenue=0.3 --floor payoff=-5% --frontier")
    assert best.document == want and "floor on payoff" in repr(best) and "revenue_share" in repr(best)
    (line,) = best.plot().lines
    assert list(line.get_xdata()) == pytest.approx([tariff["total_payoff"] for tariff in want["frontier"]])
    assert list(line.get_ydata()) == [tariff["operator_revenue"] for tariff in want["frontier"]]
    with pytest.raises(wcnsim.InputError, match="no price_by_hour"):
        best.plot("price_by_hour")
    fair = wcnsim.price("small", objective="welfare", floor="revenue=0.3", no_check=True)
    assert list(fair.plot().lines[0].get_ydata()) == pytest.approx([fair.welfare])
    plt.close("all")


def test_a_trace_from_a_frame_is_replayed():
    def at(hour):
        return pd.Timestamp("2025-05-05", tz="Europe/Rome") + pd.Timedelta(hours=hour)

    visits = [(1, 10, at(0), at(24)), (2, 10, at(9), at(15))]
    sessions = pd.DataFrame(visits, columns=["user", "ap", "start", "end"])
    trace = wcnsim.import_trace(sessions, tz="Europe/Rome", homes="residents")
    assert (trace.subscribers, trace.aliens, trace.slots) == (1, 1, 288)
    assert [bar.get_width() for bar in trace.plot().patches] == pytest.approx([1 + 6 / 24])
    plt.close()
    run = wcnsim.run(trace, bill_probability=1)
    assert run.aps.load.sum() == pytest.approx(6 / 24)
    assert list(run.users.id) == [1, 2] and list(run.aps.owner) == [1]
    assert trace.view().html and run.view().html
    with pytest.raises(TypeError, match="zone"):
        wcnsim.import_trace(sessions, zone="UTC")


def test_scenarios_and_results_play_on_a_map(users, eta):
    named = {11: "first-user", 7: "second-user", 30: "third-user"}
    users, eta = users.replace({"id": named}), eta.replace({"user": named, "ap": named})
    net = wcnsim.Scenario(users=users, eta=eta, slots=20, rounds=2, replications=2)
    mixed = wcnsim.Scenario(net.save("net"), price_table=pd.DataFrame({"ap": ["first-user"], "price": 2}))
    pages = [net.view(), wcnsim.run(net).view(replication=1), wcnsim.run(mixed).view(), wcnsim.price(net).view()]
    assert len({page.html for page in pages}) == len(pages)
    assert all("<canvas" in page.html and page._repr_html_().startswith("<iframe") for page in pages)
    assert wcnsim.view("small", slots=20, out="small.html").html == Path("small.html").read_text("utf-8")


def test_results_and_scenarios_go_to_other_processes(users, eta):
    net = wcnsim.Scenario(users=users, eta=eta)
    solution = wcnsim.solve(net)
    copied, same = pickle.dumps(net), pickle.loads(pickle.dumps(solution))
    del net
    gc.collect()
    assert wcnsim.solve(pickle.loads(copied)).document == solution.document
    assert same.users.equals(solution.users)


def test_ids_stay_text_in_a_summary():
    shown = wcnsim.solve({"subscribers": [{"id": "<b>&", "rho": 1}]})._repr_html_()
    assert "&lt;b&gt;&amp;" in shown and not re.search("<b>&", shown)
