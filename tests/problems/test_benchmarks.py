"""Each problem is held against appendix A.2, written out plainly."""

import itertools

import numpy as np
import pytest

from reproduce.analysis.gradients import gradient_error
from reproduce.optimize import minimize
from reproduce.problems import BENCHMARKS, benchmark
from reproduce.problems.benchmarks import build

WELL = -2.903534027771177


def rotation(dim):
    product = np.eye(dim)
    for i, j in itertools.combinations(range(dim), 2):
        turn = np.eye(dim)
        turn[[i, i, j, j], [i, j, i, j]] = np.array([1, -1, 1, 1]) / np.sqrt(2)
        product = product @ turn
    return product


def levy(z):
    y = 1 + 10 * z
    middle = np.sum((y[:-1] - 1) ** 2 * (1 + 5 * np.sin(np.pi * y[1:]) ** 2))
    return np.pi / z.size * (5 * np.sin(np.pi * y[0]) ** 2 + middle + (y[-1] - 1) ** 2)


def griewank(z):
    return z @ z / (2000 * z.size) - np.prod(np.cos(z / np.sqrt(np.arange(z.size) + 2))) + 1


def rosenbrock(z):
    return np.sum(100 * (z[1:] - z[:-1] ** 2) ** 2 + (z[:-1] - 1) ** 2)


def two_n_minima(z):
    return np.sum(z**4 - 16 * z**2 + 5 * z)


def rastrigin(z):
    return np.sum(10 + z**2 - 10 * np.cos(2 * np.pi * z))


PRINTED = {
    "levy": (levy, (-1, 1)),
    "griewank": (griewank, (-25, 25)),
    "rosenbrock": (lambda d: rosenbrock(d + 1), (-3, 1)),
    "two_n_minima": (lambda d: two_n_minima(rotation(d.size) @ d + WELL), (-5 - WELL, 5 - WELL)),
    "shifted_two_n_minima": (lambda d: two_n_minima(d + WELL), (-5 - WELL, 5 - WELL)),
    "rastrigin": (lambda d: rastrigin(rotation(d.size) @ d), (-5, 5)),
    "plain_rastrigin": (rastrigin, (-5, 5)),
}


def points_in(problem, count):
    return np.random.default_rng(1).uniform(*problem.bounds.T, (count, len(problem.bounds)))


@pytest.mark.parametrize("dim", [2, 7, 21])
@pytest.mark.parametrize("name", BENCHMARKS)
def test_values_and_bounds_are_the_printed_ones(name, dim):
    problem, (formula, limits) = benchmark(name, dim, rng=0), PRINTED[name]
    points = points_in(problem, 12)
    expected = [formula(x - problem.argmin) for x in points]
    np.testing.assert_allclose(problem.objective(points.T), expected, rtol=1e-11)
    np.testing.assert_allclose(problem.bounds, [limits] * dim)


@pytest.mark.parametrize("dim", [2, 7, 100])
@pytest.mark.parametrize("name", BENCHMARKS)
def test_gradient_agrees_with_finite_differences_and_a_wrong_sign_does_not(name, dim):
    problem = benchmark(name, dim, rng=0)
    far = points_in(problem, 1)[0]
    for x in (far, problem.argmin + 0.02 * (far - problem.argmin)):
        gradient = problem.objective.gradient(x)
        assert gradient_error(problem.objective, gradient, x) < 1e-5
        gradient[np.abs(gradient).argmax()] *= -1
        assert gradient_error(problem.objective, gradient, x) > 1


@pytest.mark.parametrize("name", BENCHMARKS)
def test_minimum_is_where_it_is_said_to_be(name):
    problem = benchmark(name, 100, rng=3)
    value, gradient = problem.objective.value_and_gradient(problem.argmin)
    assert value == pytest.approx(problem.minimum, abs=1e-10)
    assert np.abs(gradient).max() < 1e-10
    assert np.all((problem.bounds[:, 0] < problem.argmin) & (problem.argmin < problem.bounds[:, 1]))


def test_rng_chooses_the_instance():
    first, again, other = (benchmark("levy", 3, rng=rng).argmin.tolist() for rng in (0, 0, 1))
    assert first == again != other


def test_a_search_with_the_same_seed_learns_nothing_of_the_minimum():
    problem = benchmark("rastrigin", 100, rng=0)
    start = minimize(problem.objective, problem.bounds, rng=0, max_evals=1).x
    assert abs(np.corrcoef(start, problem.argmin)[0, 1]) < 0.4


def test_bad_input_is_named():
    with pytest.raises(ValueError, match="Did you mean 'rastrigin'"):
        benchmark("rastrign")
    with pytest.raises(ValueError, match="dim"):
        benchmark("levy", 0)
    with pytest.raises(ValueError, match=r"shape \(3,\)"):
        benchmark("levy", 3).objective(np.zeros(4))


def test_the_other_reading_of_griewank_counts_from_zero():
    problem, z = build("griewank_from_zero", 3, 0), np.array([0.5, -1.0, 2.0])
    expected = z @ z / 6000 - np.cos(z / np.sqrt([1, 2, 3])).prod() + 1
    assert problem.objective(problem.argmin + z) == pytest.approx(expected)
