"""The points of a sweep, from the ways in which Python writes them."""

from collections.abc import Iterable, Mapping
from numbers import Real
from typing import Any

from ._inputs import is_frame, plain

# The keys of a scenario whose own value is many numbers, so that a list or a Series does not vary them.
LIST_KEYS = {"price_by_hour", "rates", "prices", "eta"}


def is_axis(key: str, value: Any) -> bool:
    """Tell a keyword that lists the values to try, such as price=[1, 2]."""
    if key.rpartition(".")[2] in LIST_KEYS or isinstance(value, Mapping | str) or is_frame(value):
        return False
    return getattr(value, "ndim", hasattr(value, "__len__")) == 1 and all(isinstance(item, Real) for item in value)


def axis_texts(vary: Mapping[str, Any] | Iterable[str], keywords: Mapping[str, Any]) -> list[str]:
    """Return the values of --vary. A hypercube takes an interval for each key, and a grid a list."""
    if not isinstance(vary, Mapping):
        return [vary] if isinstance(vary, str) else list(vary)
    mark = ":" if keywords.get("lhs") else ","
    texts = []
    for key, values in vary.items():
        listed = [values] if isinstance(values, str | Real) else values
        texts.append(f"{key}={mark.join(str(plain(value)) for value in listed)}")
    return texts


def points_table(points: Any) -> Any:
    """Return the points as a DataFrame or a path."""
    if isinstance(points, Mapping):
        raise TypeError("give a dict as vary= for every combination of its values, or as a DataFrame for its rows")
    if isinstance(points, str) or is_frame(points) or not isinstance(points, Iterable):
        return points
    rows = list(points)
    if not all(isinstance(row, Mapping) for row in rows):
        raise TypeError("the points need the names of their keys, as in pandas.DataFrame(points, columns=keys)")
    import pandas as pd

    return pd.DataFrame(rows)
