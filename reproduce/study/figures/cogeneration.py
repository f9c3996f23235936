"""A plant's day in each season."""

import calendar

import numpy as np

from reproduce.problems.cogeneration.operation import Operation
from reproduce.problems.cogeneration.site import HOURS, Site
from reproduce.study.figures.style import BLUE, ORANGE, panels

_MONTHS = (0, 3, 6, 9)


def schedule(site: Site, operation: Operation) -> None:
    """Each load as a line, over the two sources that meet it."""
    flows = operation.flows(site)
    sources = {
        "electricity": (flows["generated"], flows["purchased"]),
        "cooling": (flows["chiller_cooling"], operation.cooling.sum(axis=0)),
        "heat": (flows["recovered_heat"], operation.heating.sum(axis=0)),
    }
    grid = panels(3, len(_MONTHS), height=4.6, sharex=True, sharey="row")
    style = {"colors": (ORANGE, BLUE), "labels": ("from gas", "from the grid or the heat pumps")}
    for row, load, (name, pair) in zip(grid, site.loads, sources.items(), strict=True):
        for axes, month in zip(row, _MONTHS, strict=True):
            axes.stackplot(np.arange(HOURS), *(each[month] for each in pair), **style)
            axes.plot(load[month], color="black", linewidth=1, label="the building's load")
        row[0].set_ylabel(f"{name} (kW)")
    for top, bottom, month in zip(grid[0], grid[-1], _MONTHS, strict=True):
        top.set_title(calendar.month_name[month + 1])
        bottom.set(xlabel="hour", xticks=range(0, HOURS, 6))
    axes.figure.legend(*axes.get_legend_handles_labels(), loc="outside upper center", ncols=3)
