"""Keeps the thesis's orbits in the box."""

import numpy as np

from reproduce.optimize.native.arrays import Floats, clip
from reproduce.optimize.native.compiler import kernel


@kernel
def wrap_on_torus(points: Floats, lower: Floats, upper: Floats, wrapped: Floats) -> None:
    """Join each upper bound to its lower one: Okamoto (2.31)."""
    for agent in range(len(points)):
        outside = False
        for i in range(lower.size):
            x, low, high = points[agent, i], lower[i], upper[i]
            x = x - (high - low) if x > high else x + (high - low) if x < low else x
            wrapped[agent, i] = x
            outside |= not ((low <= x) & (x <= high))
        if outside:  # one turn is nearly always enough, which saves the division
            for i in range(lower.size):
                x, width = points[agent, i], upper[i] - lower[i]
                turns = 0.0 if x == upper[i] else np.floor((x - lower[i]) / width)
                wrapped[agent, i] = clip(x - turns * width, lower[i], upper[i])
