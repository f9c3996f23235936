import numpy as np
import pytest
from scipy.stats import chisquare

from reproduce.optimize import minimize
from reproduce.optimize.dynamics.confinement import wrap_on_torus
from reproduce.optimize.dynamics.coupling import SwarmOptions, choose_elites, make_coupling
from reproduce.problems import benchmark

PROBLEM = benchmark("rastrigin", 9, rng=0)


def torus(x, p, q):
    """(2.31)"""
    return np.where(
        x >= q, np.fmod(x - p, q - p) + p, np.where(x <= p, np.fmod(x - q, q - p) + q, x)
    )


@pytest.mark.parametrize("elite", ["pbest", "gbest", "cbest"])
@pytest.mark.parametrize("coupling", ["none", "p", "pd"])
def test_each_step_is_the_thesis_equation(coupling, elite):
    dt_max, steps, strength, period = 0.03, 30, 0.3, 17
    options = {"dt_max": dt_max, "steps": steps, "strength": strength, "period": period}
    options |= {"agents": 4, "coupling": coupling, "elite": elite, "record_every": 1}
    orbit = minimize(PROBLEM.objective, PROBLEM.bounds, rng=0, options=options).trajectory
    wrapped = False
    for k in range(steps):
        x, history = orbit.x[k], orbit.fun[: k + 1]
        pbest = orbit.x[history.argmin(axis=0), range(4)]
        leader = pbest[history.min(axis=0).argmin()] if elite == "gbest" else x[history[k].argmin()]
        dt = dt_max * (1 - k / steps)
        c2 = strength * np.sin(2 * np.pi * k / period) ** 2
        c1 = 0 if elite == "pbest" else c2
        g = x - dt * PROBLEM.objective.gradient(x.T).T
        moved = {
            "none": g,  # (2.33a)
            "p": g + c1 / dt_max * dt * (leader - x) + c2 / dt_max * dt * (pbest - x),  # (4.3a)
            "pd": (g + c1 * leader + c2 * pbest) / (1 + c1 + c2),  # (4.20a)
        }[coupling]
        wrapped |= np.abs(moved).max() > 5
        np.testing.assert_allclose(orbit.x[k + 1], torus(moved, -5, 5), atol=1e-12)
    assert wrapped


def test_torus_takes_any_number_into_the_box():
    points = np.array([[7.5, -21.0, 1e300, np.inf, np.nan, 3.0, 9.0]])
    lower, upper = np.array([-1.0] * 6 + [2.0]), np.array([3.0] * 6 + [2.0])
    wrapped = np.empty_like(points)
    wrap_on_torus(points, lower, upper, wrapped)
    assert np.all((lower <= wrapped) & (wrapped <= upper))
    np.testing.assert_allclose(wrapped[0, [0, 1, 5]], [-0.5, -1.0, 3.0])


def test_roulette_odds_follow_the_lead_over_the_worst():
    coupling = make_coupling(SwarmOptions(agents=5, elite="roulette"), np.random.default_rng(0))
    counts = np.zeros(5)
    for _ in range(2000):
        choose_elites(coupling, np.array([-1.0, 5.0, 2.0, 4.0, np.inf]))
        counts += np.bincount(coupling.leaders, minlength=5)
    assert counts[1] == counts[4] == 0
    assert chisquare(counts[[0, 2, 3]], [6000, 3000, 1000]).pvalue > 1e-4
    choose_elites(coupling, np.ones(5))
    assert coupling.leaders.tolist() == [0, 1, 2, 3, 4]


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


def test_quasi_newton_finishes_a_curved_valley():
    problem = benchmark("rosenbrock", 2, rng=0)
    options = {"steps": 50, "polish": "quasi-newton"}
    assert minimize(problem.objective, problem.bounds, rng=0, options=options).fun < 1e-12
