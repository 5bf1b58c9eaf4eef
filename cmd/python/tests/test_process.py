import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

import wcnsim

ENDLESS = """
import wcnsim
def watch(progress):
    if progress.phase == "simulating" and progress.done:
        print(flush=True)
try:
    wcnsim.run("small", replications=10**7, record="summary", workers=1, out="long", progress=watch)
except KeyboardInterrupt:
    raise SystemExit(7)
"""


def alive(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(") ")[2][0] != "Z"
    except OSError:
        return False


@pytest.mark.skipif(sys.platform != "linux", reason="it finds the program in /proc")
@pytest.mark.parametrize("ending", ["SIGINT", "SIGKILL"])
def test_no_process_is_left_behind(ending):
    script = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)" + ENDLESS
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE, start_new_session=True) as python:
        python.stdout.readline()
        stats = {}
        for stat in Path("/proc").glob("[0-9]*/stat"):
            if alive(stat.parent.name):
                stats[int(stat.parent.name)] = int(stat.read_text().rpartition(") ")[2].split()[1])
        (program,) = (pid for pid, parent in stats.items() if parent == python.pid)
        try:
            os.killpg(python.pid, getattr(signal, ending))  # as a terminal or a notebook server does
            python.wait(60)
            if ending == "SIGINT":
                assert python.returncode == 7 and not alive(program)
                assert not json.loads(Path("long/manifest.json").read_text())["complete"]
                assert list(Path("long/rounds").glob("*.arrow"))
                with pytest.raises(wcnsim.InputError, match="resume=True"):
                    wcnsim.load("long")
            deadline = time.monotonic() + 30
            while alive(program) and time.monotonic() < deadline:
                time.sleep(0.05)
            assert not alive(program)
        finally:
            if alive(program):
                os.kill(program, signal.SIGKILL)


def test_an_error_in_a_watcher_stops_the_work_and_leaves_no_files(scratch):
    def watch(progress):
        if progress.phase == "simulating":
            raise ZeroDivisionError

    with pytest.raises(ZeroDivisionError):
        wcnsim.run("small", replications=10**7, record="summary", progress=watch)
    assert not list(scratch.glob("*/run"))


def test_progress_is_reported_and_quiet_in_a_pipe(capfd):
    seen = []
    wcnsim.sweep("small", price=[1, 2, 3], method="solver", progress=seen.append)
    assert [p for p in seen if p.phase == "sweeping"][-1][1:3] == (3, 3)
    wcnsim.solve("small")
    assert capfd.readouterr() == ("", "")
    wcnsim.sweep("small", price=[1, 2, 3], method="solver", progress=True)
    assert "sweeping 100%" in capfd.readouterr().err
