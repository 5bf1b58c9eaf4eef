from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pytest

import wcnsim

FORMS = {
    "long": lambda users, eta, wide: (users, eta),
    "wide": lambda users, eta, wide: (users, wide),
    "wide, shuffled": lambda users, eta, wide: (users, wide.iloc[::-1, ::-1]),
    "wide, with a column of users": lambda users, eta, wide: (users, wide.rename_axis("user").reset_index()),
    "pivoted": lambda users, eta, wide: (users, eta.pivot(index="user", columns="ap", values="probability")),
    "indexed": lambda users, eta, wide: (users.set_index("id"), eta.set_index(["user", "ap"])),
    "categorical": lambda users, eta, wide: (users.astype({"kind": "category"}), eta.astype({"ap": "category"})),
    "nullable": lambda users, eta, wide: (users.assign(bill_probability=None).convert_dtypes(), eta.convert_dtypes()),
    "APs with a gap": lambda users, eta, wide: (users.assign(ap=[11, 7, None]), eta),
    "polars": lambda users, eta, wide: (pl.from_pandas(users), pl.from_pandas(eta).lazy()),
    "polars, wide": lambda users, eta, wide: (pl.from_pandas(users), pl.from_pandas(eta).pivot("ap", index="user")),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_of_the_tables_is_the_same_network(form, users, eta, wide, printed):
    given_users, given_eta = FORMS[form](users, eta, wide)
    solution = wcnsim.solve(wcnsim.Scenario(users=given_users, eta=given_eta, gamma=0.05))
    assert list(solution.users.payoff) == pytest.approx([u["payoff"] for u in printed("solve small")["users"]])


@pytest.mark.parametrize("ids", [["007", "7", "NA"], ["=1+1", "-x", 'a,"b"'], ["ρ", "null", "1e3"]])
def test_awkward_ids_come_back(ids, users, wide):
    names = dict(zip(users.id, ids, strict=True))
    run = wcnsim.run({"users": users.assign(id=ids), "eta": wide.rename(index=names, columns=names)}, slots=10)
    assert list(run.users.id) == run.table("users")["user"].to_pylist() == ids


@pytest.mark.parametrize("ids", [[11, 7, 30], [2**53 + 1, -7, 0], [2**64 - 1, 7, 30]])
def test_integer_ids_come_back_so_that_a_merge_works(ids, users, wide):
    names = dict(zip(users.id, ids, strict=True))
    users = users.assign(id=np.array(ids, "uint64" if max(ids) >= 2**63 else "int64"))
    wide = wide.set_axis(users.id.to_numpy()).rename(columns=lambda ap: str(names[ap]))
    net = wcnsim.Scenario(users=users, eta=wide, gamma=0.05, slots=100, rounds=50)
    best, validation = wcnsim.price(net, no_check=True), wcnsim.validate(net, out="kept")
    swept = wcnsim.sweep(net, price=[1], method="solver")
    for result in (wcnsim.solve(best), wcnsim.run(net), wcnsim.load("kept"), best, swept, wcnsim.diff(net, best)):
        assert result.users.id.dtype == users.id.dtype and list(users.merge(result.users, on="id").id) == ids
    assert list(best.aps.id) == list(best.aps.owner) == list(validation.equilibrium.subscribers.id) == ids[:2]
    assert (
        len(pl.from_arrow(validation.table("user_results")).join(pl.from_pandas(users), left_on="user", right_on="id"))
        == 3
    )


def test_integer_ids_of_a_dict_come_back_and_an_operators_ap_has_no_owner():
    people = {"subscribers": [{"id": 5, "rho": 1}], "aliens": [{"id": 6, "rho": 1, "eta": {9: 0.5}}]}
    solution = wcnsim.solve(people, aps=[{"id": 9}])
    assert list(solution.users.id) == [5, 6] and list(solution.aps.id) == [5, 9]
    assert solution.aps.owner[0] == 5 and pd.isna(solution.aps.owner[1])
    people["subscribers"][0]["ap"] = "flat"
    assert list(wcnsim.solve(people, aps=[{"id": 9}]).aps.id) == ["flat", "9"]


def test_keys_take_values_of_numpy_and_pandas(users, eta, printed):
    want = printed("solve small --set prices.s2=1.5 --set price=0.5")["operator_revenue"]
    net = wcnsim.Scenario(users=users, eta=eta, gamma=np.float64(0.05), price=9).replace(price=np.float32(0.5))
    for keys in (
        {"prices": pd.Series({7: 1.5})},
        {"prices.7": 1.5},
        {"price_table": pd.DataFrame({"ap": [7], "price": 1.5})},
    ):
        assert wcnsim.solve(net, **keys).operator_revenue == pytest.approx(want)


def test_paths_are_relative_to_the_working_folder_and_a_saved_scenario_runs(users, eta, printed, monkeypatch):
    users.to_csv("users.csv", index=False)
    net = wcnsim.Scenario({"users": "users.csv"}, eta=eta)
    saved = wcnsim.Scenario(net.save("net"))
    want = printed("solve net")
    monkeypatch.chdir("net")
    assert wcnsim.solve(net).document == wcnsim.solve(saved).document == wcnsim.solve(Path()).document == want


def test_a_run_from_frames_is_resumed(users, eta):
    for replications in (2, 3):
        net = wcnsim.Scenario(users=users, eta=eta, slots=10)
        run = wcnsim.run(net, replications=replications, out="long", resume=True)
    assert run.table("rounds").num_rows == 3


def test_a_switch_and_a_key_of_one_name():
    assert wcnsim.run("campus", analytic="movement", slots=10).manifest["scenario"]["analytic"] == "movement"
    assert wcnsim.run("small", analytic=True, slots=10).manifest["settings"]["analytic"]


def test_a_flag_takes_a_frame():
    mine = pd.DataFrame({"user": ["s1", "s2"], "bill_probability": [1, 0.25]})
    solution = wcnsim.solve("small", memberships=mine)
    assert list(solution.users.bill_probability[:2]) == [1, 0.25] and not solution.converged


FAULTS = [
    ("users", lambda users, wide: users.assign(rho=[1, -1, 1]).set_axis(list("abc")), "b", "rho"),
    ("users", lambda users, wide: users.assign(rho=[1, 1, "high"]), 2, "rho"),
    ("users", lambda users, wide: users.assign(rho=[1, None, 1]), 1, "rho"),
    ("users", lambda users, wide: users.assign(id=[11, 7, 7]), 2, "id"),
    ("users", lambda users, wide: pl.from_pandas(users.assign(kind="guest")), 0, "kind"),
    ("eta", lambda users, wide: wide.replace(0.25, -1), 11, 7),
    ("eta", lambda users, wide: wide.astype(object).replace(0.25, "often"), 11, 7),
    ("eta", lambda users, wide: wide.rename(columns={7: 8}), None, 8),
    ("eta", lambda users, wide: wide.rename(index={30: 31}), 31, None),
    ("eta", lambda users, wide: pd.DataFrame({"user": [7, 7], "ap": [7, 99], "probability": 0.1}), 1, "ap"),
]


@pytest.mark.parametrize(("table", "spoilt", "row", "column"), FAULTS)
def test_a_fault_names_its_row_and_column(table, spoilt, row, column, users, wide, scratch):
    with pytest.raises(wcnsim.InputError) as raised:
        wcnsim.solve({"users": users, "eta": wide, table: spoilt(users, wide)})
    error = raised.value
    assert (error.table, error.row, error.column) == (table, row, column)
    assert str(error).startswith(f"{table}, row {row!r}" if row is not None else table) and str(scratch) not in str(
        error
    )


@pytest.mark.parametrize(
    ("call", "says"),
    [
        (lambda: wcnsim.solve("small", prise=2), 'nearest known key is "price"'),
        (lambda: wcnsim.solve("-h"), "no such file or built-in example"),
        (lambda: wcnsim.solve("small", price=float("nan")), "price"),
        (lambda: wcnsim.run("small", max_replications=0), '`max_replications` is "0"'),
        (
            lambda: wcnsim.solve({"aliens": [], "subscribers": [{"id": 1, "rho": 1}, {"id": 2, "rho": -1}]}),
            r"subscribers\[1\]\.rho",
        ),
        (lambda: wcnsim.sweep("small", pd.DataFrame({"gamma": 0, "price": [1, -2]})), "points, row 1, column 'price'"),
        (lambda: wcnsim.solve("small", prices=dict.fromkeys(range(300_000), 1)), "as a DataFrame"),
    ],
)
def test_bad_input_says_what_is_wrong(call, says):
    with pytest.raises(ValueError, match=says):
        call()


def test_warnings_point_at_the_caller(users, eta):
    with pytest.warns(wcnsim.WcnsimWarning, match="^users: these columns are not used: age") as caught:
        solution = wcnsim.solve({"users": users.assign(age=30), "eta": eta})
    assert caught[0].filename == __file__ and "age" in repr(solution)


def test_a_failed_check_warns_and_keeps_its_result():
    with pytest.warns(wcnsim.WcnsimWarning, match="validation failed"):
        validation = wcnsim.validate("small", model="meanfield", slots=500, rounds=20, replications=2)
    assert not validation.passed and validation.checks.failed.any()
