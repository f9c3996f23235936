"""One module a chapter: its parameters, its cases, and what a trial measures."""

from reproduce.study.experiments import (
    benchmark_problems,
    bifurcation,
    draining,
    elite_coupling,
    final_comparison,
    motion,
    single_agent,
    synchronization,
)

_IN_ORDER = (
    motion,
    benchmark_problems,
    bifurcation,
    draining,
    single_agent,
    synchronization,
    elite_coupling,
    final_comparison,
)

EXPERIMENTS = {module.EXPERIMENT.name: module.EXPERIMENT for module in _IN_ORDER}
