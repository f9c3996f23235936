"""Runs the trials of an experiment on all cores."""

import hashlib
import os
from concurrent.futures import ThreadPoolExecutor, as_completed
from typing import Any

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits
from tqdm import tqdm

from reproduce.study.experiment import Case

KEYS = ["case", "replicate", "seed"]


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def trial_seed(stream: str, case: str, replicate: int) -> int:
    """A seed that depends on what the trial is, and not on its worker or its order."""
    digest = hashlib.sha256(f"{stream}/{case}/{replicate}".encode()).digest()
    return int.from_bytes(digest[:6])  # 48 bits, which a spreadsheet keeps exactly


def run_trials(
    cases: list[Case], count: int, stream: str, workers: int = 0, progress: bool = True
) -> pd.DataFrame:
    """One row a trial. Threads are enough, since the kernels release the GIL."""

    def run(case: Case, replicate: int) -> dict[str, Any]:
        seed = trial_seed(stream, case.name, replicate)
        measured = case.measure(np.random.default_rng(seed), replicate, **case.settings)
        return {"case": case.name, "replicate": replicate, "seed": seed, **measured}

    with threadpool_limits(1), ThreadPoolExecutor(workers or cores()) as pool:
        try:
            futures = [pool.submit(run, case, n) for case in cases for n in range(count)]
            done = as_completed(futures)
            for future in tqdm(done, "trials", len(futures), unit="trial", disable=not progress):
                future.result()
        finally:
            pool.shutdown(cancel_futures=True)  # so that an error or Ctrl-C need not wait
    return pd.DataFrame([future.result() for future in futures])
