"""How many runs each solver has solved, as the cost grows."""

from typing import Any

import numpy as np

from reproduce.problems.suite.families import FAMILIES
from reproduce.study.chapter import Chapter
from reproduce.study.contest.courses import BBOB_GROUPS
from reproduce.study.contest.scores import costs, races
from reproduce.study.experiments.head_to_head import BBOB_BUDGET, BUDGET, SOLVERS
from reproduce.study.figures.style import SOLVER_COLOURS, panels
from reproduce.study.results import Run
from reproduce.study.rules import Rate


def with_gradients(chapter: Chapter, height: float = 3.4) -> None:
    once, thrice, seconds = panels(1, 3, height=height, sharey=True)
    for axes, charge in ((once, 1), (thrice, 3)):
        _curves(axes, chapter.reference, list(FAMILIES), BUDGET, charge)
        axes.set_xlabel(f"evaluations, a gradient at {charge}")
    _curves(seconds, chapter.reference, list(FAMILIES), BUDGET, None)
    _label(once)


def without_gradients(chapter: Chapter) -> None:
    evaluations, seconds = panels(1, 2, height=3.4, sharey=True)
    _curves(evaluations, chapter.reference, list(BBOB_GROUPS), BBOB_BUDGET, 1)
    evaluations.set_xlabel("evaluations")
    _curves(seconds, chapter.reference, list(BBOB_GROUPS), BBOB_BUDGET, None)
    _label(evaluations)


def _curves(axes: Any, run: Run, problems: list[str], budget: int, charge: int | None) -> None:
    """Without a `charge`, against time. A curve ends in its 95% interval."""
    trials = {solver: races(run, solver, problems) for solver in SOLVERS}
    if charge is None:
        axes.set_xlabel("processor time (s)")
        limits = (1e-3, max(rows["seconds"].max() for rows in trials.values()))
    else:
        limits = (30, budget)
    grid = np.geomspace(*limits, 300)
    for place, (solver, rows) in enumerate(trials.items()):
        wins = rows[(rows["success"] == 1) & (rows["evaluations"] <= budget)]
        spent = np.sort(wins["seconds"] if charge is None else costs(wins, charge))
        counts, colour = np.searchsorted(spent, grid, side="right"), SOLVER_COLOURS[solver]
        width = 2.0 if solver == "auto" else 1.1
        axes.semilogx(grid, 100 * counts / len(rows), color=colour, linewidth=width, label=solver)
        axes.vlines(grid[-1] * 1.12 ** (place + 1), *Rate(counts[-1], len(rows)).interval(), colour)


def _label(axes: Any) -> None:
    axes.set(ylabel="runs solved (%)", ylim=(0, 100))
    axes.figure.legend(*axes.get_legend_handles_labels(), loc="outside upper center", ncols=4)
