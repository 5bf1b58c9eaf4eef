"""The program's JSON as attributes and DataFrames."""

from __future__ import annotations

from collections.abc import Container, Mapping
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd

# The fields of a user that hold a value for each plan.
BY_PLAN = {"plan_probability", "plan_payoff", "plan_share"}

# What the id of each list's entries names. JSON has all ids as text, even where the tables have integers.
ID_KINDS = {"users": "user", "subscribers": "user", "switchers": "user", "aps": "ap"}


class Fields(dict[str, Any]):
    """A JSON object, whose fields are attributes too."""

    def __init__(self, fields: Mapping[str, Any], integers: Container[str] = ()) -> None:
        super().__init__(fields)
        self._integers = integers

    def __getattr__(self, name: str) -> Any:
        if name not in self:
            raise AttributeError(f"there is no field {name!r}; the fields are {', '.join(self)}")
        return convert(name, self[name], self._integers)


def convert(name: str, value: Any, integers: Container[str]) -> Any:
    """Return an object as Fields, and a list of objects as a DataFrame.

    `integers` holds "user" if the ids of users are to be integers, and "ap" if those of APs are.
    """
    if isinstance(value, dict):
        return Fields(value, integers)
    if not (isinstance(value, list) and value):
        return value
    if not isinstance(value[0], dict):
        return [int(text) for text in value] if ID_KINDS.get(name) in integers else value
    frame = frame_of(value)
    for column, kind in (("id", ID_KINDS.get(name)), ("owner", "user")):
        if kind in integers and column in frame:
            frame[column] = as_integers([row.get(column) for row in value])
    return frame


def frame_of(rows: list[dict[str, Any]]) -> pd.DataFrame:
    import pandas as pd

    frame = pd.DataFrame(rows)
    for name in frame.select_dtypes(exclude="number"):
        cells = frame[name].dropna()
        if cells.empty and name != "owner":  # such as a standard error of one sample
            frame[name] = frame[name].astype(float)
        elif len(cells) and isinstance(cells.iloc[0], bool):  # the JSON leaves out a mark that is false
            frame[name] = frame[name].eq(True)
        elif len(cells) and name in BY_PLAN:  # plan_probability gives out_probability and so on, as in the tables
            plans = pd.DataFrame(list(cells), index=cells.index)
            plans = plans.add_prefix("payoff_") if name == "plan_payoff" else plans.add_suffix(name[len("plan") :])
            frame = frame.join(plans[[column for column in plans if column not in frame]].astype(float))
    return frame


def as_integers(ids: list[str | None]) -> Any:
    """Return ids as integers that may be missing, without the floats that would round a long one."""
    import numpy as np
    import pandas as pd

    numbers, missing = [int(text or 0) for text in ids], np.array([text is None for text in ids])
    values = np.array(numbers, np.uint64 if max(numbers) >= 2**63 else np.int64)
    return pd.arrays.IntegerArray(values, missing) if missing.any() else values
