"""Find the program, and run it so that it never outlives the call."""

import errno
import functools
import json
import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from ._errors import InputError, WcnsimError
from ._progress import Progress

# An interrupted program stores its finished work, or cancels its tasks on a cluster. It gets this many seconds.
GRACE = 30


@functools.cache
def program() -> str:
    """Return the path of the program that was installed with this package, unless WCNSIM_PROGRAM names another."""
    if chosen := os.environ.get("WCNSIM_PROGRAM"):
        return chosen
    name, site = "wcnsim.exe" if sys.platform == "win32" else "wcnsim", Path(__file__).parents[1]
    places = [site / "bin" / name]  # after pip install --target
    for record in site.glob("wcnsim-*.dist-info/RECORD"):  # it lists where each file of the wheel went
        paths = (line.rsplit(",", 2)[0].strip('"') for line in record.read_text("utf-8").splitlines())
        places += [site / path for path in paths if Path(path).name == name]
    places.append(Path(sys.executable).with_name(name))  # after pip install --editable
    if found := next((os.path.normpath(place) for place in places if place.is_file()), None) or shutil.which(name):
        return found
    raise WcnsimError("the program wcnsim is missing: install the package again, or set WCNSIM_PROGRAM to its path")


class Flag(NamedTuple):
    switch: bool  # it takes no value
    repeated: bool  # it may be given several times


@functools.cache
def flags(command: str) -> dict[str, Flag]:
    """Return a command's flags by keyword.

    They are read from its help, so a new flag needs no change here.
    """
    done = execute([*command.split(), "--help"])
    if done.status != 0:
        raise WcnsimError(done.error)
    usage = done.output.partition("\nFlags:\n")[2]
    lines = re.findall(r"^ {2,6}(?:-\w, )?--([\w-]+)(.*)", usage, re.MULTILINE)
    return {n.replace("-", "_"): Flag(rest.startswith("  "), "repeat" in rest) for n, rest in lines if n != "help"}


@dataclass
class Outcome:
    """What the program left when it ended."""

    status: int = 0
    output: str = ""
    error_lines: list[str] = field(default_factory=list)

    @property
    def error(self) -> str:
        lines = [line for line in self.error_lines if not line.endswith("--help' for usage.")]
        return "\n".join(lines).removeprefix("wcnsim: ") or f"wcnsim ended with status {self.status}"


def execute(
    arguments: Sequence[str],
    watch: Callable[[Progress], object] = lambda progress: None,
    caution: Callable[[str], object] = lambda message: None,
) -> Outcome:
    """Run the program, and pass on its progress and its warnings as they come.

    It has a process group of its own, so a Ctrl-C reaches it once, from here: a second one would end it before it has
    stored its work. If Python itself is killed, the program ends at its next report, which finds the pipe closed.
    """
    done = Outcome()
    with tempfile.TemporaryFile() as output:
        try:
            process = subprocess.Popen(
                [program(), "--progress=json", *arguments],
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=subprocess.PIPE,
                encoding="utf-8",
                errors="replace",
                start_new_session=True,
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
            )
        except OSError as error:
            if error.errno == errno.E2BIG:
                raise InputError("a keyword's value is too long for a command line: give it as a DataFrame") from None
            raise WcnsimError(f"cannot start {program()}: {error.strerror}") from error
        with process:
            try:
                for line in process.stderr or ():
                    if line.startswith('{"phase":'):
                        report = json.loads(line)
                        watch(Progress(*(report[name] for name in Progress._fields)))
                    elif line.startswith(("warning: ", "note: ")):
                        caution(line.partition(": ")[2].rstrip())
                    elif done.error_lines or line.startswith(("wcnsim: ", "panic: ", "fatal error: ")):
                        done.error_lines.append(line.rstrip())
                done.status = process.wait()
            except BaseException:
                stop(process)
                raise
        output.seek(0)
        done.output = output.read().decode("utf-8", "replace")
    return done


def stop(process: "subprocess.Popen[str]") -> None:
    """Ask the program to end, and kill it if it takes too long or the user interrupts again."""
    try:
        process.send_signal(getattr(signal, "CTRL_BREAK_EVENT", signal.SIGTERM))
        process.communicate(timeout=GRACE)
    except (OSError, subprocess.TimeoutExpired):
        pass
    finally:
        process.kill()
        process.wait()
