import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import LinearConstraint, NonlinearConstraint

from reproduce.optimize import minimize
from reproduce.optimize.box import read_box
from reproduce.optimize.region import is_feasible, read_region, rescale_sums, round_integers


def test_rescaling_is_the_reports_division_by_the_sum():
    region = read_region(read_box([(0, 1)] * 4), LinearConstraint([1, 1, 1, 0], 1, 1))
    x = np.array([0.2, 0.6, 0.8, 0.5])
    rescale_sums(region, x)
    np.testing.assert_allclose(x, [0.125, 0.375, 0.5, 0.5])


@settings(derandomize=True, deadline=None, database=None)
@given(seed=st.integers(0, 999), share=st.floats(0, 1), at_lower=st.booleans())
def test_any_point_is_brought_to_its_sum_inside_the_box(seed, share, at_lower):
    rng = np.random.default_rng(seed)
    lower = rng.integers(-3, 3, 6).astype(float)
    upper = lower + rng.integers(0, 4, 6)
    total = np.rint(lower.sum() + share * (upper - lower).sum())
    box = read_box(np.column_stack([lower, upper]))
    region = read_region(box, LinearConstraint(np.ones(6), total, total), True)
    x, whole = lower.copy() if at_lower else rng.uniform(lower, upper), np.empty(6)
    rescale_sums(region, x)
    round_integers(region, x, whole)
    for point in (x, whole):
        assert point.sum() == pytest.approx(total, abs=1e-12)
        assert np.all((lower <= point) & (point <= upper))
    assert is_feasible(region, whole) and np.abs(whole - x).max() < 1


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"constraints": LinearConstraint([1, 2], 1, 1)}, "coefficients of 0 or 1"),
        ({"constraints": LinearConstraint([[1, 1], [1, 0]], 0, 1)}, "two rows"),
        ({"constraints": LinearConstraint([1, 1, 1], 1, 1)}, "3 columns"),
        ({"constraints": LinearConstraint([1, 1], 3, 3)}, "cannot be met"),
        ({"constraints": NonlinearConstraint(np.sum, 0, 1)}, "not NonlinearConstraint"),
        ({"constraints": LinearConstraint([1, 1], 1, 1), "integrality": [1, 0]}, "mixes"),
        ({"integrality": [True] * 3}, "integrality"),
        ({"integrality": True, "bounds": [(0.2, 0.8)]}, "no integer"),
        ({"integrality": True, "method": "dgcm"}, "use hamiltonian"),
    ],
)
def test_what_cannot_be_honoured_is_refused(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        minimize(np.sum, **{"bounds": [(0, 1)] * 2, "method": "hamiltonian"} | arguments)
