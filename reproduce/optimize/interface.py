"""`minimize`: checks its arguments and hands a method to the driver."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from os import PathLike
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import OptimizeResult

from reproduce.optimize.box import read_box, read_start
from reproduce.optimize.checkpoint import Checkpoint
from reproduce.optimize.constraints.limits import Limits, as_list
from reproduce.optimize.constraints.merit import Merit
from reproduce.optimize.driver import drive
from reproduce.optimize.evaluation.evaluator import UNLIMITED, largest_batch, make_evaluator
from reproduce.optimize.evaluation.numba_adapter import numba_objective
from reproduce.optimize.evaluation.objective import Objective
from reproduce.optimize.evaluation.python_adapter import python_objective
from reproduce.optimize.methods import SEARCHES
from reproduce.optimize.native.arrays import Floats
from reproduce.optimize.options import Count, Positive, check, parse, require_choice
from reproduce.optimize.region import read_region, with_sums


def minimize(
    fun: Callable[..., Any],
    bounds: Any,
    *,
    method: str = "auto",
    jac: Callable[..., Any] | bool | str | None = None,
    x0: ArrayLike | None = None,
    args: Any = (),
    constraints: Any = (),
    integrality: ArrayLike | None = None,
    vectorized: bool = False,
    max_evals: int | None = None,
    max_time: float | None = None,
    target: float | None = None,
    rng: int | np.random.Generator | np.random.SeedSequence | None = None,
    callback: Callable[..., Any] | None = None,
    checkpoint: str | PathLike[str] | None = None,
    progress: bool = False,
    options: Mapping[str, Any] | None = None,
) -> OptimizeResult:
    """Search a box for the global minimum of `fun`, which is never called outside it.

    Parameters
    ----------
    fun
        `fun(x, *args) -> float`: a Python function, a numba function, or a benchmark's objective.
    bounds
        Finite (low, high) pairs, or a `scipy.optimize.Bounds`. Equal bounds fix a variable.
    method
        One of `METHODS`. `auto` needs no tuning.
    jac
        `jac(x, *args) -> gradient`, or True if `fun` returns (value, gradient). Otherwise finite
        differences are used; a benchmark brings its own gradient, unless `jac="2-point"`.
    x0
        Where the first agent starts. The default is a random point.
    args
        Further arguments of `fun` and `jac`.
    constraints
        `LinearConstraint`s, `NonlinearConstraint`s, `Bounds` or dicts, as in scipy.
    integrality
        True for each integer variable.
    vectorized
        `fun` and `jac` take x of shape (variables, points), as in `differential_evolution`.
    max_evals
        The most points at which `fun` is evaluated. Unless `options` gives `steps`, the method
        fits its schedule to this budget. Given no limit at all, `auto` takes 2000 a variable,
        within 10,000 to 200,000.
    max_time, target
        Stop after so many seconds, or at a value no higher than this.
    rng
        A seed or a generator.
    callback
        `callback(intermediate_result)` or `callback(x)`, given the best point after each step.
        It stops the run by raising StopIteration or returning True.
    checkpoint
        A file that keeps the run's state. If it exists, the run resumes from it.
    progress
        Show a progress bar.
    options
        The method's settings, listed in the book's manual.

    Returns
    -------
    OptimizeResult
        The best feasible point seen: `x`, `fun`, `nfev`, `njev`, `nit`, `success` and `message`;
        the `options` in force, defaults included; and a `trajectory` if one was asked for.
        With constraints, `maxcv` is the largest violation; `success` is false if it counts.
        On Ctrl-C it is the `result` of the KeyboardInterrupt.
    """
    require_choice(method, SEARCHES, "method")
    search_type = SEARCHES[method]
    if not isinstance(options, Mapping | None):
        raise ValueError(f"options must be a mapping from names to values, not {options!r}")
    settings = parse(search_type.Options, options or {}, f"{method} option")
    max_evals = check(max_evals, Count | None, "max_evals")
    max_time = check(max_time, Positive | None, "max_time")
    target = check(target, float | None, "target")
    if not callable(fun) or not (callback is None or callable(callback)):
        raise ValueError(f"{'callback' if callable(fun) else 'fun'} must be callable")

    box = read_box(bounds, x0)
    region, constraints = read_region(box, integrality), as_list(constraints)
    start = None if x0 is None else read_start(x0, box).clip(*region.box)
    dim, generator = box.lower.size, np.random.default_rng(rng)
    inside = region.lower + (region.upper - region.lower) / 2 if start is None else start.copy()
    inside[region.integers] = np.rint(inside[region.integers])
    limits = Limits(constraints, region.box, inside)
    if max_evals is None:
        unlimited = max_time is None and settings.steps is None
        max_evals = search_type.default_budget(dim) if unlimited else UNLIMITED
    target = -np.inf if target is None else target

    args, precision = args if isinstance(args, tuple) else (args,), np.full(1, np.finfo(float).eps)
    objective = _objective(fun, jac, args, dim, vectorized, settings.batch, precision)
    own_region = with_sums(region, constraints) if search_type.has_own_constraints else None
    if own_region or not (constraints or region.integers.size):
        merit, region = None, own_region or region
        evaluator = make_evaluator(objective, region, settings.batch, max_evals, target)
    else:
        rounds = not search_type.has_own_constraints
        merit = Merit(objective, limits, region, rounds, settings.batch, max_evals, target)
        merit.evaluator = merit.evaluator._replace(precision=precision)
        evaluator = merit.for_motion()
    search = search_type(evaluator._replace(precision=precision), settings, merit)

    identity = {
        "method": method,
        "options": vars(settings),
        "bounds": box,
        "x0": start,
        "jac": objective.has_gradient,
        "integrality": region.integers,
        "constraints": [limits.low, limits.high],
        "rng": rng if isinstance(rng, int | np.integer) else None,
    }
    file = None if checkpoint is None else Checkpoint(checkpoint, identity)
    result = drive(search, start, generator, max_time, callback, file, progress)
    if constraints:
        excess = limits.excess(result.x) if np.isfinite(result.fun) else np.inf
        result.maxcv = result.constr_violation = float(np.abs(excess).max(initial=0.0))
    return result


def _objective(
    fun: Callable[..., Any],
    jac: Any,
    args: tuple,
    dim: int,
    vectorized: bool,
    agents: int,
    precision: Floats,
) -> Objective:
    differences = isinstance(jac, str) and jac == "2-point"
    if not (differences or callable(jac) or isinstance(jac, bool | None)):
        raise ValueError(f"jac must be a callable, True, '2-point' or None, not {jac!r}")
    if isinstance(fun, Objective) and not args and (not callable(jac) or jac == fun.gradient):
        return replace(fun, has_gradient=False) if differences else fun
    jac = None if differences or jac is False else jac
    compiled = None if vectorized else numba_objective(fun, jac, args, dim)
    batch = largest_batch(agents, jac is not None)
    return compiled or python_objective(fun, jac, args, dim, vectorized, batch, precision)
