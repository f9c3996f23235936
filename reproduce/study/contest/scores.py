"""What the stored trials of the races add up to."""

from collections.abc import Iterable

import pandas as pd

from reproduce.study.published import case_name
from reproduce.study.results import Run


def races(run: Run, solver: str, problems: Iterable[str]) -> pd.DataFrame:
    return pd.concat([run.of(case_name(solver, problem)) for problem in problems])


def costs(trials: pd.DataFrame, gradient_charge: int = 1) -> pd.Series:
    """In evaluations, if a point with its gradient counts as `gradient_charge` of them."""
    return trials["evaluations"] + (gradient_charge - 1) * trials["gradients"]


def solved(
    run: Run, solver: str, problems: Iterable[str], budget: int, gradient_charge: int = 1
) -> int:
    trials = races(run, solver, problems)
    return int(trials["success"][costs(trials, gradient_charge) <= budget].sum())
