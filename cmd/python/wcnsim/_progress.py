"""A progress bar for notebooks and terminals."""

import html
import sys
import time
from datetime import timedelta
from typing import Any, NamedTuple

# Work that is over within this many seconds gets no bar, unless one is asked for.
PATIENCE = 0.5
WIDTH = 30  # characters, which leaves room for the text on a line of 80


class Progress(NamedTuple):
    """How far a phase of the work has come. `total` and `seconds_left` are None while there is no estimate."""

    phase: str
    done: int
    total: int | None
    seconds: float
    seconds_left: float | None

    def __str__(self) -> str:
        share = f" {100 * self.done // self.total}%" if self.total else ""
        left = f", {timedelta(seconds=round(self.seconds_left))} left" if self.seconds_left else ""
        return f"{self.phase}{share} [{timedelta(seconds=round(self.seconds))}{left}]"


def in_notebook() -> bool:
    ipython = sys.modules.get("IPython")
    return hasattr(ipython and ipython.get_ipython(), "kernel")


class Bar:
    """One bar for all phases of a call. In a notebook it is plain HTML, which needs no widgets."""

    def __init__(self, asked: bool | None) -> None:
        self.notebook = in_notebook()
        self.wanted = asked or asked is None and (self.notebook or bool(sys.stderr and sys.stderr.isatty()))
        self.due = time.monotonic() + (0 if asked else PATIENCE)
        self.handle: Any = None
        self.width = 0

    def __call__(self, progress: Progress) -> None:
        if self.wanted and time.monotonic() >= self.due:
            self.show(progress.done / progress.total if progress.total else None, str(progress))

    def show(self, share: float | None, text: str) -> None:
        if self.notebook:
            value = "" if share is None else f' value="{share:.4f}"'
            shown = {"text/html": f"<progress{value}></progress> {html.escape(text)}", "text/plain": text}
            if self.handle is None:
                self.handle = sys.modules["IPython"].display.display(shown, raw=True, display_id=True)
            else:
                self.handle.update(shown, raw=True)
        else:
            line = text if share is None else f"|{'#' * int(WIDTH * share):{WIDTH}}| {text}"
            self.width = max(self.width, len(line))
            print(f"\r{line:{self.width}}", end="", file=sys.stderr, flush=True)

    def close(self, finished: bool, seconds: float) -> None:
        """Leave a notebook's bar at rest, and wipe a terminal's."""
        if self.handle is not None:
            self.show(float(finished), f"{'done' if finished else 'stopped'} after {timedelta(seconds=round(seconds))}")
        elif self.width:
            print(f"\r{'':{self.width}}\r", end="", file=sys.stderr, flush=True)
