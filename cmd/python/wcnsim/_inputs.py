"""Python's values as the program takes them: DataFrames as files, and all else as text."""

from __future__ import annotations

import os
import re
import shutil
import tempfile
import weakref
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ._errors import InputError

if TYPE_CHECKING:
    import pyarrow as pa

# The keys of a scenario whose text is a path.
PATH_KEYS = {"users", "eta", "aps", "price_table", "trace"}

# The names that the program takes for these two columns of η, without case or punctuation.
USER_NAMES = {"user", "userid", "id", "username", "name"}
AP_NAMES = {"ap", "apid", "accesspoint", "apname", "hotspot", "place", "location"}


class Scratch:
    """A temporary folder that lasts as long as anything refers to it."""

    def __init__(self) -> None:
        self.path = Path(tempfile.mkdtemp(prefix="wcnsim-"))
        self.remove = weakref.finalize(self, remove_own, self.path, os.getpid())


def remove_own(path: Path, owner: int) -> None:
    if os.getpid() == owner:  # a forked process leaves the folder to its parent
        shutil.rmtree(path, ignore_errors=True)


def is_frame(value: object) -> bool:
    """Tell a table of pandas, polars or pyarrow from other values, without importing any of them."""
    return isinstance(value, Frame) or hasattr(type(value), "columns")


def plain(value: Any, key: str = "") -> Any:
    """Return a value as JSON can hold it, with paths made absolute."""
    if isinstance(value, os.PathLike) or isinstance(value, str) and key.rpartition(".")[2] in PATH_KEYS:
        return os.path.abspath(os.path.expanduser(value))
    if is_frame(value):
        raise InputError(f"{key} cannot be a DataFrame inside another key")
    if hasattr(value, "items"):  # a mapping, or a Series of pandas
        return {str(plain(name)): plain(item, str(name) if name == "trace" else "") for name, item in value.items()}
    if hasattr(value, "tolist"):  # of numpy
        return plain(value.tolist())
    if isinstance(value, Iterable) and not isinstance(value, str):
        return [plain(item) for item in value]
    if value is None or isinstance(value, str | int | float):
        return value
    raise TypeError(f"{key or 'a value'} is a {type(value).__name__}, which a scenario cannot hold")


def folded(name: object) -> str:
    return re.sub(r"[\W_]", "", str(name)).lower()


@dataclass(frozen=True)
class Frame:
    """A copy of a DataFrame, which can say where in the original a row of its file came from."""

    name: str
    table: pa.Table
    rows: Sequence[Hashable]  # the label of each row
    cells: Sequence[Hashable] | None = None  # of a wide table: the column that each row came from

    @staticmethod
    def of(name: str, data: Any) -> Frame:
        import pyarrow as pa

        if isinstance(data, Frame):
            return data
        if hasattr(data, "collect"):  # a LazyFrame of polars
            data = data.collect()
        if hasattr(data, "iloc"):
            rows, indexed = data.index, any(n is not None and n not in data.columns for n in data.index.names)
            data = data.reset_index() if indexed else data
            labels, columns = list(data.columns), [array(data.iloc[:, i]) for i in range(data.shape[1])]
        else:
            table = data.to_arrow() if hasattr(data, "to_arrow") else pa.table(data)
            rows, indexed, labels, columns = range(table.num_rows), False, table.column_names, table.columns
        if name == "eta" and not any(folded(label) in AP_NAMES for label in labels):
            named = [i for i, label in enumerate(labels) if folded(label) in USER_NAMES]
            if named or indexed or not hasattr(data, "iloc") or not numeric(columns[0]):
                at = named[0] if named else 0
                return lengthened(columns.pop(at), labels[:at] + labels[at + 1 :], columns, rows)
            return lengthened(array(rows), labels, columns, rows)
        return Frame(name, pa.Table.from_arrays(columns, [str(label) for label in labels]), rows)

    def write(self, folder: Path) -> Path:
        import pyarrow.csv

        path = folder / f"{self.name}.csv"
        pyarrow.csv.write_csv(self.table, path)
        return path

    def blame(self, line: int, cause: str) -> InputError:
        """Return the error for a cause that the program found on a line of the file, whose header is line 1."""
        if not 0 <= line - 2 < len(self.rows):
            return InputError(cause, self.name)
        row = self.rows[line - 2]
        if self.cells is None:
            column: Hashable = self.column_in(cause, line - 2)
        else:  # a fault of the user, or of his sum, is in no one column
            column = self.cells[line - 2] if cause.startswith("probability ") or "AP" in cause.split() else None
        return InputError(cause, self.name, row.item() if hasattr(row, "item") else row, column)

    def column_in(self, cause: str, row: int) -> str | None:
        """Return the column that a cause begins with, or else one that it names or whose cell it quotes."""
        names = self.table.column_names
        cause = re.sub(r"^at \S+=.*?: ", "", cause)  # a sweep first lists all keys of the point
        if first := [name for name in names if cause.startswith((f"{name} ", f"{name}:"))]:
            return first[0]
        quoted = [name for i, name in enumerate(names) if f'"{self.table[i][row]}"' in cause]
        words = {folded(word) for word in cause.split()}
        named = [name for name in names if folded(name.rpartition(".")[2]) in words]
        candidates = [name for name in named if name in quoted] or quoted or named
        return candidates[0] if len(candidates) == 1 else None


def array(values: Any) -> pa.Array:
    """Convert a column of pandas. One of mixed types becomes text, in which the program finds the bad cell."""
    import pandas as pd
    import pyarrow as pa

    try:
        return pa.array(values, from_pandas=True)
    except (pa.ArrowException, OverflowError):
        return pa.array([None if pd.isna(value) else str(value) for value in values], pa.string())


def numeric(column: pa.Array) -> bool:
    import pyarrow as pa

    return pa.types.is_integer(column.type) or pa.types.is_floating(column.type) or pa.types.is_null(column.type)


def lengthened(users: pa.Array, aps: list[Any], columns: list[pa.Array], rows: Sequence[Hashable]) -> Frame:
    """Turn a wide η, of users by APs, into a row for each cell that is neither 0 nor missing."""
    import numpy as np
    import pandas as pd
    import pyarrow as pa

    if not columns:
        raise InputError("the table has no column for an AP", "eta")
    found, values = [], []
    for ap, column in zip(aps, columns, strict=True):
        cells = column.to_pandas()
        numbers = pd.to_numeric(cells, errors="coerce").to_numpy(float)
        if len(bad := np.flatnonzero(np.isnan(numbers) & cells.notna().to_numpy())):
            cause = f"{cells[bad[0]]!r} is not a probability; a table without the column ap is read as users by APs"
            raise InputError(cause, "eta", plain(rows[bad[0]]), plain(ap))
        found.append(np.flatnonzero(np.nan_to_num(numbers)))
        values.append(numbers[found[-1]])
    row, ap = np.concatenate(found), np.repeat(np.arange(len(aps)), [len(f) for f in found])
    order = np.argsort(row, kind="stable")
    row, ap, labels = row[order], ap[order], pd.Index([plain(label) for label in aps], dtype=object)
    long = {"user": users.take(row), "ap": array(labels).take(ap), "probability": np.concatenate(values)[order]}
    return Frame("eta", pa.table(long), pd.Index(rows)[row], labels[ap])


def frames_of(keywords: Mapping[str, Any]) -> dict[str, Any]:
    """Return the keywords with each DataFrame as a Frame, and all else plain."""
    return {key: Frame.of(key, value) if is_frame(value) else plain(value, key) for key, value in keywords.items()}
