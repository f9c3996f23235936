"""Okamoto's Tables 5.4 to 5.9: the proposed methods against TRUST, HDA and GRPSO."""

from reproduce.study.experiment import Case, Experiment
from reproduce.study.experiments.thesis_rows import TableParameters, Variation, table_cases
from reproduce.study.experiments.thesis_settings import PROBLEMS

TABLES = ["5.4", "5.5", "5.6", "5.7", "5.8", "5.9"]

# The rows of chapters 2 and 4 that these tables repeat, told by their call counts
_BEST_COUPLED = (
    "PD-EC-DGCM cbest",
    "PD-EC-DNDM (A) roulette",
    "P-EC-DNDM (C) roulette",
    "PD-EC-DNDM (C) roulette",
    "plain DNDM (C)",
    "PD-EC-DGCM roulette",
)
ALIASES = (
    {("DM", problem): "IDMwSH" for problem in PROBLEMS}
    | {("DM", "shifted_two_n_minima"): "IDMwSH fixed c"}
    | {("EC-NDM", problem): row for problem, row in zip(PROBLEMS, _BEST_COUPLED, strict=True)}
)

VARIATIONS = [Variation("one variable a draw", "HDA", p, {"most_redrawn": 1}) for p in PROBLEMS]


def cases(parameters: TableParameters) -> list[Case]:
    return table_cases(parameters, TABLES, VARIATIONS, ALIASES)


EXPERIMENT = Experiment(
    source="chaos",
    name="final_comparison",
    summary="The proposed methods against TRUST, HDA and GRPSO (Tables 5.4 to 5.9)",
    parameters=TableParameters,
    cases=cases,
    trials={"quick": 20, "full": 100},
)
