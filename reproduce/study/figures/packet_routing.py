"""How packets are assigned, by their length and the load."""

import numpy as np

from reproduce.problems.packets.optimum import plan
from reproduce.study.chapter import Chapter
from reproduce.study.experiments import packet_routing as study
from reproduce.study.figures.style import (
    APPLICATION_COLOURS,
    ORANGE,
    PURPLE,
    median_and_quartiles,
    panels,
)


def assignments() -> None:
    """The exact optimum for the same packets under a light and a heavy load."""
    rows = panels(2, 1, height=3.6, sharex=True, sharey=True)
    for axes, load in zip(rows, (study.LOADS[0], study.LOADS[-1]), strict=True):
        traffic = study.instance(study.SIZES[0], load, 0)
        servers = plan(traffic).servers
        for server, (colour, marker) in enumerate(((PURPLE, "o"), (ORANGE, "^"))):
            chosen, label = np.flatnonzero(servers == server), f"server {server + 1}"
            axes.plot(chosen, traffic.lengths[chosen], marker, color=colour, ms=3, label=label)
        axes.set(title=f"load {load}", ylabel="length (ticks)")
    rows[1].set_xlabel("packet, in order of arrival")
    axes.figure.legend(*axes.get_legend_handles_labels(), loc="outside upper center", ncols=2)


def by_load(chapter: Chapter) -> None:
    """Medians and quartiles of the full-size run."""
    sorting, excess = panels(1, 2)
    trials = [chapter.reference.of(f"load {load}") for load in study.LOADS]
    for axes, quantity, method in (
        (sorting, "optimum_sorting", "dynamic programming"),
        (sorting, "sorting", "Hamiltonian"),
        (excess, "excess", "Hamiltonian"),
        (excess, "auto_excess", "auto"),
        (excess, "shortest_excess", "shortest delay"),
    ):
        spread = median_and_quartiles([each[quantity] for each in trials])
        style = {"color": APPLICATION_COLOURS[method], "marker": "o", "capsize": 2}
        axes.errorbar(study.LOADS, *spread, label=method, **style)
    sorting.set(xlabel="load", ylabel="sorting by length")
    excess.set(xlabel="load", ylabel="delay above the optimum (%)")
    sorting.legend()
    excess.legend()
