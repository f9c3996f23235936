"""Problems to minimise, each with a compiled exact gradient."""

from reproduce.problems.benchmarks import BENCHMARKS, benchmark

__all__ = ["BENCHMARKS", "benchmark"]
