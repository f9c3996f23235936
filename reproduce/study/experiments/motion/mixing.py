"""A mixing matrix joins variables that the cost keeps apart: §4."""

import numpy as np
from scipy.optimize import OptimizeResult

from reproduce.problems.terrains import terrain
from reproduce.study.experiment import Case
from reproduce.study.experiments.motion.orbits import orbit

DIM = 6
ENERGY = 4.0  # enough to lift one or two variables over their barriers, but not all

_CELLS = 40


def wells_orbit(rng: np.random.Generator, mixing: float, steps: int) -> OptimizeResult:
    """Each variable starts at the bottom of its shallower well."""
    wells, start = terrain("wells", DIM), np.full(DIM, 0.96)
    return orbit(wells, ENERGY, rng, start, step_size=0.02, steps=steps, mixing=mixing)


def measure(
    rng: np.random.Generator, replicate: int, mixing: float, steps: int
) -> dict[str, float]:
    path = wells_orbit(rng, mixing, steps)
    visits, _, _ = np.histogram2d(path.x[:, 0], path.momentum[:, 0], _CELLS, [(-2, 2), (-4, 4)])
    return {"cells_visited": np.count_nonzero(visits), "lowest_cost": path.fun.min()}


def cases(mixing: float, steps: int) -> list[Case]:
    return [
        Case("unmixed", measure, {"mixing": 0.0, "steps": steps}),
        Case("mixed", measure, {"mixing": mixing, "steps": steps}),
    ]
