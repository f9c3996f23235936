"""Figures of the chapter on elite coupling."""

import numpy as np
from scipy.optimize import OptimizeResult

from reproduce.study.chapter import Chapter
from reproduce.study.experiments.elite_coupling import HEADLINE, ROWS, SHIFT_STUDY, STEP_STUDY
from reproduce.study.figures.style import GREY, METHOD_COLOURS, PAPER_POINT, panels, run_style
from reproduce.study.rules import RateRule, published_rate, rate_of

_COLOUR = METHOD_COLOURS["dgcm"]


def rates(chapter: Chapter) -> None:
    """The success rate of each row of the table."""
    _compare(chapter, {row: row for row in ROWS}, height=4.0)


def rates_by_shift(chapter: Chapter) -> None:
    """The rows that differ, on problems whose minimum is near the centre or far from it."""
    _compare(chapter, {case: row for case, (row, _) in SHIFT_STUDY.items()}, height=2.8)


def rates_by_step(chapter: Chapter) -> None:
    """The best-known row, with the thesis's first step and with others."""
    _compare(chapter, dict.fromkeys([HEADLINE, *STEP_STUDY], HEADLINE), height=2.8)


def _compare(chapter: Chapter, rows_by_case: dict[str, str], height: float) -> None:
    """Each run's rate in each case, beside the paper's in the matching row."""
    published = {
        claim.rule.case: published_rate(claim.published)
        for claim in chapter.claims
        if isinstance(claim.rule, RateRule)
    }
    series = [("paper", PAPER_POINT, [published[row] for row in rows_by_case.values()])] + [
        (label, run_style(label, _COLOUR), [rate_of(run, case) for case in rows_by_case])
        for label, run in chapter.runs.items()
    ]
    axes, rows = panels(height=height), np.arange(len(rows_by_case))
    for number, (label, style, values) in enumerate(series):
        percent = np.array([rate.percent for rate in values])
        reach = np.abs(np.transpose([rate.interval() for rate in values]) - percent)
        y = rows + 0.22 * (number - (len(series) - 1) / 2)
        label = f"{label}, {values[0].trials} trials"
        axes.errorbar(percent, y, xerr=reach, linestyle="", label=label, **style)
    axes.set_yticks(rows, list(rows_by_case))
    axes.set(xlabel="trials that find the global minimum (%), with 95% intervals", xlim=(-2, 102))
    axes.invert_yaxis()
    axes.grid(axis="x", alpha=0.3)
    axes.figure.legend(loc="outside upper center", ncols=3)


def swarms(results: dict[str, OptimizeResult], optimum: float) -> None:
    """Every agent's first variable, and every agent's cost, along each run."""
    grid = panels(2, len(results), height=4.4, sharex=True, sharey="row")
    for (above, below), (title, result) in zip(grid.T, results.items(), strict=True):
        path = result.trajectory
        steps = result.options["record_every"] * np.arange(len(path.x))
        dots = {"marker": ".", "linestyle": "", "markersize": 1.5, "color": _COLOUR, "alpha": 0.5}
        above.plot(steps, path.x[:, :, 0], **dots)
        above.axhline(optimum, color=GREY, linewidth=0.8, label="global minimum")
        above.set(title=title)
        below.plot(steps, path.fun, **dots)
        below.set(xlabel="step", yscale="symlog", ylim=(-0.2, 2 * path.fun.max()))
    grid[0, 0].set(ylabel="first variable")
    grid[1, 0].set(ylabel="cost")
    above.figure.legend(*above.get_legend_handles_labels(), loc="outside upper right")
