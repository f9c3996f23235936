"""The DGCM rows of Okamoto's Table 4.13."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from reproduce.optimize import minimize
from reproduce.optimize.options import Count, NonNegative, Positive
from reproduce.problems import benchmark
from reproduce.problems.benchmarks import draw_argmin
from reproduce.study.experiment import Case, Experiment, Parameters

TOLERANCE = 1e-4  # ε_E of §2.6.2
SHIFTS = list(range(10))  # by their seeds: the thesis does not give its own, and rates vary with it

ROWS = {"plain DGCM": {"coupling": "none"}} | {
    f"{coupling.upper()}-EC-DGCM {elite}": {"coupling": coupling, "elite": elite}
    for coupling in ("p", "pd")
    for elite in ("cbest", "gbest", "roulette")
}

HEADLINE = "PD-EC-DGCM cbest"

# Two studies of our own, by the names of their cases. No claim rests on them.
SHIFT_GROUPS = ("central", "outlying")
SHIFT_STUDY = {
    f"{row}, {group}": (row, group)
    for row in ("P-EC-DGCM cbest", "P-EC-DGCM roulette")
    for group in SHIFT_GROUPS
}
STEP_STUDY = {f"{HEADLINE}, step × {factor}": factor for factor in (0.95, 1.05, 1.5)}


@dataclass(frozen=True)
class EliteCouplingParameters(Parameters):
    """The defaults are those of Tables 4.6 and 4.7."""

    dim: Count = 100
    agents: Count = 10
    steps: Count = 4000
    dt_max: Positive = 0.03
    strength: NonNegative = 0.05


def solve(
    rng: np.random.Generator,
    replicate: int,
    problem: str,
    dim: int,
    shifts: list[int],
    method: str,
    options: dict[str, Any],
) -> dict[str, float]:
    instance = benchmark(problem, dim, rng=shifts[replicate % len(shifts)])
    result = minimize(instance.objective, instance.bounds, method=method, rng=rng, options=options)
    error = result.fun - instance.minimum
    return {
        "success": int(error < TOLERANCE),
        "value": result.fun,
        "error": error,
        "gradient_calls": result.njev,  # the thesis's AD calls, which give the value too
        "value_calls": result.nfev - result.njev,  # its OF calls
    }


def extreme_shifts(dim: int) -> tuple[list[int], list[int]]:
    """Of a hundred shifts, the ten nearest to the centre of the box and the ten farthest."""
    distances = [np.linalg.norm(draw_argmin("rastrigin", dim, rng=n)) for n in range(100)]
    order = np.argsort(distances).tolist()
    return order[:10], order[-10:]


def cases(parameters: EliteCouplingParameters) -> list[Case]:
    shared = {name: getattr(parameters, name) for name in ("agents", "steps", "dt_max", "strength")}
    shared |= {"period": 500, "polish": "armijo"}
    task = {"problem": "rastrigin", "dim": parameters.dim, "method": "dgcm"}

    def case(name: str, row: str, shifts: list[int] = SHIFTS, **changes: float) -> Case:
        return Case(name, solve, task | {"shifts": shifts, "options": shared | ROWS[row] | changes})

    groups = dict(zip(SHIFT_GROUPS, extreme_shifts(parameters.dim), strict=True))
    return [
        *(case(row, row) for row in ROWS),
        *(case(name, row, groups[group]) for name, (row, group) in SHIFT_STUDY.items()),
        *(case(name, HEADLINE, dt_max=f * parameters.dt_max) for name, f in STEP_STUDY.items()),
    ]


EXPERIMENT = Experiment(
    source="chaos",
    name="elite_coupling",
    summary="Coupled gradient chaos on rotated Rastrigin (Table 4.13)",
    parameters=EliteCouplingParameters,
    cases=cases,
    trials={"quick": 30, "full": 100},
)
