from functools import partial

import numpy as np
import pytest

from reproduce import optimize
from reproduce.problems import benchmark

minimize = partial(optimize.minimize, method="dgcm")
PROBLEM = benchmark("rastrigin", 9, rng=0)


def test_local_search_is_armijo_descent_from_the_longest_step():
    points = []

    def fun(x):
        points.append(x[0])
        return 5 * x[0] ** 2, 10 * x

    # One step of 0.35 overshoots to −2.5. From the best point, 1, the first step to pass is 0.0875.
    options = {"agents": 1, "steps": 1, "dt_max": 0.35}
    result = minimize(fun, [(-9, 9)], jac=True, x0=[1], options=options)
    np.testing.assert_allclose(points[:7], [1, -2.5, 1, -2.5, -0.75, 0.125, 0.125])
    assert abs(10 * result.x[0]) < 1e-4


def test_default_step_follows_the_scale_of_the_objective():
    def default_step(factor):
        def fun(x):
            return tuple(factor * part for part in PROBLEM.objective.value_and_gradient(x))

        result = minimize(fun, PROBLEM.bounds, jac=True, rng=0, options={"steps": 1})
        return result.options["dt_max"]

    assert default_step(1e6) == pytest.approx(default_step(1) / 1e6)


@pytest.mark.parametrize(("name", "curvature"), [("rastrigin", 397), ("two_n_minima", 69)])
def test_default_step_follows_the_curvature_at_a_minimum(name, curvature):
    problem = benchmark(name, 100, rng=0)
    step = minimize(problem.objective, problem.bounds, rng=0, options={"steps": 1}).options[
        "dt_max"
    ]
    assert 0.5 * 2 / curvature < step < 7 * 2 / curvature


def test_quasi_newton_finishes_a_curved_valley():
    problem = benchmark("rosenbrock", 2, rng=0)
    options = {"steps": 50, "polish": "quasi-newton"}
    assert minimize(problem.objective, problem.bounds, rng=0, options=options).fun < 1e-12


def test_a_descent_wraps_on_the_torus_and_a_bound_is_still_reached():
    points = []

    def fun(x):
        points.append(x[0])
        return x[0], np.ones(1)

    options = {"agents": 1, "steps": 1, "dt_max": 0.375}
    result = minimize(fun, [(0, 1)], jac=True, x0=[0.5], options=options)
    np.testing.assert_array_equal(points[:5], [0.5, 0.125, 0.125, 0, 0.75])
    assert result.x[0] == 0


@pytest.mark.parametrize("confinement", ["inner-state", "exponential", "periodic", "elastic"])
def test_each_confinement_is_the_thesis_equation(confinement):
    p, q, dt_max, tau, steps = -5, 5, 0.002 if confinement != "elastic" else 0.1, 3.0, 6
    options = {"agents": 1, "coupling": "none", "record_every": 1, "confinement": confinement}
    options |= {"dt_max": dt_max, "tau": tau, "steps": steps}
    orbit = minimize(PROBLEM.objective, PROBLEM.bounds, rng=0, options=options).trajectory.x[:, 0]
    for k, x in enumerate(orbit[:-1]):
        dt, gradient = dt_max * (1 - k / steps), PROBLEM.objective.gradient(x)
        if confinement == "elastic":
            moved = x - dt * gradient
            expected = np.where(moved > q, 2 * q - moved, np.where(moved < p, 2 * p - moved, moved))
        elif confinement == "periodic":  # (2.30)
            y = np.arcsin(2 * (x - p) / (q - p) - 1)
            y -= dt * gradient * (q - p) / 2 * np.cos(y)
            expected = (q - p) / 2 * (np.sin(y) + 1) + p
        else:  # (2.21) and (2.28)
            u = np.log((x - p) / (q - x))
            if confinement == "exponential":
                gradient *= (q - p) * np.exp(-u) / (1 + np.exp(-u)) ** 2
            u = (1 - dt / tau) * u - dt * gradient
            expected = (q + p * np.exp(-u)) / (1 + np.exp(-u))
        np.testing.assert_allclose(orbit[k + 1], expected, atol=1e-9)
