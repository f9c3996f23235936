"""Runs trials on this machine. Threads are enough, since the kernels release the GIL."""

import os
from collections.abc import Generator
from concurrent.futures import ThreadPoolExecutor, as_completed
from typing import Any

from threadpoolctl import threadpool_limits

from reproduce.study.trials.trial import Trial

Finished = Generator[tuple[Trial, dict[str, Any]], None, None]


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def run_on_threads(trials: list[Trial], workers: int) -> Finished:
    with threadpool_limits(1), ThreadPoolExecutor(workers or cores()) as pool:
        if workers == 1:  # only this thread can give BLAS its other cores back
            yield from ((trial, trial.run()) for trial in trials)
            return
        try:
            futures = {pool.submit(trial.run): trial for trial in trials}
            for future in as_completed(futures):
                yield futures[future], future.result()
        finally:
            pool.shutdown(cancel_futures=True)  # so that an error or Ctrl-C need not wait
