"""One module a chapter: its parameters, its cases, and what a trial measures."""

from reproduce.study.experiments import (
    antenna,
    benchmark_problems,
    bifurcation,
    draining,
    elite_coupling,
    fibre_alignment,
    final_comparison,
    head_to_head,
    jpeg_tables,
    motion,
    network_design,
    packet_routing,
    robustness,
    single_agent,
    synchronization,
    your_own_problem,
)

_IN_ORDER = (
    motion,
    fibre_alignment,
    network_design,
    packet_routing,
    antenna,
    jpeg_tables,
    benchmark_problems,
    bifurcation,
    draining,
    single_agent,
    synchronization,
    elite_coupling,
    final_comparison,
    your_own_problem,
    head_to_head,
    robustness,
)

EXPERIMENTS = {module.EXPERIMENT.name: module.EXPERIMENT for module in _IN_ORDER}
