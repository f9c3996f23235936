"""A race has to be fair: one count of evaluations for all, and rivals that do work."""

import numpy as np
import pytest

from reproduce.study.contest.courses import course
from reproduce.study.contest.entrant import run_auto
from reproduce.study.contest.meter import Meter, RaceOver, race
from reproduce.study.contest.rivals import RIVALS, multistart

BOUNDS = np.array([(0.0, 1.0), (-300.0, 100.0)])


def bowl_meter(budget, has_gradient=True, minimum=0.0, calls=None):
    def bowl(x, _):
        assert ((BOUNDS[:, 0] <= x) & (x <= BOUNDS[:, 1])).all()
        (calls if calls is not None else []).append(tuple(x))
        z = (x - [0.3, 20.0]) / [1.0, 400.0]
        return z @ z, 2 * z / [1.0, 400.0]

    return Meter(bowl, BOUNDS, minimum, budget, has_gradient)


def test_a_value_and_then_its_gradient_count_once_in_the_normalised_box():
    meter, x = bowl_meter(2), np.array([5.0, -5.0])
    assert meter.value(x) == pytest.approx(0.7**2 + 0.8**2)
    np.testing.assert_allclose(meter.gradient(x), [0.14, -0.16])
    assert (meter.evaluations, meter.gradients) == (1, 1)
    meter.gradient(x)
    with pytest.raises(RaceOver):
        meter.value(-x)


@pytest.mark.parametrize("has_gradient", [True, False])
@pytest.mark.parametrize("name", RIVALS)
def test_a_rival_solves_a_bowl_and_otherwise_spends_its_whole_budget(name, has_gradient):
    rng, calls = np.random.default_rng(0), []
    assert race(RIVALS[name], bowl_meter(3000, has_gradient), rng)["success"]
    hopeless = race(RIVALS[name], bowl_meter(400, has_gradient, -1.0, calls), rng)
    assert (hopeless["success"], hopeless["evaluations"]) == (0, 400)
    assert len(set(calls)) <= 400 and (hopeless["gradients"] > 0) == has_gradient


def test_bbob_instances_differ_and_auto_solves_its_sphere():
    assert course("bbob separable", 0, 9).minimum != course("bbob separable", 5, 9).minimum
    result = run_auto(np.random.default_rng(0), 0, "bbob separable", 500)
    assert result["success"] and result["gradients"] == 0


@pytest.mark.parametrize("seed", range(5))
def test_a_rivals_descent_gets_away_from_overlapping_atoms(seed):
    meter = course("lennard_jones_26", seed, 10_000)
    multistart(meter, np.random.default_rng(seed))
    assert meter.best_value < 0
