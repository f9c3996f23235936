"""Tables for the notebooks and the terminal. Their cells are text, which nbval compares."""

from reproduce.study.tables.claims import provenance, verdicts
from reproduce.study.tables.measurements import by_trial, compared, fitted, grouped, means
from reproduce.study.tables.problems import benchmarks
from reproduce.study.tables.thesis import best_rows, by_shift, rows, sample, variations

__all__ = [
    "benchmarks",
    "best_rows",
    "by_shift",
    "by_trial",
    "compared",
    "fitted",
    "grouped",
    "means",
    "provenance",
    "rows",
    "sample",
    "variations",
    "verdicts",
]
