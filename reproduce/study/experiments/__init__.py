"""One module a chapter: its parameters, its cases, and what a trial measures."""

from reproduce.study.experiments import benchmark_problems, elite_coupling, motion

EXPERIMENTS = {
    module.EXPERIMENT.name: module.EXPERIMENT
    for module in (motion, benchmark_problems, elite_coupling)
}
