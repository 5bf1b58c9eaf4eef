"""Simulate, solve and price community Wi-Fi networks.

    import wcnsim

    wcnsim.solve("small", price=2).operator_revenue
    run = wcnsim.run("five", slots=1000, rounds=50)
    run.users                 # a pandas DataFrame
    run.table("user_rounds")  # a pyarrow Table

Each function runs one command of the program wcnsim, which holds the whole model. A keyword is a flag
of that command (max_replications for --max-replications) or else a key of the scenario.
"""

from ._commands import compare_trace, diff, import_trace, load, price, run, solve, sweep, validate, view
from ._errors import InputError, WcnsimError, WcnsimWarning
from ._page import Page
from ._program import program
from ._progress import Progress
from ._result import Result
from ._results import Comparison, Diff, Pricing, Run, Solution, Sweep, Trace, Validation
from ._scenario import Scenario

__all__ = [
    "Comparison",
    "Diff",
    "InputError",
    "Page",
    "Pricing",
    "Progress",
    "Result",
    "Run",
    "Scenario",
    "Solution",
    "Sweep",
    "Trace",
    "Validation",
    "WcnsimError",
    "WcnsimWarning",
    "compare_trace",
    "diff",
    "import_trace",
    "load",
    "price",
    "program",
    "run",
    "solve",
    "sweep",
    "validate",
    "view",
]

__version__: str


def __getattr__(name: str) -> str:
    if name != "__version__":
        raise AttributeError(f"module 'wcnsim' has no attribute {name!r}")
    from importlib.metadata import version

    return version("wcnsim")
