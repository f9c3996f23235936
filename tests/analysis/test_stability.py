"""Bifurcation, flooding and synchrony, held against closed forms."""

import numpy as np
import pytest

from reproduce.analysis.bifurcation import measured_doubling, orbit, period_of, predicted_doubling
from reproduce.analysis.flooding import flooded
from reproduce.analysis.gradients import gradient_error
from reproduce.analysis.synchrony import map_slopes, measured_exponent, predicted_exponent
from reproduce.problems import benchmark

LINE = benchmark("plain_rastrigin", 1)
CURVATURE = 2 + 40 * np.pi**2  # at 0


@pytest.mark.parametrize(
    ("confinement", "stretch"),
    [("torus", 1), ("inner-state", 2.5), ("exponential", 6.25), ("periodic", 25)],
)
def test_the_doubling_point_at_the_centre(confinement, stretch):
    place, exact = (LINE.objective, LINE.bounds, np.zeros(1)), 2 / (stretch * CURVATURE)
    assert predicted_doubling(*place, confinement) == pytest.approx(exact)
    measured = measured_doubling(*place, np.full(1, 1e-8), confinement=confinement)
    assert measured == pytest.approx(exact, rel=2e-3)


def test_the_period_doubles_there_and_later_gives_way_to_chaos():
    paths = (orbit(LINE.objective, LINE.bounds, [0.1], f / CURVATURE, 999) for f in (1.9, 2.1, 8))
    assert [period_of(path[900:]) for path in paths] == [1, 2, 0]


@pytest.mark.parametrize("coupling", ["p", "pd"])
def test_an_anchor_is_the_only_elite(coupling):
    path = orbit(LINE.objective, LINE.bounds, [0.3], 0.02, 4, 2.0, coupling=coupling, strength=0.4)
    x = path[:-1, 0, 0]
    g = x - 0.02 * LINE.objective.gradient(x[None])[0]
    expected = g + 0.4 * (2 - x) if coupling == "p" else (g + 0.4 * 2) / 1.4  # (4.30), (4.31)
    np.testing.assert_allclose(path[1:, 0, 0], expected)


@pytest.mark.parametrize("coupling", ["p", "pd"])
def test_the_exponent_of_a_pair_at_a_fixed_point(coupling):
    slope, x = 1 - 0.004 * CURVATURE, np.zeros(1)
    exact = np.log(abs(slope - 0.6 if coupling == "p" else slope / 1.6))
    slopes = map_slopes(LINE.objective, x[None], 0.004)
    assert predicted_exponent(slopes, coupling, 0.3) == pytest.approx(exact)
    measured = measured_exponent(LINE.objective, LINE.bounds, x, 0.004, coupling, 0.3)
    assert measured == pytest.approx(exact)


def test_the_flooded_cost_is_the_transform_with_its_gradient():
    problem = benchmark("rastrigin", 9, rng=0)
    x = problem.argmin + 0.02
    y, wet = problem.objective(x), flooded(problem.objective, 0.9, 10.0)
    assert 0.9 + wet(x) == pytest.approx(y + np.log(1 + np.exp(-10 * (y - 0.9))) / 10)  # (2.70)
    assert gradient_error(wet, wet.gradient(x), x) < 1e-5
