"""The first moves of both searches, worked out on paper."""

import numpy as np
import pytest

from reproduce.optimize import minimize


def visits(method, fun, steps):
    seen, options = [], {"pitch": 0.01, "steps": steps}
    minimize(
        lambda x: seen.append(x) or fun(x),
        [(-50, 50)] * 2,
        method=method,
        x0=[0, 0],
        options=options,
    )
    return np.array(seen)


def bowl(x):
    return (x[0] - 5) ** 2 + (x[1] + 5) ** 2


def test_hooke_and_jeeves_explore_both_ways_and_then_repeat_the_move():
    expected = [[0, 0], [1, 0], [1, 1], [1, -1], [2, -2], [3, -2], [3, -1], [3, -3]]
    np.testing.assert_allclose(visits("hooke-jeeves", bowl, 2), expected)


def test_the_modified_search_tries_one_way_and_stretches_by_the_ratio_of_the_values():
    ahead, back = 50 / 41, -52 / 41
    expected = [[0, 0], [1, 0], [1, 1], [2, 0], [2 + ahead, 0], [2 + ahead, back]]
    np.testing.assert_allclose(visits("modified-direct-search", bowl, 2), expected)


@pytest.mark.parametrize("offset", [0, -41, -45, -1000])
def test_values_of_zero_or_of_either_sign_do_not_stop_the_modified_search(offset):
    result = minimize(
        lambda x: bowl(x) + offset,
        [(-50, 50)] * 2,
        method="modified-direct-search",
        x0=[0, 0],
        options={"pitch": 0.01},
    )
    assert result.success and result.x == pytest.approx([5, -5], abs=1e-5)
