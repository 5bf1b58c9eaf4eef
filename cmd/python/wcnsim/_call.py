"""One call of the program: from keywords to its arguments, and from its messages to Python's."""

from __future__ import annotations

import json
import os
import re
import time
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any, TypeAlias

from ._errors import InputError, WcnsimError, warn, with_keywords
from ._inputs import Frame, Scratch, is_frame, plain
from ._program import Outcome, execute, flags
from ._progress import Bar, Progress

Watch: TypeAlias = bool | Callable[[Progress], object] | None

BAD_INPUT = 2  # the program's exit status


def place_in_scenario(found: re.Match[str]) -> str:
    """Name the key on a line of a scenario that was given as a dict, as in subscribers[0].rho."""

    def lines(value: Any, place: str) -> Iterator[str]:
        yield place  # it was written with a line for each value, and one for each closing bracket
        if isinstance(value, dict | list) and value:
            for key, item in value.items() if isinstance(value, dict) else enumerate(value):
                yield from lines(item, f"{place}[{key}]" if isinstance(key, int) else f"{place}.{key}")
            yield place

    path = Path(found[0].removesuffix(f":{found[1]}"))
    try:
        return list(lines(json.loads(path.read_text("utf-8")), "scenario"))[int(found[1] or 1) - 1]
    except (OSError, ValueError, IndexError):  # it is a file that the program wrote
        return "scenario"


class Call:
    """Gathers the arguments of a command, and runs it."""

    def __init__(self, command: str, keywords: Mapping[str, Any]) -> None:
        """Keep the keywords that are flags of the command. The others are left in `keys`, for its scenario."""
        self.command, self.flags, self.scratch = command, flags(command), Scratch()
        self.arguments: list[str] = []
        self.options: list[str] = []
        self.frames: dict[str, Frame] = {}  # by the path of their files
        self.keys: dict[str, Any] = {}
        self.cautions: list[str] = []
        for key, value in keywords.items():
            # A word for a switch is for the key of that name, as in analytic="movement".
            if key not in self.flags or self.flags[key].switch and isinstance(value, str):
                self.keys[key] = value
            else:
                self.option(key, value)

    def option(self, key: str, value: Any) -> None:
        if value is None:
            return
        if is_frame(value):
            value = self.file(key, value)
        value = os.path.expanduser(value) if isinstance(value, os.PathLike) else plain(value)
        if isinstance(value, dict):  # as for --set
            items = [f"{name}={item}" for name, item in value.items()]
        else:
            items = [str(item) for item in value] if isinstance(value, list) else [str(value)]
        for text in items if self.flags[key].repeated else [",".join(items)]:
            self.options.append(f"--{key.replace('_', '-')}={text}")

    def file(self, name: str, data: Any) -> str:
        frame = Frame.of(name, data)
        path = str(frame.write(self.scratch.path))
        self.frames[path] = frame
        return path

    def run(self, progress: Watch, has_result: Callable[[Outcome], bool] = lambda done: False) -> Outcome:
        """Run the command. A check that fails, such as a validation, is a warning if it leaves a result."""
        bar, began, finished = Bar(False if callable(progress) else progress), time.monotonic(), False
        try:
            arguments = [*self.command.split(), *self.options, "--", *self.arguments]
            done = execute(arguments, progress if callable(progress) else bar, self.caution)
            finished = done.status == 0 or done.status == 1 and has_result(done)
        finally:
            bar.close(finished, time.monotonic() - began)
        if done.status == BAD_INPUT:
            raise self.refusal(done.error)
        if not finished:
            raise WcnsimError(self.reworded(done.error))
        if done.status != 0:
            self.caution(done.error)
        return done

    def caution(self, message: str) -> None:
        self.cautions.append(self.reworded(message))
        warn(self.cautions[-1])

    def refusal(self, message: str) -> InputError:
        for path, frame in self.frames.items():
            if found := re.search(rf"{re.escape(path)}: (.*)", message, re.DOTALL):
                return frame.blame(self.reworded(found[1]))
        return InputError(self.reworded(message))

    def reworded(self, message: str) -> str:
        """Name DataFrames and keywords, in place of the temporary files and flags that the user never saw."""
        for path, frame in self.frames.items():
            message = message.replace(path, frame.name)
        message = re.sub(r"\S*wcnsim-\w{8}[/\\]scenario\.yaml(?::(\d+))?", place_in_scenario, message)
        return with_keywords(message)

    def folder(self, out: str | os.PathLike[str] | None) -> Path:
        """Have the command write to `out`, or to a temporary folder."""
        if out == "":
            raise InputError("out is empty, and not the name of a folder")
        folder = self.scratch.path / self.command.split()[-1] if out is None else Path(out).expanduser().absolute()
        self.option("out", folder)
        return folder
