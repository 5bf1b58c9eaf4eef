"""The program's errors and warnings, as Python's."""

import re
import sys
import warnings
from collections.abc import Hashable
from pathlib import Path


class WcnsimError(Exception):
    """The work failed."""


class InputError(WcnsimError, ValueError):
    """The input is at fault.

    If the fault is in a DataFrame, `table` is the keyword that it was given as, `row` is the row's label (its position
    from 0 where there is no index), and `column` is the column's name. Each is None where it does not apply.
    """

    def __init__(self, message: str, table: str | None = None, row: Hashable = None, column: Hashable = None) -> None:
        place = [table] if table else []
        place += [f"{what} {name!r}" for what, name in (("row", row), ("column", column)) if name is not None]
        super().__init__(f"{', '.join(place)}: {message}" if place else message)
        self.table, self.row, self.column = table, row, column


class WcnsimWarning(UserWarning):
    """Something that the user should know before trusting a result."""


def warn(message: str) -> None:
    """Issue a warning that points at the caller's line, however deep in the package it arises."""
    frame, level = sys._getframe(), 1
    while frame.f_back and Path(frame.f_code.co_filename).parent == Path(__file__).parent:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, WcnsimWarning, stacklevel=level)


def with_keywords(message: str) -> str:
    """Word the flags that a message names as keywords, so that "--max-replications 30" is "max_replications=30"."""

    def keyword(flag: re.Match[str]) -> str:
        name = flag[1].replace("-", "_")
        return f"{name}=" if flag[2] else f"`{name}`"

    message = re.sub(r'invalid argument (".*") for "--([a-z-]+)" flag', r"--\2 is \1", message)
    message = re.sub(r"(?<!\S)--(set|set-a|set-b|vary) (?=\S+=)", "", message)
    return re.sub(r"(?<![^\s(])--([a-z][a-z-]*)( (?=\d))?", keyword, message)
