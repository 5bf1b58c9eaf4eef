"""Compare package dycors with pySOT's DYCORS at equal budgets, and print a Markdown table.

Needs Go and `pip install pySOT six`. Takes a few minutes, nearly all of them pySOT's.
"""

import argparse
import json
import os
import statistics
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Any

# One thread each, so that CPU time measures work and not waiting threads.
for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "GOMAXPROCS"):
    os.environ[variable] = "1"

PROBLEMS = ("ackley", "rastrigin", "levy")
CASES = ("2,60,30", "10,200,20", "30,300,5")


def make_problem(name: str, dimensions: int) -> Any:
    """Return pySOT's test problem."""
    import numpy as np
    from pySOT import optimization_problems as problems

    problem = getattr(problems, name.capitalize())(dim=dimensions)
    if name == "levy":  # pySOT's sum leaves out the first coordinate
        partial = problem.eval

        def levy(x: Any) -> float:
            w = 1 + (x[0] - 1) / 4
            return float(partial(x) + (w - 1) ** 2 * (1 + 10 * np.sin(np.pi * w + 1) ** 2))

        problem.eval = levy
    return problem


def run_pysot(problem: Any, evaluations: int, seeds: int) -> tuple[list[float], float]:
    """Return the best value of each search, and the CPU seconds of them all."""
    import numpy as np
    from poap.controller import SerialController
    from pySOT import experimental_design, strategy, surrogate

    values = []
    start = time.process_time()
    for seed in range(seeds):
        np.random.seed(seed)
        controller = SerialController(problem.eval)
        controller.strategy = strategy.DYCORSStrategy(
            max_evals=evaluations,
            opt_prob=problem,
            exp_design=experimental_design.SymmetricLatinHypercube(problem.dim, 2 * (problem.dim + 1)),
            surrogate=surrogate.RBFInterpolant(problem.dim, problem.lb, problem.ub),
            asynchronous=False,
            batch_size=1,
            num_cand=min(100 * problem.dim, 5000),
        )
        values.append(float(controller.run().value))
    return values, time.process_time() - start


def run_ours(driver: Path, name: str, problem: Any, evaluations: int, seeds: int) -> tuple[list[float], float]:
    """Do the same with the Go driver, and check its values against pySOT's function."""
    import numpy as np

    flags = {"problem": name, "dimensions": problem.dim, "evaluations": evaluations, "seeds": seeds}
    before = os.times()
    output = subprocess.check_output([str(driver), *(f"-{key}={value}" for key, value in flags.items())])
    after = os.times()
    results = [json.loads(line) for line in output.splitlines()]
    for result in results:
        if result["Evaluations"] != evaluations or abs(problem.eval(np.array(result["X"])) - result["F"]) > 1e-9:
            raise SystemExit(f"{name}: the two programs differ in budget or function: {result}")
    seconds = after.children_user + after.children_system - before.children_user - before.children_system
    return [result["F"] for result in results], seconds


def main() -> None:
    from scipy.stats import mannwhitneyu

    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", default=CASES, metavar="DIMENSIONS,EVALUATIONS,SEEDS")
    parser.add_argument("--problems", nargs="+", default=PROBLEMS, choices=PROBLEMS)
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        driver = Path(folder) / "compare"
        subprocess.check_call(["go", "build", "-o", str(driver), "."], cwd=Path(__file__).parent)
        print("| Function | d | Budget | Seeds | Median, ours | Median, pySOT | p | CPU s, ours | CPU s, pySOT |")
        print("|---" * 9 + "|")
        for case in args.cases:
            dimensions, evaluations, seeds = map(int, case.split(","))
            for name in args.problems:
                problem = make_problem(name, dimensions)
                ours, our_time = run_ours(driver, name, problem, evaluations, seeds)
                theirs, their_time = run_pysot(problem, evaluations, seeds)
                print(
                    f"| {name.capitalize()} | {dimensions} | {evaluations} | {seeds}"
                    f" | {statistics.median(ours):.3g} | {statistics.median(theirs):.3g}"
                    f" | {mannwhitneyu(ours, theirs).pvalue:.2f} | {our_time / seeds:.2g} | {their_time / seeds:.2g} |",
                    flush=True,
                )


if __name__ == "__main__":
    main()
