import itertools

import numpy as np
import pytest

from reproduce.problems.packets.cost import relaxed_cost
from reproduce.problems.packets.optimum import plan
from reproduce.problems.packets.queues import Traffic, generated


def scattered(packets, speeds, seed):
    rng = np.random.default_rng(seed)
    times = rng.exponential(1 / sum(speeds), packets).cumsum()
    return Traffic(times, rng.exponential(1.2, packets), np.array(speeds, dtype=float))


def test_delays_are_those_of_a_plain_simulation():
    traffic, free_at = scattered(50, [1, 2, 0.5], 0), np.zeros(3)
    servers = traffic.shortest_delay()
    for time, length, server, delay in zip(
        *traffic[:2], servers, traffic.delays(servers), strict=True
    ):
        ends = np.maximum(free_at, time) + length / traffic.speeds
        free_at[server] = ends[server]
        assert server == ends.argmin() and delay == pytest.approx(ends[server] - time)


def test_the_relaxed_cost_of_a_whole_assignment_is_its_delay():
    traffic, servers = scattered(40, [1, 2], 1), np.random.default_rng(0).integers(2, size=40)
    cost = relaxed_cost(traffic, 5.0, 3.0)
    expected = traffic.delays(servers).sum() / traffic.services.mean()
    assert cost(np.eye(2)[servers].T.ravel()) == pytest.approx(expected)
    halves = np.full(80, 0.5)
    assert cost(halves) - relaxed_cost(traffic, 0, 0)(halves) == pytest.approx(80 * 3.0 / 2)


def test_the_gradient_is_exact():
    cost, x = relaxed_cost(scattered(30, [1, 2, 1], 2), 5, 3), np.random.default_rng(0).random(90)
    differences = [(cost(x + step) - cost(x - step)) / 2e-7 for step in 1e-7 * np.eye(90)]
    np.testing.assert_allclose(cost.gradient(x), differences, atol=1e-5)


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize(("packets", "speeds"), [(11, [1, 1]), (11, [1, 3]), (7, [1, 2, 1])])
def test_the_plan_is_the_brute_force_optimum(packets, speeds, seed):
    whole = generated(packets, 1.1, np.array(speeds, dtype=float), np.random.default_rng(seed))
    for traffic in (whole, scattered(packets, speeds, seed)):
        every = np.array(list(itertools.product(range(len(speeds)), repeat=packets)))
        least, found = min(traffic.delays(servers).sum() for servers in every), plan(traffic)
        assert found.is_exact and traffic.delays(found.servers).sum() == pytest.approx(least)


def test_a_narrowed_plan_says_that_it_is_not_proven():
    traffic = scattered(60, [1, 1], 0)
    found = plan(traffic, most_states=20)
    assert not found.is_exact
    assert traffic.delays(found.servers).sum() < traffic.delays(traffic.shortest_delay()).sum()
