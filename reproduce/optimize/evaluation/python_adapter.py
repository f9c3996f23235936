"""Lets a compiled loop call a Python function, plain or vectorised."""

from collections.abc import Callable
from typing import Any

import numpy as np

from reproduce.optimize.evaluation.objective import Objective
from reproduce.optimize.native.arrays import Floats, copy
from reproduce.optimize.native.calls import call_python
from reproduce.optimize.native.compiler import kernel

# The two sides share one buffer: this header, then the points, the values and the gradients.
_CALLABLE, _COUNT, _WITH_GRADIENT, _HEADER = range(4)


def python_objective(
    fun: Callable[..., Any], jac: Any, args: tuple, dim: int, vectorized: bool, batch: int
) -> Objective:
    """`jac` is a callable, True or None. Each call gets its own copy of the points."""
    # A plain function is called a point at a time, so that a run can stop between any two.
    capacity = batch if vectorized else 1
    shared = np.zeros(_HEADER + capacity * (2 * dim + 1))
    header = shared[:_HEADER].view(np.int64)

    def answer() -> None:
        count, with_gradient = int(header[_COUNT]), header[_WITH_GRADIENT]
        points_end = _HEADER + count * dim
        x = shared[_HEADER:points_end]
        if vectorized:
            x = x.reshape(count, dim).T
        value, gradient = fun(x.copy(order="K"), *args), None
        if jac is True:
            if not isinstance(value, tuple | list) or len(value) != 2:
                raise ValueError("with jac=True, fun must return the pair (value, gradient)")
            value, gradient = value
        elif with_gradient:
            gradient = jac(x.copy(order="K"), *args)
        shared[points_end : points_end + count] = _values(value, count)
        if with_gradient:
            start = points_end + count
            shared[start : start + count * dim] = _gradients(gradient, x.shape)

    header[_CALLABLE] = id(answer)
    return Objective(_ask_python, dim, shared, jac is not None, capacity, borrowed=answer)


def _values(returned: Any, count: int) -> Any:
    if count == 1 and isinstance(returned, float):
        return returned
    values = _real(returned, "fun")
    if values.size != count:
        expected = "one number" if count == 1 else f"one number for each of {count} columns"
        raise ValueError(f"fun must return {expected}, but returned shape {values.shape}")
    return values.ravel()


def _gradients(returned: Any, shape: tuple[int, ...]) -> Floats:
    gradients = _real(returned, "the gradient")
    if gradients.shape != shape and not (gradients.size == 1 == np.prod(shape)):
        raise ValueError(f"the gradient must have shape {shape}, but has shape {gradients.shape}")
    return gradients.ravel(order="F")


def _real(returned: Any, source: str) -> Floats:
    array = np.asarray(returned)
    if array.dtype.kind not in "fiub":
        raise ValueError(f"{source} must give real numbers, not {returned!r}")
    return array


@kernel
def _ask_python(
    points: Floats,
    values: Floats,
    gradients: Floats,
    with_gradient: bool,
    shared: Floats,
    scratch: Floats,
) -> None:
    header = shared[:_HEADER].view(np.int64)
    header[_COUNT], header[_WITH_GRADIENT] = len(points), with_gradient
    copy(points, shared[_HEADER:])
    call_python(header[_CALLABLE])
    answer = shared[_HEADER + points.size :]
    copy(answer[: values.size], values)
    if with_gradient:
        copy(answer[values.size : values.size + gradients.size], gradients)
