"""Our rules for default step sizes, since the thesis picks each by hand for each problem."""

import numpy as np

from reproduce.optimize.box import Box
from reproduce.optimize.evaluation.evaluator import Evaluator, evaluate
from reproduce.optimize.native.arrays import Floats

_FIRST_MOVE = 0.3  # of the box's width
_PROBE = 1e-4  # of the box's width
_POWER_ITERATIONS = 4


def typical_width(box: Box) -> float:
    width = box.upper - box.lower
    return float(np.median(width[width > 0])) if width.any() else 1.0


def roaming_step(gradients: Floats, box: Box) -> float:
    """The step size at which a typical one of `gradients` moves a point well across the box."""
    width = box.upper - box.lower
    speeds = np.hypot.reduce(gradients[:, width > 0] / width[width > 0], axis=1, initial=0.0)
    if not speeds.any():
        return 1.0
    return float(_FIRST_MOVE * np.sqrt(np.count_nonzero(width)) / np.median(speeds[speeds > 0]))


def typical_slope(roaming: float, box: Box) -> float:
    """The size of one component of the gradient, given the `roaming_step`."""
    return _FIRST_MOVE * typical_width(box) / roaming


def largest_curvature(
    evaluator: Evaluator, x: Floats, gradient: Floats, rng: np.random.Generator
) -> float:
    """The size of the Hessian's largest eigenvalue, by power iteration on gradient differences."""
    box = evaluator.region.box
    direction, curvature = rng.normal(size=x.size), 0.0
    value, probed = np.empty(1), np.empty((1, x.size))
    for _ in range(_POWER_ITERATIONS):
        direction = direction * (box.lower < box.upper)
        if not direction.any():
            break
        move = _PROBE * typical_width(box) * direction / np.hypot.reduce(direction, initial=0.0)
        probe = max((x + move).clip(*box), (x - move).clip(*box), key=lambda p: abs(p - x).sum())
        distance = np.hypot.reduce(probe - x, initial=0.0)
        if not (distance and evaluate(evaluator, probe[None], value, probed, True)):
            break
        direction = probed[0] - gradient
        curvature = max(curvature, np.hypot.reduce(direction, initial=0.0) / distance)
    return float(curvature)
