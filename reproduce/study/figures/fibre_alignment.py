"""The output of the worst pair of fibres."""

import numpy as np

from reproduce.study.chapter import Chapter
from reproduce.study.experiments import fibre_alignment as study
from reproduce.study.figures.style import APPLICATION_COLOURS, GREY, PAPER_LINE, panels


def worst_output(chapter: Chapter) -> None:
    """One run of each motion, on the chapter's own hundred pairs."""
    seed, axes = chapter.parameters.seed, panels()
    fibres = study.read_input(study.FibreParameters(seed=seed))
    for motion in study.MOTIONS:
        outputs = fibres.outputs(study.positions(fibres, motion, np.random.default_rng(seed)))
        steps, colour = np.arange(1, len(outputs) + 1), APPLICATION_COLOURS[motion]
        axes.semilogx(steps, outputs.min(axis=1), color=colour, label=f"{motion}, worst pair")
        axes.semilogx(steps, outputs.mean(axis=1), ":", color=colour, label=f"{motion}, mean")
    published = sorted({c.published for c in chapter.claims if isinstance(c.published, int)})
    axes.vlines(published, 0, 1, label="the report's two counts", **PAPER_LINE)
    axes.axhline(study.ALIGNED, color=GREY, linewidth=0.5)
    axes.set(xlabel="step", ylabel="output (share of the input)")
    axes.figure.legend(loc="outside upper center", ncols=3)
