import numpy as np
import pytest
from scipy.special import i0, i1

from reproduce.analysis.gradients import gradient_error
from reproduce.analysis.metropolis import metropolis_walk
from reproduce.analysis.residence import exponent, residence, temperature
from reproduce.problems.terrains import terrain


def test_exponent_and_temperature_of_known_distributions_are_recovered():
    rng = np.random.default_rng(0)
    uniform = rng.random(400_000) ** 2  # so that the levels differ in volume
    for weights, measure, expected in (
        ((1.2 - uniform) ** 3, exponent, 3),
        (np.exp(-uniform / 0.3), temperature, 0.3),
    ):
        orbit = rng.choice(uniform, 400_000, p=weights / weights.sum())
        assert measure(residence(orbit, uniform, 1.2)) == pytest.approx(expected, rel=0.03)


def test_the_walk_has_boltzmanns_mean_cost_and_the_stride_asked_for():
    rng, (objective, bounds) = np.random.default_rng(0), terrain("pendulum", 1)
    path = metropolis_walk(objective, bounds, np.zeros(1), 2.0, 2.0, 200_000, rng)
    assert objective(path.T).mean() == pytest.approx(1 - i1(0.5) / i0(0.5), abs=0.02)
    free = metropolis_walk(*terrain("flat", 3), np.zeros(3), 1.0, 0.1, 20_000, rng)
    assert np.diff(free, axis=0).std() == pytest.approx(0.1, rel=0.02)


@pytest.mark.parametrize("dim", [1, 2, 5])
@pytest.mark.parametrize("name", ["pendulum", "hills", "wells", "trench"])
def test_the_terrains_have_exact_gradients(name, dim):
    objective, _ = terrain(name, dim, depth=2.0)
    x = np.random.default_rng(0).uniform(-1, 1, dim)
    assert gradient_error(objective, objective.gradient(x), x) < 1e-6
