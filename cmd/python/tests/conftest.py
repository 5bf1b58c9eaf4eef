import json
import subprocess
import tempfile

import matplotlib
import pandas as pd
import pytest

import wcnsim

matplotlib.use("Agg")


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    """Work in an empty folder, and return the one that takes all temporary files."""
    for name in ("work", "scratch"):
        (tmp_path / name).mkdir()
    monkeypatch.chdir(tmp_path / "work")
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "scratch"))
    return tmp_path / "scratch"


@pytest.fixture
def printed():
    """The JSON of a command line, which is what the package must agree with."""
    return lambda line: json.loads(subprocess.check_output([wcnsim.program(), *line.split(), "--json"]))


@pytest.fixture
def users():
    """The users of the example small, with s1, s2 and a1 as 11, 7 and 30."""
    return pd.DataFrame({"id": [11, 7, 30], "kind": ["subscriber", "subscriber", "alien"], "rho": 1.0})


@pytest.fixture
def wide():
    return pd.DataFrame({11: [0.5, 1 / 3, 1 / 3], 7: [0.25, 1 / 3, 1 / 3]}, index=[11, 7, 30])


@pytest.fixture
def eta(wide):
    return wide.rename_axis(index="user", columns="ap").stack().rename("probability").reset_index()
