"""The local searches that end a run."""

from collections.abc import Iterable
from contextlib import suppress
from typing import Literal

import numpy as np
from scipy import optimize, sparse

from reproduce.optimize.armijo import descend
from reproduce.optimize.evaluation.evaluator import Evaluator, evaluate
from reproduce.optimize.native.arrays import Floats
from reproduce.optimize.region import is_feasible, rescale_sums

Polish = Literal["armijo", "boundary", "armijo+boundary", "quasi-newton", "none"]

_QUASI_NEWTON_ITERATIONS = 1000


class _RunStopped(Exception):
    """Carries the evaluator's order to stop out through scipy."""


def finish(evaluator: Evaluator, polish: Polish, starts: Iterable[Floats], step: float) -> None:
    """Polish the best point. Armijo's descent also sets out from `starts`, as in Okamoto C.6."""
    if polish == "quasi-newton":
        quasi_newton(evaluator)
    elif "armijo" in polish:
        for start in (evaluator.best_x.copy(), *starts):
            descend(evaluator, start, step)
    # Ours: a descent that wraps cannot come to rest on a bound.
    best, box = evaluator.best_x, evaluator.region.box
    on_boundary = ((best == box.lower) != (best == box.upper)).any()
    if "boundary" in polish and on_boundary:
        descend(evaluator, best, step, wraps=False)


def step_integers(evaluator: Evaluator) -> bool:
    """Move single integers of the best point by one while that helps. Returns whether it did."""
    region, start_value = evaluator.region, evaluator.best_value[0]
    value, unused = np.empty(1), np.empty((1, region.lower.size))
    for i in region.integers:
        for change in (-1.0, 1.0):
            while region.lower[i] <= evaluator.best_x[i] + change <= region.upper[i]:
                x, best = evaluator.best_x[None].copy(), evaluator.best_value[0]
                x[0, i] += change
                if not is_feasible(region, x[0]):
                    break
                if not evaluate(evaluator, x, value, unused, False):
                    return False
                if value[0] >= best:
                    break
    return evaluator.best_value[0] < start_value


def quasi_newton(evaluator: Evaluator) -> None:
    """Polish the best point with L-BFGS-B, or with SLSQP under sums. Integers stay as they are."""
    region, start = evaluator.region, evaluator.best_x.copy()
    width = region.upper - region.lower
    width[region.integers] = 0.0
    free = np.flatnonzero(width)
    if free.size == 0:
        return
    x, value, gradient = start[None].copy(), np.empty(1), np.empty((1, start.size))
    start_value = evaluator.best_value[0]

    # The solvers' tolerances are absolute, so they get a problem without units: moves in widths of
    # the box, and a fall in value whose first slope is 1.
    def fall_and_slope(move: Floats) -> tuple[float, Floats]:
        x[0, free] = start[free] + move * width[free]
        x.clip(region.lower, region.upper, out=x)
        rescale_sums(region, x[0])
        if not evaluate(evaluator, x, value, gradient, True):
            raise _RunStopped
        return value[0] - start_value, gradient[0, free] * width[free]

    with suppress(_RunStopped):
        origin = np.zeros(free.size)
        unit = np.abs(fall_and_slope(origin)[1]).max() or 1.0

        def scaled(move: Floats) -> tuple[float, Floats]:
            fall, slope = fall_and_slope(move)
            # A line search cannot back away from infinity, but it can from a rise.
            return (fall / unit if np.isfinite(fall) else np.abs(move).sum()), slope / unit

        reach = [(limit - start)[free] / width[free] for limit in (region.lower, region.upper)]
        sums = _sum_constraints(evaluator, start, width, free)
        optimize.minimize(
            scaled,
            origin,
            jac=True,
            method="SLSQP" if sums else "L-BFGS-B",
            bounds=optimize.Bounds(*reach),
            constraints=sums,
            tol=1e-15,
            options={"maxiter": _QUASI_NEWTON_ITERATIONS},
        )


def _sum_constraints(
    evaluator: Evaluator, start: Floats, width: Floats, free: np.ndarray
) -> list[optimize.LinearConstraint]:
    """The limits on sums, in terms of the move from `start`."""
    region = evaluator.region
    layout = (np.ones(region.members.size), region.members, region.offsets)
    matrix = sparse.csr_array(layout, shape=(len(region.sum_limits), start.size))
    low, high = region.sum_limits.T - matrix @ start
    total_width = matrix @ width
    constraints = []
    for rows in (low == high, low < high):  # SLSQP wants the two kinds apart
        rows = np.flatnonzero(rows & (total_width > 0))
        if rows.size:
            unit = total_width[rows]
            weights = matrix[rows][:, free].toarray() * width[free] / unit[:, None]
            constraints.append(
                optimize.LinearConstraint(weights, low[rows] / unit, high[rows] / unit)
            )
    return constraints
