"""One trial of one method on one benchmark, measured as in Okamoto's §2.6.2."""

from typing import Any

import numpy as np

from reproduce.optimize import minimize
from reproduce.problems.benchmarks import build

TOLERANCE = 1e-4  # ε_E


def solve(
    rng: np.random.Generator,
    replicate: int,
    problem: str,
    dim: int,
    shifts: list[int],
    method: str,
    options: dict[str, Any],
    stops_when_solved: bool = False,
) -> dict[str, float]:
    """The trials take the `shifts`, which are seeds of `benchmark`, in turn."""
    instance = build(problem, dim, rng=shifts[replicate % len(shifts)])
    goal = instance.minimum + TOLERANCE
    result = minimize(
        instance.objective,
        instance.bounds,
        method=method,
        target=goal if stops_when_solved else None,
        rng=rng,
        options=options,
    )
    return {
        "success": int(result.fun <= goal),
        "value": result.fun,
        "error": result.fun - instance.minimum,
        "gradient_calls": result.njev,  # the thesis's AD calls, which give the value too
        "value_calls": result.nfev - result.njev,  # its OF calls
    }
