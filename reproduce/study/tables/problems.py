"""The table of the benchmark problems."""

import numpy as np

from reproduce.analysis.gradients import gradient_error
from reproduce.problems import BENCHMARKS, benchmark
from reproduce.problems.problem import Problem
from reproduce.study.tables.table import Table


def benchmarks() -> Table:
    problems = (benchmark(name, 100, rng=0) for name in BENCHMARKS)
    return Table(
        [
            {
                "Problem": number,
                "Name": problem.name,
                "Box": "{:.4g} to {:.4g}".format(*problem.bounds[0]),
                "Minimum at N = 100": f"{problem.minimum:.3f}",
                "Gradient against finite differences": _gradient_check(problem),
            }
            for number, problem in enumerate(problems, 1)
        ]
    )


def _gradient_check(problem: Problem) -> str:
    x = problem.argmin + 0.03 * np.cos(np.arange(problem.argmin.size))
    error = gradient_error(problem.objective, problem.objective.gradient(x), x)
    return "within 1e-5" if error < 1e-5 else f"off by {error:.1e}"
