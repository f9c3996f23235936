from itertools import combinations

import numpy as np
import pytest
from scipy import optimize

from reproduce.problems.rotation import random_frame
from reproduce.problems.suite.families import DEVELOPMENT, FAMILIES, HELD_OUT, instance
from reproduce.problems.suite.landscapes import lennard_jones

every_family = pytest.mark.parametrize("name", FAMILIES)


def test_the_halves_are_equal_and_span_10_to_300_variables():
    assert len(DEVELOPMENT) == len(HELD_OUT) == len(FAMILIES) / 2 == 10
    assert {10, 300} <= {family.dim for family in FAMILIES.values()}


@every_family
def test_the_gradient_is_the_slope_of_the_value(name):
    problem, rng = instance(name, 0), np.random.default_rng(0)
    x = rng.uniform(*problem.bounds.T)
    move = 1e-8 * np.ptp(problem.bounds) * rng.normal(size=x.size)
    rise = (problem.objective(x + move) - problem.objective(x - move)) / 2
    assert rise == pytest.approx(problem.objective.gradient(x) @ move, rel=1e-4)


@pytest.mark.parametrize("name", [n for n, family in FAMILIES.items() if family.kind != "cluster"])
def test_the_minimum_is_in_the_box_and_no_descent_gets_below_it(name):
    problem, rng = instance(name, 1), np.random.default_rng(0)
    lower, upper = problem.bounds.T
    assert ((lower <= problem.argmin) & (problem.argmin <= upper)).all()
    assert not np.array_equal(problem.argmin, instance(name, 2).argmin)
    for distance in (0.0, 0.01, 0.3):
        start = problem.argmin + distance * (upper - lower) * rng.normal(size=lower.size)
        end = optimize.minimize(
            problem.objective.value_and_gradient,
            start.clip(lower, upper),
            jac=True,
            bounds=problem.bounds,
            options={"maxiter": 300},
        )
        assert end.fun >= problem.minimum - 1e-8


def test_a_cluster_sums_the_pair_potential():
    atoms = np.random.default_rng(0).uniform(-2.5, 2.5, (19, 3))
    distances = np.array([np.linalg.norm(a - b) for a, b in combinations(atoms, 2)])
    energy = lennard_jones(atoms.ravel(), np.zeros(57))
    assert energy == pytest.approx(4 * np.sum(distances**-12 - distances**-6))


def test_a_frame_has_the_condition_number_asked_for():
    assert np.linalg.cond(random_frame(7, np.random.default_rng(0), 10)) == pytest.approx(10)
