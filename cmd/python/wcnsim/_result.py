"""What all results share: the fields of the program's JSON, and the tables of its folder."""

from __future__ import annotations

import html
import json
import os
import shutil
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar, Self

from ._call import Call, Watch
from ._errors import InputError, WcnsimError, with_keywords
from ._fields import convert
from ._page import Page

if TYPE_CHECKING:
    import pandas as pd
    import pyarrow as pa

# The newest format_version of a manifest or a document that this package reads.
FORMAT_VERSION = 1

# The fields that a summary shows, where a result has them.
HEADLINE = ["passed", "operator_revenue", "total_payoff", "welfare", "members", "coverage", "winners", "losers"]
HEADLINE += ["switched", "design", "size", "method", "model", "converged", "slots", "rounds", "replications", "seed"]
SHOWN_ROWS = 10  # as many as pandas shows of a long frame


def read_json(path: Path) -> dict[str, Any]:
    try:
        with path.open(encoding="utf-8") as file:
            text = file.readline()
            # A sweep's points, which may be a million, follow its first line. Its table has them too.
            text = text.rstrip() + "]}" if text.endswith(',"points":[\n') else text + file.read()
        document: dict[str, Any] = json.loads(text)
        version = document.get("format_version", 1)
    except (OSError, ValueError, AttributeError) as error:
        raise InputError(f"{path} is missing or damaged: {error}") from None
    if version > FORMAT_VERSION:
        raise InputError(f"{path} has format version {version}: it needs a newer wcnsim")
    return document


def read_manifest(folder: Path) -> dict[str, Any]:
    if not (folder / "manifest.json").is_file() or "command" not in (manifest := read_json(folder / "manifest.json")):
        raise InputError(f"{folder} is not a folder that wcnsim wrote: it has no manifest.json of one")
    return manifest


def is_complete(folder: Path) -> bool:
    return (folder / "manifest.json").is_file() and bool(read_manifest(folder).get("complete"))


class Result:
    """The result of a command. Money and payoffs are per slot.

    Each field of the command's JSON is an attribute, and a list of objects, such as `users`, is a pandas DataFrame.
    `document` is the JSON itself, and `folder` is where the tables are.
    """

    _command: ClassVar[str] = ""
    _is_scenario: ClassVar[bool] = False  # its folder holds a scenario, so it can be given wherever one can
    _shown: ClassVar[str] = "users"  # the DataFrame whose first rows a summary shows
    _columns: ClassVar[Sequence[str]] = ()  # of that DataFrame; by default all that hold single values

    def __init__(self, document: dict[str, Any], folder: Path) -> None:
        self.document, self.folder, self.manifest = document, folder, read_manifest(folder)
        ids = (self.manifest.get("scenario") or {}).get("ids") or {}
        self._integers = {kind for kind in ids if ids[kind] == "integer"}
        self._cautions: list[str] = []
        self._inputs: Path | None = None  # where its scenario's tables are, which a view plays again
        self._keeps: list[object] = []  # the temporary folders that it needs

    @classmethod
    def load(cls, folder: str | os.PathLike[str]) -> Self:
        """Reopen the result that a folder holds."""
        path = Path(folder).expanduser().absolute()
        manifest = read_manifest(path)
        if cls._command not in ("", manifest["command"]):
            raise InputError(f"{path} holds the result of {manifest['command']}, not of {cls._command}")
        if not manifest.get("complete"):
            raise InputError(f"{path} is incomplete: repeat the call that wrote it, with resume=True or force=True")
        document: dict[str, Any] = {}
        # A validation has the document of its run too, to which its own adds.
        for name in sorted(manifest.get("files") or [], key=lambda name: name != "result.json"):
            if name.endswith(".json") and "/" not in name:
                document |= read_json(path / name)
        return cls(document, path)

    def __getattr__(self, name: str) -> Any:
        document = vars(self).get("document", {})
        if name not in document:
            raise AttributeError(f"this {type(self).__name__} has no {name!r}; its fields are {', '.join(document)}")
        vars(self)[name] = value = convert(name, document[name], self._integers)
        return value

    def __dir__(self) -> list[str]:
        return sorted({*super().__dir__(), *self.document})

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_keeps": []}

    @property
    def notes(self) -> list[str]:
        """What to know before trusting the numbers, including the warnings of the call."""
        notes = [with_keywords(note) for key in ("notes", "warnings") for note in self.document.get(key) or []]
        if len(self.document.get("equilibria") or []) > 1 and not any("equilibria" in note for note in notes):
            notes.append("There are several equilibria, and these are the values of one. See `equilibria`.")
        if traced := self.document.get("traced"):
            counted = "total_payoff and members count the owners of APs whom the import invented."
            notes.append(f"{counted} The payoff of the traced users is {traced['total_payoff']:.6g}.")
        if self.document.get("converged") is False:
            notes.append("The solver found no equilibrium, so these are the values where it stopped.")
        if unsure := self.document.get("unsure"):
            notes.append(f"The refined model is unsure of {' and '.join(unsure)}, which may be over 1% off.")
        return list(dict.fromkeys(notes + self._cautions))

    @property
    def tables(self) -> list[str]:
        """The names that `table` takes."""
        return list(self.manifest.get("tables") or [])

    def table(self, name: str) -> pa.Table:
        """Read one of the folder's tables. `to_pandas()` and `polars.from_arrow` convert it."""
        import pyarrow as pa

        if name not in self.tables:
            raise InputError(f"there is no table {name!r}; this result has {', '.join(self.tables) or 'none'}")
        parts = []
        for path in sorted((self._stored() / name).glob("*.arrow")):
            with pa.OSFile(str(path)) as file:  # not mapped, so the table outlives a temporary folder
                parts.append(pa.ipc.open_file(file).read_all())
        if not parts:
            raise InputError(f"{self.folder} has lost its table {name}")
        return pa.concat_tables(parts)

    def report(self, progress: Watch = None) -> Page:
        """Return the page of "wcnsim report", with all its figures."""
        call = Call("report", {})
        call.arguments, out = [str(self._stored())], call.folder(None)
        call.run(progress)
        return Page((out / "report.html").read_text("utf-8"))

    def view(self, progress: Watch = None, **flags: Any) -> Page:
        """Return the page of "wcnsim view", a map on which a run, a trace or a tariff plays. See `wcnsim.view`."""
        from ._commands import view  # which imports this module

        return view(self, progress=progress, **flags)

    def save(self, folder: str | os.PathLike[str]) -> Path:
        """Copy the result into a new folder, from which `wcnsim.load` reopens it."""
        return Path(shutil.copytree(self._stored(), Path(folder).expanduser()))

    def _stored(self) -> Path:
        """Return the folder, unless other work has taken its place since."""
        if not self.folder.is_dir():
            raise WcnsimError("the result's folder is gone: give out= to keep it beyond the process that made it")
        now = read_manifest(self.folder)
        if any(now.get(key) != self.manifest.get(key) for key in ("command", "scenario", "settings", "inputs")):
            raise WcnsimError(f"{self.folder} has been replaced by other work; wcnsim.load opens that")
        return self.folder

    def _headline(self) -> Iterator[tuple[str, str]]:
        for name in HEADLINE:
            value, error = self.document.get(name), self.document.get(f"{name}_se")
            if isinstance(value, dict):  # a change from one side to the other
                low, high = value.get("low"), value.get("high")
                interval = f", 95% interval {low:+.3g} to {high:+.3g}" if low != high else ""
                yield name, f"{value['a']:.6g} to {value['b']:.6g} ({value['difference']:+.4g}{interval})"
            elif isinstance(value, float):
                yield name, f"{value:.6g}" + (f" ± {1.96 * error:.2g} (95%)" if error else "")
            elif value is not None:
                yield name, str(value)

    def _summary(self) -> tuple[str, list[tuple[str, str]], pd.DataFrame | None]:
        """Return a title, the headline, and a DataFrame to show."""
        frame = getattr(self, self._shown, None)
        if frame is None or not hasattr(frame, "iloc"):
            frame = None
        else:
            single = [n for n in frame if not any(isinstance(cell, dict | list) for cell in frame[n].head(SHOWN_ROWS))]
            frame = frame[[name for name in self._columns or single if name in frame]]
        return f"{type(self).__name__}, with money and payoffs per slot", list(self._headline()), frame

    def __repr__(self) -> str:
        title, headline, frame = self._summary()
        width = max((len(name) for name, _ in headline), default=0)
        lines = [title, *(f"  {name:{width}}  {text}" for name, text in headline), *self.notes]
        if frame is not None:
            lines += ["", f"{self._shown}:", frame.to_string(max_rows=SHOWN_ROWS, max_cols=8, index=False)]
        return "\n".join(lines)

    def _repr_html_(self) -> str:
        title, headline, frame = self._summary()
        left = 'style="text-align:left"'
        rows = "".join(
            f"<tr><th {left}>{html.escape(n)}</th><td {left}>{html.escape(t)}</td></tr>" for n, t in headline
        )
        parts = [f"<p><b>{title}</b></p><table>{rows}</table>", *(f"<p>{html.escape(n)}</p>" for n in self.notes)]
        if frame is not None:
            parts += [f"<p><b>{self._shown}</b></p>", frame.to_html(max_rows=SHOWN_ROWS, max_cols=12, index=False)]
        return f"<div>{''.join(parts)}</div>"
