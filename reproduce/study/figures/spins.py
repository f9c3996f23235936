"""The measure that the spins build, how fast they do, and how deep their search goes."""

import numpy as np

from reproduce.analysis.master_equation import Relaxation, gap_bounds
from reproduce.study.chapter import Chapter
from reproduce.study.experiments import spin_measure, spin_search
from reproduce.study.figures.style import (
    BLUE,
    GREEN,
    GREY,
    ORANGE,
    PAPER_LINE,
    SHORT_PAPER_COLOURS,
    median_and_quartiles,
    panels,
)


def histograms(beta: float, seed: int) -> None:
    """The paper's Figures 1 and 2."""
    rng = np.random.default_rng(seed)
    for axes, process in zip(
        panels(1, 2, height=2.6, sharey=True), spin_measure.PROCESSES, strict=True
    ):
        drawn = spin_measure.samples(rng, 20_000, 100, process, beta=beta)
        axes.hist(drawn, 160, (0, 1), density=True, color=SHORT_PAPER_COLOURS[process])
        axes.plot(spin_measure.GRID[::64], spin_measure.density(beta)[::64], **PAPER_LINE)
        axes.set(title=f"by {process}", xlabel="x")
    axes.figure.axes[0].set_ylabel("probability density")


def theorems(spins: int, beta: float, seed: int) -> None:
    """Both, on one random potential."""
    decay, gap = panels(1, 2)
    potential = spin_measure.random_potential(spins, np.random.default_rng(seed))
    exact = Relaxation(potential, beta)
    times = np.linspace(0, 10 / exact.gap, 100)
    distances = exact.distances(int(potential.argmax()), times)
    decay.semilogy(times, distances, color=BLUE, label="exact")
    decay.semilogy(
        times, distances[0] * np.exp(-exact.gap * times / 2), label="Theorem 2.1", **PAPER_LINE
    )
    decay.semilogy(
        times, distances[0] * np.exp(-exact.gap * times), color=GREY, label="twice its rate"
    )
    betas = np.linspace(0, 10, 11 if spins < 11 else 3)
    first, second = np.transpose([gap_bounds(potential, each) for each in betas])
    gap.semilogy(
        betas, [Relaxation(potential, each).gap for each in betas], color=BLUE, label="exact"
    )
    gap.semilogy(betas, first, label="Theorem 2.2, first bound", **PAPER_LINE)
    gap.semilogy(betas, second, label="second bound", **PAPER_LINE | {"linestyle": ":"})
    decay.set(xlabel="time", ylabel="distance from the measure")
    gap.set(xlabel="β", ylabel="spectral gap")
    decay.legend()
    gap.legend()


def descents(events: int, seed: int) -> None:
    """The paper's Figure 3, five times for each code."""
    axes, rng = panels(), np.random.default_rng(seed)
    for name, colour in (("the paper's", BLUE), ("Gray code", GREEN)):
        options = spin_search.SEARCHES[name] | {"process": "steps"}
        for run in range(5):
            digits = spin_search.descent(rng, max(1, events // 8), options)[0]
            steps = np.linspace(0, events / 8e4, digits.size)
            axes.plot(steps, -digits, color=colour, label=None if run else name)
    axes.set(xlabel="small steps (millions)", ylabel="log₁₀ of the best value")
    axes.legend()


def guesses(chapter: Chapter) -> None:
    """Medians and quartiles of the full-size run."""
    axes, labels = panels(height=2.6), [f"{guess:g}" for guess in spin_search.GUESSES]
    digits = [chapter.reference.of(f"m = {label}")["digits"] for label in labels]
    axes.errorbar(
        labels, *median_and_quartiles(digits), color=BLUE, marker="o", capsize=2, label="truncated"
    )
    annealed = chapter.reference.of("annealed")["digits"].median()
    axes.axhline(annealed, color=ORANGE, label="annealed, with no guess")
    axes.set(xlabel="guessed minimum m", ylabel="digits of the best value", ylim=0)
    axes.legend()
