import itertools

import numpy as np
import pytest

from reproduce.problems.network.design import Design, checked_totals
from reproduce.problems.network.paths import find_paths
from reproduce.problems.network.topology import Network, backbone, grid, symmetries

EDGES = np.array([[0, 1], [1, 2], [2, 3], [3, 0], [0, 2], [3, 4]])
KITE = Network(
    list("abcde"),
    np.vstack([EDGES, EDGES[:, ::-1]]),
    np.linspace(0.01, 0.05, 12),
    np.array([[0, 2], [1, 4], [4, 0], [3, 1]]),
    np.array([3.0, 1.0, 2.0, 5.0]),
)


def routes(design):
    links, starts, _ = design.paths
    return [links[low:high] for low, high in itertools.pairwise(starts)]


def somewhere(design):
    noise = np.random.default_rng(0).uniform(0.8, 1.2, len(design.bounds))
    return design.normalised(design.proportional(design.even_shares()) * noise)


def test_the_grid_is_the_reports():
    network = grid()
    ends = backbone(network.places)[network.pairs].sum(axis=1)
    assert (len(network.names), len(network.links), len(network.pairs)) == (25, 144, 600)
    assert np.bincount(ends, network.rates) == pytest.approx([1000, 2000, 4000])
    assert len(Design(network, checked_totals(network)).bounds) > 16_000
    turned = {frozenset(map(tuple, turn[network.links])) for turn in symmetries()}
    assert len(turned) == 1 and len(set(map(tuple, symmetries()))) == 8


def test_the_paths_are_counted_by_powers_of_the_adjacency_matrix():
    network, joined = grid(), np.zeros((25, 25))
    joined[*network.links.T] = 1
    walks = np.array([np.linalg.matrix_power(joined, n)[*network.pairs.T] for n in range(6)]).T
    expected = [row[np.flatnonzero(row)[0] :][:2].sum() for row in walks]
    assert np.diff(find_paths(network).of_pair).tolist() == expected


def test_the_cost_is_the_reports_sum_over_paths():
    design = Design(KITE, checked_totals(KITE))
    x = somewhere(design)
    routing, forwarding, bandwidth = (design.rates(x)[kind] for kind in design.kinds)
    paths = [(route, np.unique(KITE.links[route])) for route in routes(design)]
    at_nodes, on_links, shares = np.zeros(5), np.zeros(12), x[design.resources :]
    for (route, nodes), flow in zip(paths, shares * design.path_rates, strict=True):
        at_nodes[nodes] += flow
        on_links[route] += flow
    in_node = 1 / (routing - at_nodes) + 1 / routing
    in_link = 1 / (forwarding - on_links) + 1 / forwarding + KITE.delays
    delay = shares @ [in_node[nodes].sum() + in_link[route].sum() for route, nodes in paths] / 4
    peaks = max(at_nodes / routing) + max(on_links / forwarding) + max(on_links / bandwidth)
    assert design.delay(x) == pytest.approx(delay)
    costs = design.objective()(x), design.objective(True)(x / 2), design.assessed(x)["cost"]
    assert costs == pytest.approx([design.delay_weight * delay + peaks] * 3)


@pytest.mark.parametrize(("centred", "sharpness"), list(itertools.product([False, True], [0, 20])))
def test_the_gradient_is_exact(centred, sharpness):
    design = Design(KITE, checked_totals(KITE))
    cost, x = design.objective(centred, sharpness), somewhere(design) * (0.7 if centred else 1)
    differences = [(cost(x + step) - cost(x - step)) / 2e-7 for step in 1e-7 * np.eye(x.size)]
    np.testing.assert_allclose(cost.gradient(x), differences, atol=1e-6)


@pytest.mark.parametrize("kind", range(3))
def test_overload_is_refused_or_infinite_and_never_a_negative_delay(kind):
    needs = checked_totals(KITE) / 4
    with pytest.raises(ValueError, match="beyond capacity"):
        checked_totals(KITE, needs * (np.arange(3) == kind))
    design = Design(KITE, 4 * needs)
    x = somewhere(design)
    x[design.kinds[kind]] /= 10
    assert design.objective()(x) == design.delay(x) == np.inf


def test_a_demand_without_a_path_is_named():
    with pytest.raises(ValueError, match="from 'e' to 'a'"):
        checked_totals(KITE._replace(links=KITE.links[:-1]))
