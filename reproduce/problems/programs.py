"""Random linear programs."""

import numpy as np
from scipy import sparse

from reproduce.optimize.classical.simplex import Program


def random_program(
    rows: int, columns: int, rng: np.random.Generator, senses: str = "≤≥≤≥="
) -> Program:
    """A greatest profit, with rows of these senses in turn. It is feasible and bounded."""
    matrix = rng.integers(1, 10, (rows, columns)) * (rng.random((rows, columns)) < 0.6)
    matrix[0] = rng.integers(1, 10, columns)
    sums, sense = matrix @ rng.integers(0, 5, columns), np.resize(list(senses), rows)
    slack = rng.integers(0, 30, rows) * (sense != "=")
    return Program(
        costs=rng.integers(1, 20, columns).astype(float),
        matrix=sparse.csr_array(matrix.astype(float)),
        row_low=np.where(sense == "≤", -np.inf, sums - slack),
        row_high=np.where(sense == "≥", np.inf, sums + slack),
        low=np.zeros(columns),
        high=np.full(columns, np.inf),
        maximises=True,
    )
