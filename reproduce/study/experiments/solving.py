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
    result = minimize(
        instance.objective,
        instance.bounds,
        method=method,
        target=instance.minimum + TOLERANCE if stops_when_solved else None,
        rng=rng,
        options=options,
    )
    return measurements(result.fun, instance.minimum, result.nfev, result.njev)


def measurements(value: float, minimum: float, nfev: int, njev: int) -> dict[str, float]:
    return {
        "success": int(value <= minimum + TOLERANCE),
        "value": value,
        "error": value - minimum,
        "gradient_calls": njev,  # the thesis's AD calls, which give the value too
        "value_calls": nfev - njev,  # its OF calls
    }
