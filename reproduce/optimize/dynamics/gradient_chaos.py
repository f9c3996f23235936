"""Annealed gradient chaos on the torus (Okamoto §2.2.3, §4.2.1, §4.3.1).

Gradient descent with a step too long to be stable roams the box. As the step shrinks, the widest
valleys are the first to hold an orbit. The method is weak where the widest valley is not the
deepest, in curved narrow valleys, and for a minimum on the boundary, which the torus cuts open.
"""

from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np

from reproduce.optimize.box import Box, starting_points
from reproduce.optimize.dynamics.confinement import wrap_on_torus
from reproduce.optimize.dynamics.coupling import (
    Coupling,
    SwarmOptions,
    choose_elites,
    couple,
    make_coupling,
    remember,
)
from reproduce.optimize.evaluation.evaluator import Evaluator, evaluate
from reproduce.optimize.local_search import armijo_descent, quasi_newton
from reproduce.optimize.native.arrays import Floats, Integers, copy
from reproduce.optimize.native.compiler import kernel
from reproduce.optimize.options import Positive
from reproduce.optimize.search import Search

_FIRST_MOVE = 0.3  # of the box's width: what the default step makes of a typical gradient


@dataclass(frozen=True)
class GradientChaosOptions(SwarmOptions):
    dt_max: Positive | None = None  # ΔT_max
    polish: Literal["armijo", "quasi-newton", "none"] = "armijo"


class _Swarm(NamedTuple):
    positions: Floats
    values: Floats
    gradients: Floats
    best_positions: Floats


class _Trajectory(NamedTuple):
    every: int
    positions: Floats
    values: Floats


class GradientChaos(Search):
    Options = GradientChaosOptions
    default_steps = 4000

    def start(self, x0: Floats | None, rng: np.random.Generator) -> None:
        evaluator, options = self.evaluator, self.options
        box = evaluator.region.box
        positions = starting_points(box, options.agents, x0, rng)
        values = np.full(options.agents, np.inf)
        gradients, best = np.zeros((2, *positions.shape))
        if not evaluate(evaluator, positions, values, gradients, True):
            return
        steps = self.plan_steps(options.agents)
        dt_max = options.dt_max or _default_step(gradients, box)
        self.options = replace(options, steps=steps, dt_max=dt_max)
        self.swarm = _Swarm(positions, values, gradients, best)
        self.coupling = make_coupling(options, rng)
        frames = self.frames(steps)
        self.trajectory = _Trajectory(
            options.record_every or 0,
            np.empty((frames, *positions.shape)),
            np.empty((frames, options.agents)),
        )
        _observe(self.swarm, self.coupling, self.trajectory, 0)
        self.steps = steps

    def advance(self, until: int) -> None:
        _advance(
            self.evaluator,
            self.swarm,
            self.coupling,
            self.trajectory,
            self.options.dt_max,
            self.steps,
            self.clock,
            until,
        )

    def polish(self) -> None:
        if self.options.polish == "quasi-newton":
            quasi_newton(self.evaluator)
        elif self.options.polish == "armijo":
            # C.6 descends from every agent and from the best point; C.2, alone, from the best.
            agents = self.swarm.positions if self.options.agents > 1 else ()
            for start in (self.evaluator.best_x.copy(), *agents):
                armijo_descent(self.evaluator, start, self.options.dt_max)

    def recorded(self) -> dict[str, Floats]:
        frames = self.frames(int(self.clock[0]))
        return {"x": self.trajectory.positions[:frames], "fun": self.trajectory.values[:frames]}


def _default_step(gradients: Floats, box: Box) -> float:
    """Our rule, since the thesis picks ΔT_max by hand for each problem."""
    width = box.upper - box.lower
    speeds = np.hypot.reduce(gradients[:, width > 0] / width[width > 0], axis=1, initial=0.0)
    if not speeds.any():
        return 1.0
    return float(_FIRST_MOVE * np.sqrt(np.count_nonzero(width)) / np.median(speeds[speeds > 0]))


@kernel
def _advance(
    evaluator: Evaluator,
    swarm: _Swarm,
    coupling: Coupling,
    trajectory: _Trajectory,
    dt_max: float,
    steps: int,
    clock: Integers,
    until: int,
) -> None:
    positions, values, gradients, best_positions = swarm
    driven = gradients  # the next positions replace the gradients, which keeps them in cache
    for step in range(clock[0], until):
        cooling = 1.0 - step / steps  # (2.33c)
        step_size = dt_max * cooling
        for i in range(positions.size):
            driven.flat[i] = positions.flat[i] - step_size * driven.flat[i]  # (2.33a)
        couple(coupling, step, cooling, positions, best_positions, driven)
        wrap_on_torus(driven, evaluator.region.lower, evaluator.region.upper, positions)
        if not evaluate(evaluator, positions, values, gradients, True):
            return
        clock[0] = step + 1
        _observe(swarm, coupling, trajectory, step + 1)


@kernel
def _observe(swarm: _Swarm, coupling: Coupling, trajectory: _Trajectory, step: int) -> None:
    choose_elites(coupling, swarm.values)
    remember(coupling, swarm.positions, swarm.best_positions)
    if trajectory.every and step % trajectory.every == 0:
        copy(swarm.positions, trajectory.positions[step // trajectory.every])
        copy(swarm.values, trajectory.values[step // trajectory.every])
