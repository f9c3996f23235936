"""The DGCM rows of Okamoto's Table 4.13."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from reproduce.optimize import minimize
from reproduce.optimize.options import Count, NonNegative, Positive
from reproduce.problems import benchmark
from reproduce.study.experiment import Case, Experiment, Parameters

TOLERANCE = 1e-4  # ε_E of §2.6.2
INSTANCES = 10  # the thesis does not give its shift, and rates vary with it

ROWS = {"plain DGCM": {"coupling": "none"}} | {
    f"{coupling.upper()}-EC-DGCM {elite}": {"coupling": coupling, "elite": elite}
    for coupling in ("p", "pd")
    for elite in ("cbest", "gbest", "roulette")
}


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
    method: str,
    options: dict[str, Any],
) -> dict[str, float]:
    instance = benchmark(problem, dim, rng=replicate % INSTANCES)
    result = minimize(instance.objective, instance.bounds, method=method, rng=rng, options=options)
    error = result.fun - instance.minimum
    return {
        "success": int(error < TOLERANCE),
        "value": result.fun,
        "error": error,
        "gradient_calls": result.njev,  # the thesis's AD calls, which give the value too
        "value_calls": result.nfev - result.njev,  # its OF calls
    }


def cases(parameters: EliteCouplingParameters) -> list[Case]:
    shared = {name: getattr(parameters, name) for name in ("agents", "steps", "dt_max", "strength")}
    shared |= {"period": 500, "polish": "armijo"}
    task = {"problem": "rastrigin", "dim": parameters.dim, "method": "dgcm"}
    return [Case(name, solve, task | {"options": shared | row}) for name, row in ROWS.items()]


EXPERIMENT = Experiment(
    source="chaos",
    name="elite_coupling",
    summary="Coupled gradient chaos on rotated Rastrigin (Table 4.13)",
    parameters=EliteCouplingParameters,
    cases=cases,
    trials={"quick": 30, "full": 100},
)
