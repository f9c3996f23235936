"""Okamoto's Figures 2.9 to 2.14 and 4.3 to 4.12: single runs on Problem 6."""

from typing import Any

import numpy as np
from scipy.optimize import OptimizeResult

from reproduce.optimize import minimize
from reproduce.problems import benchmark
from reproduce.study.experiments.solving import TOLERANCE
from reproduce.study.experiments.thesis_settings import drive_of, settings_of
from reproduce.study.figures.style import DRIVE_COLOURS, GREY, VERMILION, panels

_DOTS = 700  # a panel


def single_orbits(seed: int) -> None:
    """One agent under each drive: its first variable, and below it the lowest cost so far."""
    grid = panels(4, 3, height=6.2, sharey="row", height_ratios=[2, 1, 2, 1])
    columns = [*grid[:2].T, *grid[2:].T]
    rows = ("DGCM", "IDM", "IDMwSH", "DNDM (C)", "DNDM (A)", "DHA")
    for (above, below), row in zip(columns, rows, strict=True):
        _draw(above, below, row, seed)
    _label(grid)


def swarm_orbits(drive: str, seed: int) -> None:
    """One drive under P and PD coupling to the gbest and cbest elites."""
    grid = panels(2, 4, height=3.3, sharey="row", height_ratios=[2, 1])
    rows = [f"{model}-EC-{drive} {elite}" for model in ("P", "PD") for elite in ("gbest", "cbest")]
    for (above, below), row in zip(grid.T, rows, strict=True):
        _draw(above, below, row, seed)
    _label(grid)


def _run(row: str, seed: int) -> tuple[OptimizeResult, float]:
    """A run as in Tables 2.7 and 4.6, and the first variable of its problem's minimum."""
    method, options = settings_of(row, "rastrigin")
    is_long = method in ("draining", "dha")
    problem = benchmark("rastrigin", 100 if is_long else 10, rng=0)
    options |= {"record_every": 7 if is_long else 1}
    if drive_of(row) == "DNDM (A)":
        options |= {"dt_max": 0.02, "mass": 0.1}
    place, target = (problem.objective, problem.bounds), TOLERANCE if is_long else None
    return minimize(
        *place, method=method, target=target, rng=seed, options=options
    ), problem.argmin[0]


def _draw(above: Any, below: Any, row: str, seed: int) -> None:
    result, optimum = _run(row, seed)
    x, values = result.trajectory.x[:, :, 0], result.trajectory.fun
    frames, colour = np.arange(len(x)), DRIVE_COLOURS[drive_of(row)]
    steps, shown = (
        frames * result.options["record_every"] / 1000,
        slice(None, None, len(x) // _DOTS | 1),
    )
    dots = {"marker": ".", "linestyle": "", "markersize": 2, "markeredgewidth": 0}
    above.plot(steps[shown], x[shown, 0], color=colour, label="first agent", **dots)
    if x.shape[1] > 1:
        current = values.argmin(axis=1)
        elite = x[frames, current]
        if result.options["elite"] == "gbest":
            elite = elite[_record_holders(values.min(axis=1))]
        above.plot(steps[shown], elite[shown], color="black", label="elite", **dots)
        pbest = x[_record_holders(values[:, 0]), 0]
        above.plot(steps, pbest, color=VERMILION, linewidth=0.8, label="its pbest")
    above.axhline(optimum, color=GREY, linewidth=0.6, zorder=0, label="global minimum")
    above.set(title=row.replace(" gbest", "\ngbest").replace(" cbest", "\ncbest"), xticklabels=[])
    lowest = np.minimum.accumulate(values.min(axis=1))
    below.plot([*steps, steps[-1]], [*lowest, result.fun], color=colour)
    below.set(xlabel="thousand steps", yscale="symlog", ylim=(-0.3, 4e3), yticks=[0, 10, 1000])


def _record_holders(values: np.ndarray) -> np.ndarray:
    """For each frame, the one so far with the lowest value."""
    is_record = values == np.minimum.accumulate(values)
    return np.maximum.accumulate(np.where(is_record, np.arange(len(values)), 0))


def _label(grid: Any) -> None:
    for above, below in grid[:, 0].reshape(-1, 2):
        above.set(ylabel="first variable")
        below.set(ylabel="lowest cost")
    handles = grid[0, 0].get_legend_handles_labels()
    grid[0, 0].figure.legend(*handles, loc="outside lower center", ncols=4, markerscale=4)
