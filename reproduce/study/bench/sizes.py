"""Times the reading and solving of each kind of input, at a usual size and at ten times that."""

import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import numpy as np
import psutil
from threadpoolctl import threadpool_limits
from tqdm import tqdm

from reproduce.optimize.classical.simplex import simplex
from reproduce.problems.network.design import Design
from reproduce.study.bench import samples
from reproduce.study.experiments import (
    EXPERIMENTS,
    cogeneration,
    eigenproblem,
    fibre_alignment,
    forecasting,
    jpeg_tables,
    molecule,
    packet_routing,
    spin_search,
    tempering_truss,
)
from reproduce.study.experiments.curve_fitting.fitters import fit_by_all
from reproduce.study.experiments.network_design.product import designs
from reproduce.study.experiments.neural_network.classifier import classify
from reproduce.study.tables.table import Table


class Job(NamedTuple):
    write: Callable[[int, np.random.Generator], samples.Files]
    sizes: tuple[int, int]
    unit: str
    solve: Callable[[Any], object]  # with every method, each on a short budget
    parameters: dict[str, str] = {}  # noqa: RUF012


JOBS = {
    "fibre_alignment": Job(
        samples.offsets, (100, 1000), "pairs", lambda task: fibre_alignment.align(task, 0)
    ),
    "network_design": Job(
        samples.network, (400, 4000), "demands", lambda task: designs(Design(*task), 200, 0)
    ),
    "packet_routing": Job(
        samples.trace, (1000, 10_000), "packets", lambda task: packet_routing.route(task, 2000, 0)
    ),
    "jpeg_tables": Job(
        samples.image, (1_200_000, 12_000_000), "pixels", lambda t: jpeg_tables.search(t, 50, 0)
    ),
    "neural_network": Job(
        samples.examples, (1000, 10_000), "rows", lambda task: classify(task, 16, 100, 0)
    ),
    "cogeneration": Job(
        samples.loads, (288, 8760), "hours", lambda task: cogeneration.operations(task, 2000, 0)
    ),
    "molecule": Job(
        samples.structure, (15, 150), "atoms", lambda task: molecule.relax_by_all(task, 4, 0)
    ),
    "eigenproblem": Job(
        samples.matrix, (10_000, 100_000), "entries", lambda t: eigenproblem.history(t, 200, 0)
    ),
    "forecasting": Job(
        samples.series, (300, 3000), "rows", lambda task: forecasting.forecast_by_all(task, 0)
    ),
    "tempering_truss": Job(
        samples.truss, (10, 100), "members", lambda task: tempering_truss.designs(task[0], 100, 0)
    ),
    "spin_search": Job(
        samples.graph, (5000, 50_000), "edges", lambda task: spin_search.solve(task, 1e-9, 0)
    ),
    "curve_fitting": Job(
        samples.points,
        (1000, 10_000),
        "rows",
        lambda task: fit_by_all(task.fit(), task.first),
        {"model": "a * exp(-b * x)", "start": "a=1, b=1"},
    ),
    "linear_programming": Job(
        samples.program, (10_000, 100_000), "entries", lambda task: simplex(task[0])
    ),
}


def parameters_of(name: str, size: int, folder: Path) -> Any:
    """Writes an input of this size to `folder`."""
    job, paths = JOBS[name], {}
    for parameter, content in job.write(size, np.random.default_rng(0)).items():
        (folder / parameter).write_bytes(content)
        paths[parameter] = str(folder / parameter)
    settings: dict[str, Any] = paths | job.parameters
    return EXPERIMENTS[name].parameters(**settings)


def cost(name: str, size: int) -> tuple[float, float]:
    """The processor's seconds, and the megabytes by which the process grew at most."""

    def work() -> float:
        began = time.thread_time()
        JOBS[name].solve(EXPERIMENTS[name].read_input(parameters))
        return time.thread_time() - began

    with TemporaryDirectory() as folder, threadpool_limits(1), ThreadPoolExecutor(1) as pool:
        parameters, process = parameters_of(name, size, Path(folder)), psutil.Process()
        peak = before = process.memory_info().rss
        seconds = pool.submit(work)
        while wait([seconds], 0.005).not_done:
            peak = max(peak, process.memory_info().rss)
        return seconds.result(), (peak - before) / 1e6


def _row(name: str) -> dict[str, str]:
    usual, large = JOBS[name].sizes
    cost(name, usual)  # compiles
    (short, _), (long, megabytes) = cost(name, usual), cost(name, large)
    return {
        "notebook": name,
        "sizes": f"{usual:,} and {large:,} {JOBS[name].unit}",
        "seconds": f"{short:.2g} and {long:.2g}",
        "ratio": f"{long / short:.1f}",
        "MB at the larger": f"{megabytes:.0f}",
    }


if __name__ == "__main__":
    print(Table([_row(name) for name in tqdm(JOBS)]))
