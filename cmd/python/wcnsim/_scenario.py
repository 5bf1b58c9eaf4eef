"""A network and how long to simulate it, given in Python."""

from __future__ import annotations

import functools
import json
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any, TypeAlias

from ._call import Watch
from ._errors import InputError
from ._inputs import Frame, Scratch, frames_of
from ._page import Page
from ._result import Result

ScenarioLike: TypeAlias = "str | os.PathLike[str] | Mapping[str, Any] | Scenario | Result"

# The program finds a scenario in a folder by this name. JSON is YAML too.
FILE_NAME = "scenario.yaml"


class Scenario:
    """A network, given by the keys of a scenario file.

        Scenario(users=users, eta=eta, price=1)     # from DataFrames of pandas or polars
        Scenario("small", price=2)                  # a built-in example or a file, with a key replaced
        Scenario("small", **{"channel.tau": 0.1})   # dots lead into a key

    The base may also be a dict, another Scenario, an imported Trace, or a Pricing, which stands for its best tariff.
    Any key that names a table takes a DataFrame with that table's columns, and `eta` may be wide: users by APs.
    Paths are relative to the working folder. The program checks a scenario when it is used.
    """

    def __init__(self, base: ScenarioLike | None = None, /, **keys: Any) -> None:
        self._source: str | None = None  # a name or a path; None where the keys are all there is
        self._result: Result | None = None  # keeps its temporary folder in being
        self._keys: dict[str, Any] = {}
        if isinstance(base, Scenario):
            self._source, self._result, self._keys = base._source, base._result, dict(base._keys)
        elif isinstance(base, Result):
            self._source, self._result = str(base._stored()), base
        elif isinstance(base, Mapping):
            self._keys = frames_of(base)
        elif isinstance(base, str | os.PathLike):
            path = os.path.expanduser(base)
            is_name = isinstance(base, str) and not os.path.isfile(path) and not os.path.dirname(path)
            is_name = is_name and not any(os.path.exists(Path(path, name)) for name in (FILE_NAME, "manifest.json"))
            self._source = path if is_name else os.path.abspath(path)
        elif base is not None:
            raise TypeError(f"a scenario is a name, a path, a dict or a Scenario, not a {type(base).__name__}")
        for key, value in frames_of(keys).items():
            # A key replaces what was said of it and of its parts before, and is applied after the rest.
            self._keys = {old: v for old, v in self._keys.items() if old != key and not old.startswith(f"{key}.")}
            self._keys[key] = value

    def replace(self, **keys: Any) -> Scenario:
        """Return a copy with these keys replaced. None restores a key's default."""
        return Scenario(self, **keys)

    def view(self, progress: Watch = None, **keywords: Any) -> Page:
        """Simulate the scenario, and return a map on which it plays. See `wcnsim.view`."""
        from ._commands import view  # which imports this module

        return view(self, progress=progress, **keywords)

    def save(self, folder: str | os.PathLike[str]) -> Path:
        """Write a scenario that was built in Python into a new folder, for the command line or a cluster."""
        if self._source is not None or any("." in key for key in self._keys):
            raise InputError("only a scenario of whole keys can be saved, not one that changes a file or an example")
        Path(folder).mkdir(parents=True)
        return Path(self._write(Path(folder))[0])

    def _write(self, folder: Path) -> tuple[str, list[str], dict[str, Frame]]:
        """Write what the program needs. Return its argument, the overrides, and the DataFrames by their paths."""
        document, overrides, frames = {}, [], {}
        for key, value in self._keys.items():
            whole = self._source is None and "." not in key
            if isinstance(value, Frame):
                path = value.write(folder)
                frames[str(path)] = value
                value = path.name if whole else str(path)  # a name is the same in every session, so work can be resumed
            if whole:
                document[key] = value
            else:
                overrides.append(f"{key}={json.dumps(value, ensure_ascii=False)}")
        if self._source is not None:
            return self._source, overrides, frames
        if "ids" not in document and (types := listed_id_types(document)):
            document["ids"] = types
        (folder / FILE_NAME).write_text(json.dumps(document, ensure_ascii=False, indent=1), "utf-8")
        return str(folder / FILE_NAME), overrides, frames

    @functools.cached_property
    def _written(self) -> tuple[str, list[str], dict[str, Frame]]:
        """The scenario as the program takes it. It is written once, however often it is used."""
        self._scratch = Scratch()
        return self._write(self._scratch.path)

    def _folder(self) -> Path | None:
        """Return the folder to which the paths of its tables are relative, unless it is a built-in example."""
        path = Path(self._written[0])
        return None if not path.is_absolute() else path if path.is_dir() else path.parent

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name not in ("_written", "_scratch")}

    def __repr__(self) -> str:
        def brief(value: Any) -> str:
            text = f"<{value.table.num_rows:,} rows>" if isinstance(value, Frame) else repr(value)
            return text if len(text) <= 60 else text[:57] + "..."

        parts = [repr(self._source)] if self._source else []
        return f"Scenario({', '.join(parts + [f'{key}={brief(value)}' for key, value in self._keys.items()])})"


def listed_id_types(document: Mapping[str, Any]) -> dict[str, str]:
    """Return the key `ids` for users and APs that are listed with integer ids, which a scenario file takes as text."""

    def listed(key: str) -> list[dict[str, Any]]:
        entries = document.get(key)
        return [entry for entry in entries if isinstance(entry, dict)] if isinstance(entries, list) else []

    ids = {
        "user": [user.get("id") for user in listed("subscribers") + listed("aliens")],
        "ap": [user.get("ap", user.get("id")) for user in listed("subscribers")]
        + [ap.get("id") for ap in listed("aps")],
    }
    if document.get("cohorts") or document.get("users"):  # their ids are not in sight here
        return {}
    if isinstance(document.get("aps"), str):  # nor are those of a table
        del ids["ap"]
    return {kind: "integer" for kind, all_ in ids.items() if all_ and all(type(one) is int for one in all_)}
