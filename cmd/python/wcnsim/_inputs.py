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

# The program knows the unnamed index of a DataFrame by this name, which pyarrow gives it.
INDEX = "__index_level_0__"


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
    """A copy of a DataFrame, which can say where in the original a cell of its file came from."""

    name: str
    table: pa.Table
    rows: Sequence[Hashable]  # the label of each row
    labels: Sequence[Hashable]  # and of each column, which a file can hold only as text

    @staticmethod
    def of(name: str, data: Any) -> Frame:
        import pyarrow as pa

        if isinstance(data, Frame):
            return data
        if hasattr(data, "collect"):  # a LazyFrame of polars
            data = data.collect()
        if not hasattr(data, "iloc"):
            table = data.to_arrow() if hasattr(data, "to_arrow") else pa.table(data)
            return Frame(name, table, range(table.num_rows), table.column_names)
        rows = data.index
        if any(level is not None and level not in data.columns for level in rows.names):
            data = data.reset_index()
        labels, columns = list(data.columns), [array(data.iloc[:, i]) for i in range(data.shape[1])]
        if name == "eta" and rows.nlevels == 1:  # a wide one may have its users there
            labels, columns = [*labels, INDEX], [*columns, array(rows)]
        return Frame(name, pa.Table.from_arrays(columns, [str(label) for label in labels]), rows, labels)

    def write(self, folder: Path) -> Path:
        import pyarrow as pa

        path = folder / f"{self.name}.arrow"
        with pa.ipc.new_file(str(path), self.table.schema) as file:
            file.write_table(self.table)
        return path

    def blame(self, message: str) -> InputError:
        """Return the error for what the program says of the file, in which it counts the rows from 1."""
        found = re.fullmatch(r'(?:row (\d+): )?(?:column "(.*?)": )?(.*)', message, re.DOTALL)
        assert found  # each part is optional
        position, column = int(found[1] or 0) - 1, found[2]
        cause = re.sub(r"(?<=first given on row )\d+", lambda n: repr(self.row_at(int(n[0]) - 1)), found[3])
        if column is None and position >= 0:
            column = self.column_in(cause, position)
        label = dict(zip(self.table.column_names, self.labels, strict=True)).get(column, column)
        return InputError(cause, self.name, self.row_at(position), None if label == INDEX else label)

    def row_at(self, position: int) -> Hashable:
        row = self.rows[position] if 0 <= position < len(self.rows) else None
        return row.item() if row is not None and hasattr(row, "item") else row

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


def frames_of(keywords: Mapping[str, Any]) -> dict[str, Any]:
    """Return the keywords with each DataFrame as a Frame, and all else plain."""
    return {key: Frame.of(key, value) if is_frame(value) else plain(value, key) for key, value in keywords.items()}
