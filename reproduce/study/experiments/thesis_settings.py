"""From the name of a row in Okamoto's tables to the method and options that `minimize` takes."""

import re
from typing import Any

from reproduce.problems import BENCHMARKS

PROBLEMS = BENCHMARKS[:6]

# A tuple has one value for each of Problems 1 to 6.
_PERIODIC = {
    "friction": "periodic",
    "dt_max": (0.01, 20.0, 0.01, 0.02, 0.05, 0.02),
    "mass": (0.25, 80.0, 1.0, 1.0, 5.0, 1.0),
}
_ANNEALED = {
    "friction": "annealed",
    "dt_max": (0.01, 4.0, 0.002, 0.02, 0.03, 0.03),
    "mass": (0.01, 10.0, 0.001, 0.01, 0.1, 0.05),
}
_DHA = {"dt_max": (0.002, 0.7, 0.002, 0.004, 0.008, 0.004)}
_IDM = {"dt_max": (0.02, 20.0, 0.002, 0.1, 0.2, 0.03)}
_DM = _IDM | {"strength": (0.01, 0.01, 0.01, 0.01, 0.5, 0.05)}

# Tables 2.7 and 2.8. What they hold for all problems is each method's default.
_ALONE = {"agents": 1, "coupling": "none"}
_HISTORY = {"agents": 1, "coupling": "pd", "elite": "pbest"}
_SINGLE: dict[str, tuple[str, dict[str, Any]]] = {
    "DGCM": ("dgcm", _ALONE | {"dt_max": (0.02, 150.0, 0.002, 0.02, 0.07, 0.03)}),
    "IDM": ("draining", _ALONE | _IDM),
    "IDMwSH": ("draining", _HISTORY | _DM),
    "IDMwSH fixed c": ("draining", _HISTORY | _DM | {"period": None}),
    "DNDM (C)": ("dndm", _ALONE | _PERIODIC),
    "DNDM (A)": ("dndm", _ALONE | _ANNEALED),
    "DHA": ("dha", _ALONE | _DHA),
}

# Tables 4.6 and 4.7
_DGCM = {
    "dt_max": (0.02, 150.0, 0.001, 0.03, 0.1, 0.03),
    "strength": (0.05, 0.05, 0.05, 0.05, 0.75, 0.05),
}
_SWARMS: dict[str, tuple[str, dict[str, Any]]] = {
    "DGCM": ("dgcm", _DGCM),
    "DM": ("draining", _DM | {"period": (10, 10, 10, 10, None, 10)}),
    "DNDM (C)": ("dndm", _PERIODIC),
    "DNDM (A)": ("dndm", _ANNEALED),
    "DHA": ("dha", _DHA),
}

# Tables B.1 and 5.1 to 5.3
_COST = {"steps": 40_000, "eta": (18.5, 17.5, 11.0, 14.0, 14.5, 20.0)}
_HYBRID = _COST | {"descent_step": (0.02, 1.0, 0.002, 0.02, 0.02, 0.02)}
_TRUST = _COST | {
    "nudge": (1e-4, 1e-3, 1e-4, 1e-3, 1e-3, 1e-3),
    "tolerance": (1e-4, 1e-2, 1e-4, 1e-4, 1e-4, 1e-3),
    "repulsion": (10.0, 10.0, 10.0, 1.0, 10.0, 10.0),
    "gain": (1.0, 10.0, 1.0, 1.0, 1.0, 1.0),
    "descent_step": (1e-5, 1.0, 1e-3, 1e-3, 1e-3, 1e-3),
}
RIVALS = {"TRUST": ("trust", _TRUST), "HDA": ("hda", _HYBRID), "GRPSO": ("grpso", _HYBRID)}

_COUPLED = re.compile(r"(P|PD)-EC-(.+) (\w+)")


def drive_of(row: str) -> str:
    """The model that moves the agents of a row, without its coupling."""
    if coupled := _COUPLED.fullmatch(row):
        return coupled[2]
    return "DM" if "IDM" in row else row.removeprefix("plain ")


def settings_of(row: str, problem: str) -> tuple[str, dict[str, Any]]:
    if row in _SINGLE or row in RIVALS:
        method, options = (_SINGLE | RIVALS)[row]
    else:
        method, options = _SWARMS[drive_of(row)]
        if coupled := _COUPLED.fullmatch(row):
            options = options | {"coupling": coupled[1].lower(), "elite": coupled[3]}
        else:
            options = options | {"coupling": "none"}
    # The listings' own endings, without our finish on the boundary
    options = options | {"polish": "armijo" if method in ("dgcm", "dndm", "dha") else "none"}
    number = PROBLEMS.index(problem)
    return method, {k: v[number] if isinstance(v, tuple) else v for k, v in options.items()}
