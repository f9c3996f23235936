"""The rivals, held against Okamoto's listings C.10 to C.12 through the points that they ask for."""

from itertools import groupby, pairwise

import numpy as np
import pytest
from scipy.stats import chisquare, kstest

from reproduce.optimize import minimize
from reproduce.problems import benchmark

WELLS = benchmark("shifted_two_n_minima", 4, rng=0)


def calls_of(method, fun, gradient, bounds, x0=None, **options):
    """Each point asked for, and whether its gradient was asked for too."""
    calls = []

    def value(x):
        calls.append([x, False])
        return fun(x)

    def jac(x):
        calls[-1][1] = True
        return gradient(x)

    options |= {"polish": "none"}
    minimize(value, bounds, jac=jac, x0=x0, method=method, rng=0, options=options)
    return np.array([x for x, _ in calls]), np.array([wanted for _, wanted in calls])


@pytest.mark.parametrize("method", ["trust", "hda", "grpso"])
@pytest.mark.parametrize("eta", [1.0, 14.5])
def test_a_rival_stops_at_its_cost(method, eta):
    options = {"steps": 900, "eta": eta, "polish": "none"}
    result = minimize(WELLS.objective, WELLS.bounds, method=method, rng=0, options=options)
    assert 900 <= result.njev + (result.nfev - result.njev) / eta < 920  # (B.1)


def test_trust_descends_on_the_flattened_cost_and_tunnels_each_way_along_each_variable():
    options = {"descent_step": 0.01, "gain": 2.0, "repulsion": 30.0, "nudge": 0.01, "steps": 2500}
    start = np.array([0.7, -0.4])
    x, with_gradient = calls_of(
        "trust", lambda x: x @ x, lambda x: 2 * x, [(-1, 1)] * 2, start, **options
    )
    last = np.flatnonzero(with_gradient)[-1]
    for here, there in pairwise(x[: last + 1]):
        step = 2.0 * 0.01 / (1 + np.exp(here @ here - start @ start + 2))
        np.testing.assert_allclose(there, here - step * 2 * here)
    offsets = x[last + 1 :] - x[last]
    headings = [tuple(np.sign(offset)) for offset in offsets]
    tunnels = [heading for heading, _ in groupby(headings)]
    assert sorted(tunnels[:4]) == [(-1, 0), (0, -1), (0, 1), (1, 0)] and len(tunnels) > 8
    reach, sweep = np.abs(offsets).sum(axis=1), -1
    for n, (_, members) in enumerate(groupby(range(len(offsets)), headings.__getitem__)):
        depth, sweep = reach[list(members)], n // 4
        if sweep > 1:  # a sweep may start with the heading that ended the last
            break
        np.testing.assert_allclose(depth[0], 0.01)
        np.testing.assert_allclose(np.diff(depth), 0.01 * 30 * 0.9**sweep * np.cbrt(depth[:-1]))


@pytest.mark.parametrize("method", ["trust", "hda", "grpso"])
def test_a_rival_leaves_the_shallow_wells(method):
    settings = {"x0": WELLS.argmin + 5.6, "target": WELLS.minimum + 1e-4, "method": method}
    runs = [minimize(WELLS.objective, WELLS.bounds, rng=seed, **settings) for seed in range(20)]
    assert sum(run.success for run in runs) >= (12 if method == "grpso" else 20)  # PSO can stall


@pytest.mark.parametrize(("most", "counts"), [(None, [1, 2, 3, 4]), (2, [1, 2])])
def test_hda_redraws_a_uniform_number_of_variables(most, counts):
    options = {"steps": 4000, "temperature": 1e-9, "most_redrawn": most, "descent_step": 1}
    x, _ = calls_of("hda", lambda x: x @ x, lambda x: 2 * x, [(-1, 3)] * 4, np.zeros(4), **options)
    redrawn = x[2:] != 0
    sizes, frequencies = np.unique(redrawn.sum(axis=1), return_counts=True)
    assert sizes.tolist() == counts
    assert min(chisquare(frequencies).pvalue, chisquare(redrawn.sum(axis=0)).pvalue) > 1e-4
    assert kstest(x[2:][redrawn], "uniform", (-1, 4)).pvalue > 1e-4


def test_hda_accepts_a_level_move_with_the_temperature_as_its_chance():
    options = {"steps": 8000, "stage_steps": 4000, "cooling": 0.5, "record_every": 1}
    result = minimize(
        lambda x: 0.0, [(0, 1)], jac=np.zeros_like, method="hda", rng=0, options=options
    )
    moved = np.diff(result.trajectory.x[:, 0, 0]) != 0
    assert [moved[:4000].mean(), moved[4000:].mean()] == pytest.approx([0.7, 0.35], abs=0.03)


def test_grpso_scatters_a_new_swarm_after_each_flight():
    options = {"agents": 3, "flight_steps": 5, "steps": 300, "to_pbest": 0, "to_gbest": 0}
    options["descent_step"] = 1  # so that no calls go to measuring one
    x, _ = calls_of("grpso", lambda x: x @ x, lambda x: 2 * x, [(-1, 1)], [0.0], **options)
    flights = x[2:182].reshape(10, 6, 3)
    assert (flights == flights[:, :1]).all() and np.unique(flights).size == 30


@pytest.mark.parametrize("pull", ["to_pbest", "to_gbest"])
def test_pso_pulls_by_uniform_shares_of_the_distance_to_each_elite(pull):
    problem = benchmark("rastrigin", 60, rng=0)
    options = {"to_pbest": 0, "to_gbest": 0.01, "inertia": 0.3, "steps": 12, "record_every": 1}
    options |= {pull: 0.5}
    orbit = minimize(
        problem.objective, problem.bounds, method="pso", rng=0, options=options
    ).trajectory
    shares = []
    for k in range(1, 12):
        x, history = orbit.x[k], orbit.fun[: k + 1]
        pbest = orbit.x[history.argmin(axis=0), range(10)]
        gbest = pbest[history.min(axis=0).argmin()]
        pulled = orbit.x[k + 1] - x - 0.3 * (x - orbit.x[k - 1])  # (3.46)
        own, shared = options["to_pbest"] * (pbest - x), options["to_gbest"] * (gbest - x)
        low, high = (side(own, 0) + side(shared, 0) for side in (np.minimum, np.maximum))
        inside = (np.abs(orbit.x[: k + 2]) < 5).all(axis=0)
        assert ((low - 1e-12 <= pulled) & (pulled <= high + 1e-12))[inside].all()
        clear = inside & (np.abs(shared) > 1e-6) & (own == 0)
        shares += list(pulled[clear] / shared[clear])
    assert kstest(shares, "uniform").pvalue > 1e-4
