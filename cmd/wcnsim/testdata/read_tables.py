"""Read every table of wcnsim folders with pyarrow, pandas, polars and DuckDB.

Each reader reads the Arrow parts and both exports. All must give the same rows, and
those must add up to the folder's JSON. Prints the rows of each table, by folder, as JSON.

Usage: read_tables.py FOLDER...
"""

import json
import math
import re
import sys
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import duckdb
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.csv
import pyarrow.dataset
import pyarrow.parquet

Rows = list[dict[str, Any]]

TEXT = {"user", "ap", "owner", "kind", "membership", "model", "expected_model"}
DUCKDB = duckdb.connect(config={"autoinstall_known_extensions": False, "threads": 1})


def from_pandas(frame: pd.DataFrame) -> Rows:
    return [{k: None if pd.isna(v) else v for k, v in row.items()} for row in frame.to_dict("records")]


def from_duckdb(relation: duckdb.DuckDBPyRelation) -> Rows:
    return [dict(zip(relation.columns, row, strict=True)) for row in relation.fetchall()]


def read_arrow(table: Path) -> Iterator[tuple[str, Rows]]:
    dataset = pyarrow.dataset.dataset(table, format="arrow")
    dataset.to_table().validate(full=True)
    yield "pyarrow", dataset.to_table().to_pylist()
    yield "pandas through pyarrow", from_pandas(dataset.to_table().to_pandas())
    yield "pandas", from_pandas(pd.concat([pd.read_feather(part) for part in sorted(table.glob("*.arrow"))]))
    yield "polars", pl.scan_ipc(table / "*.arrow").collect().to_dicts()
    yield "DuckDB", from_duckdb(DUCKDB.from_arrow(dataset))


def read_parquet(path: Path) -> Iterator[tuple[str, Rows]]:
    yield "pyarrow", pyarrow.parquet.read_table(path).to_pylist()
    yield "pandas", from_pandas(pd.read_parquet(path))
    yield "polars", pl.read_parquet(path).to_dicts()
    yield "DuckDB", from_duckdb(DUCKDB.read_parquet(str(path)))


def read_csv(path: Path, text: list[str]) -> Iterator[tuple[str, Rows]]:
    """CSV has no types, so each reader is told which columns are text."""
    options = pyarrow.csv.ConvertOptions(
        column_types=dict.fromkeys(text, pa.string()), strings_can_be_null=True, null_values=[""]
    )
    yield "pyarrow", pyarrow.csv.read_csv(path, convert_options=options).to_pylist()
    frame = pd.read_csv(
        path, dtype=dict.fromkeys(text, str), keep_default_na=False, na_values=[""], float_precision="round_trip"
    )
    yield "pandas", from_pandas(frame)
    overrides = dict.fromkeys(text, pl.String)
    yield "polars", pl.read_csv(path, schema_overrides=overrides, infer_schema_length=None).to_dicts()
    types = {"dtype": dict.fromkeys(text, "VARCHAR")} if text else {}
    yield "DuckDB", from_duckdb(DUCKDB.read_csv(str(path), header=True, **types))  # type: ignore[arg-type]


def guarded(value: Any) -> Any:
    """Return a value as a CSV file should hold it."""
    return "'" + value if isinstance(value, str) and re.match("[=+@-]", value) and value != "-1" else value


def read_table(folder: Path, name: str) -> Rows:
    """Return the rows on which all readers and formats agree."""
    schema = pyarrow.dataset.dataset(folder / name, format="arrow").schema
    parquet = folder / "export" / f"{name}.parquet"
    for field, exported in zip(schema, pyarrow.parquet.read_schema(parquet), strict=True):
        unit = (field.metadata or {}).get(b"unit")
        assert unit == (exported.metadata or {}).get(b"unit"), f"{parquet}: {field.name} lost its unit"
        assert unit or name == "points" or not pa.types.is_floating(field.type), f"{name}.{field.name} has no unit"
    (_, rows), *others = read_arrow(folder / name)
    text = [column for column in schema.names if column in TEXT]
    assert all(isinstance(row[column], str | None) for row in rows for column in text), f"{name}: an id is not text"
    for reader, got in others:
        assert got == rows, f"{reader} reads {folder / name} differently"
    for reader, got in read_parquet(parquet):
        assert got == rows, f"{reader} reads {parquet} differently"
    in_csv = [{k: None if v == "" else guarded(v) for k, v in row.items()} for row in rows]
    for reader, got in read_csv(parquet.with_suffix(".csv"), text):
        assert got == in_csv, f"{reader} reads {parquet.with_suffix('.csv')} differently"
    return rows


def same(what: str, got: float, want: float) -> None:
    assert math.isclose(got, want, rel_tol=1e-9, abs_tol=1e-12), f"{what} is {got}, not {want}"


def sums(rows: Rows, key: str, column: str) -> dict[Any, float]:
    totals: dict[Any, float] = defaultdict(float)
    for row in rows:
        totals[row[key]] += row[column]
    return totals


def check_rows(tables: dict[str, Rows]) -> None:
    """Check what holds in an unfinished run too."""
    for row in tables.get("rounds", []) + tables.get("ap_rounds", []):
        same("shares plus revenue", row["earned"] + row["operator_revenue"], row["payments"])


def check_run(tables: dict[str, Rows], result: dict[str, Any], all_slots: bool) -> None:
    slots = result["slots"] * result["rounds"] * result["replications"]
    assert len(tables["rounds"]) == result["rounds"] * result["replications"]
    for column in ("operator_revenue", "total_payoff"):
        same(column, sum(row[column] for row in tables["rounds"]) / slots, result[column])
    if "user_rounds" not in tables:
        return
    same("the revenue in results", tables["results"][0]["operator_revenue"], result["operator_revenue"])
    utility, paid, earned = (sums(tables["user_rounds"], "user", c) for c in ("utility", "paid", "earned"))
    for user, listed, row in zip(result["users"], tables["users"], tables["user_results"], strict=True):
        who = user["id"]
        assert who == listed["user"] == row["user"] and row["payoff"] == user["payoff"]
        same(f"the payoff of {who}", (utility[who] - paid[who] + earned[who]) / slots, user["payoff"])
    payments, visits = (sums(tables["ap_rounds"], "ap", c) for c in ("payments", "visits"))
    for ap, listed, row in zip(result["aps"], tables["aps"], tables["ap_results"], strict=True):
        assert ap["id"] == listed["ap"] == row["ap"] and row["payments"] == ap["payments"]
        same(f"the payments at {ap['id']}", payments[ap["id"]] / slots, ap["payments"])
        same(f"the load at {ap['id']}", visits[ap["id"]] / slots, ap["load"])
    assert all(row["user"] in utility and row["ap"] in payments for row in tables["eta"])
    if all_slots:
        for key, column, want in (("user", "utility", utility), ("user", "paid", paid), ("ap", "paid", payments)):
            got = sums(tables["slots"], key, column)
            for who, total in want.items():
                same(f"{column} in the slots of {who}", got[who], total)


def check_sweep(tables: dict[str, Rows], sweep: dict[str, Any]) -> None:
    assert tables["points"] == sweep["points"]
    revenue = sums(tables["samples"], "point", "operator_revenue")
    for point in sweep["points"]:
        same(
            f"the revenue of point {point['point']}",
            revenue[point["point"]] / point["samples"],
            point["operator_revenue"],
        )


def check_folder(folder: Path) -> dict[str, int]:
    def document(name: str) -> Any:
        return json.loads((folder / name).read_text("utf-8"))

    manifest = document("manifest.json")
    names = [name for name in manifest["tables"] if manifest["complete"] or any((folder / name).glob("*.arrow"))]
    tables = {name: read_table(folder, name) for name in names}
    check_rows(tables)
    if manifest["complete"] and manifest["command"] == "sweep":
        check_sweep(tables, document("sweep.json"))
    elif manifest["complete"]:
        check_run(tables, document("result.json"), all_slots=bool(tables.get("slots")))
    return {name: len(rows) for name, rows in tables.items()}


if __name__ == "__main__":
    print(json.dumps({Path(folder).name: check_folder(Path(folder)) for folder in sys.argv[1:]}))
