"""Runs any method: time limit, callback, progress, interruption and the result."""

import inspect
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from threading import TIMEOUT_MAX, Timer
from typing import Any

import numpy as np
from scipy.optimize import OptimizeResult
from tqdm import tqdm

from reproduce.optimize.evaluation.evaluator import (
    CALLBACK_STOPPED,
    INTERRUPTED,
    NFEV,
    NJEV,
    OUT_OF_EVALUATIONS,
    OUT_OF_TIME,
    RUNNING,
    STATUS,
    TARGET_REACHED,
    Evaluator,
)
from reproduce.optimize.native.arrays import Floats
from reproduce.optimize.search import Search

# Python sees Ctrl-C only between two calls of a kernel, so a call is kept about this short.
_SECONDS_A_CALL = 0.1

_STOPS = {
    TARGET_REACHED: "The target was reached.",
    OUT_OF_EVALUATIONS: "max_evals ran out before the last step. Raise it, or lower `steps`.",
    OUT_OF_TIME: "max_time ran out before the last step. Raise it, or lower `steps`.",
    CALLBACK_STOPPED: "The callback stopped the run.",
    INTERRUPTED: "The run was interrupted.",
}


def drive(
    search: Search,
    x0: Floats | None,
    rng: np.random.Generator,
    max_time: float | None,
    callback: Callable[..., Any] | None,
    progress: bool,
) -> OptimizeResult:
    tally = search.evaluator.tally
    try:
        with _time_limit(search.evaluator, max_time):
            search.start(x0, rng)
            _move(search, callback, progress)
            if search.running and np.isfinite(search.evaluator.best_value[0]):
                search.polish()
    except KeyboardInterrupt as interrupt:
        tally[STATUS] = INTERRUPTED
        interrupt.result = _result(search)  # type: ignore[attr-defined]
        interrupt.add_note("The best point so far is in this exception's `result`.")
        raise
    return _result(search)


def _move(search: Search, callback: Callable[..., Any] | None, progress: bool) -> None:
    tally, stride = search.evaluator.tally, 1
    asks_to_stop = None if callback is None else _stop_request(callback)
    with tqdm(total=search.steps, unit="step", disable=not progress) as bar:
        while search.clock[0] < search.steps and search.running:
            before, began = int(search.clock[0]), time.perf_counter()
            search.advance(min(before + stride, search.steps))
            seconds = max(time.perf_counter() - began, 1e-9)
            bar.total = search.steps
            bar.update(int(search.clock[0]) - before)
            if asks_to_stop is None:
                stride = max(1, int(stride * min(8.0, _SECONDS_A_CALL / seconds)))
            elif search.running and asks_to_stop(_best(search)):
                tally[STATUS] = CALLBACK_STOPPED


def _stop_request(callback: Callable[..., Any]) -> Callable[[OptimizeResult], bool]:
    """As in scipy, the name of the callback's parameter decides what it is given."""
    try:
        wants_result = set(inspect.signature(callback).parameters) == {"intermediate_result"}
    except ValueError:  # some built-ins have no signature
        wants_result = False

    def asks_to_stop(best: OptimizeResult) -> bool:
        try:
            return bool(callback(intermediate_result=best) if wants_result else callback(best.x))
        except StopIteration:
            return True

    return asks_to_stop


@contextmanager
def _time_limit(evaluator: Evaluator, seconds: float | None) -> Iterator[None]:
    """The evaluator reads its status before each call, so a timer can stop a compiled loop."""
    if seconds is None:
        yield
        return

    def expire() -> None:
        if evaluator.tally[STATUS] == RUNNING:
            evaluator.tally[STATUS] = OUT_OF_TIME

    timer = Timer(min(seconds, TIMEOUT_MAX), expire)
    timer.start()
    try:
        yield
    finally:
        timer.cancel()


def _best(search: Search) -> OptimizeResult:
    evaluator = search.evaluator
    return OptimizeResult(
        x=evaluator.best_x.copy(),
        fun=float(evaluator.best_value[0]),
        nfev=int(evaluator.tally[NFEV]),
        njev=int(evaluator.tally[NJEV]),
        nit=int(search.clock[0]),
    )


def _result(search: Search) -> OptimizeResult:
    result, status = _best(search), int(search.evaluator.tally[STATUS])
    finished = 0 < search.steps == result.nit and status not in (CALLBACK_STOPPED, INTERRUPTED)
    spent = status == OUT_OF_EVALUATIONS and search.ends_with_budget and result.nit > 0
    if not np.isfinite(result.fun):
        success, message = False, "No feasible point with a finite value was found."
    elif status == TARGET_REACHED or not (finished or spent):
        success, message = status == TARGET_REACHED, _STOPS[status]
    elif search.evaluator.target > -np.inf:
        success, message = False, "The run ended above the target. Try more `steps` or another rng."
    elif status == RUNNING:
        success, message = True, "All steps were run."
    elif not finished:
        success, message = True, "The search used all of max_evals."
    else:
        success, message = True, "All steps were run; a limit cut the local search short."
    result.update(success=success, message=message)
    if search.steps:
        result.options = dict(vars(search.options))
        if search.options.record_every:
            result.trajectory = OptimizeResult(search.recorded())
    return result
