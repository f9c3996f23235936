"""A graph to cut or a QUBO, as rows of two indices and a weight."""

from itertools import islice
from pathlib import Path

import numpy as np

from reproduce.problems.spins import Quadratic, quadratic
from reproduce.study.errors import BadInput
from reproduce.study.inputs.cells import grids
from reproduce.study.inputs.headers import Column
from reproduce.study.inputs.numbers import is_number
from reproduce.study.inputs.table import read_table

MOST_SPINS, MOST_PAIRS = 100_000, 1_000_000

_COLUMNS = [
    Column("i", ("source", "from", "row")),
    Column("j", ("target", "to", "column")),
    Column("weight", ("w", "value")),
]


def read_quadratic(file: str, kind: str) -> Quadratic:
    """Without a `kind`, it is a QUBO if it has a diagonal or a QUBO's suffix."""
    line, size, count = _sizes(Path(file))
    sheet = read_table(file, _COLUMNS, MOST_PAIRS, bare=True, below=line)
    first, second, weights = sheet.columns.values()
    if line and count != len(weights):
        raise BadInput(
            f"{file}, row {line}: {count} entries are announced, but it has {len(weights)}"
        )
    base = int(min(first.min(), second.min()) > 0)
    last = min(size or MOST_SPINS, MOST_SPINS) - 1 + base
    for name, indices in (("i", first), ("j", second)):
        faults = (indices % 1 != 0) | (indices < 0) | (indices > last)
        sheet.refuse(faults, name, f"is no whole number from {base} to {last:,}")
    sheet.refuse(abs(weights) > 1e100, "weight", "is too large")
    pairs = np.sort([first, second], axis=0).astype(np.int64) - base
    is_repeat = np.ones(len(weights), dtype=bool)
    is_repeat[np.unique(pairs[0] * MOST_SPINS + pairs[1], return_index=True)[1]] = False
    sheet.refuse(is_repeat, "j", "makes a pair that an earlier row has. List each pair once.")
    if size > MOST_SPINS:
        raise BadInput(f"{file}, row {line}: more than {MOST_SPINS:,} variables")
    looks_qubo = (first == second).any() or Path(file).suffix.lower() in (".sparse", ".qubo")
    is_cut = kind == "maxcut" if kind else not looks_qubo
    return quadratic(size or int(pairs.max()) + 1, pairs, weights, is_cut)


def _sizes(path: Path) -> tuple[int, int, int]:
    """The row that announces the numbers of variables and of entries, and those two; or zeros."""
    for grid in grids(path):
        for line, cells in islice(
            (row for row in islice(grid.rows, 50) if is_number(row[1][0])), 1
        ):
            words = [str(cell) for cell in cells if is_number(cell)]
            if len(words) == 2 and all(word.isdecimal() for word in words):
                return line, int(words[0]), int(words[1])
    return 0, 0, 0
