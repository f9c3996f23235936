"""Annealing and tempering, against Boltzmann's distribution and the paper's rules."""

import _thread
import threading

import numba
import numpy as np
import pytest

from reproduce.optimize import minimize
from reproduce.problems import benchmark

RASTRIGIN = benchmark("rastrigin", 7, rng=0)


@numba.njit
def terraces(x):
    if x[0] > 90:
        raise ValueError("too far")
    return np.floor(np.abs(x).sum())


def temper(fun=RASTRIGIN.objective, bounds=RASTRIGIN.bounds, **more):
    options = {"polish": "none"} | more.pop("options", {})
    return minimize(fun, bounds, method="tpsa", rng=0, options=options, **more)


def assert_same(one, other):
    for name in ("x", "fun", "nfev", "nit", "message"):
        np.testing.assert_array_equal(one[name], other[name])


def test_every_rung_keeps_boltzmanns_distribution_through_the_exchanges():
    ladder = {"temperatures": 3, "highest_temperature": 4, "lowest_temperature": 0.25}
    options = ladder | {"energy_scale": 2, "steps": 60_000, "exchange_every": 2, "record_every": 2}
    path = temper(lambda x: x[0], [(0, 60)], x0=[1], options=options).trajectory
    np.testing.assert_allclose(path.fun[2000:].mean(axis=0), [0.125, 0.5, 2], rtol=0.08)
    assert (np.sort(path.origin) == range(3)).all() and len(np.unique(path.origin, axis=0)) == 6


def test_annealings_moves_shrink_with_the_root_of_the_temperature_and_with_each_side():
    options = {"steps": 6000, "temperatures": 3, "record_every": 1, "polish": "none"}
    options |= {"highest_temperature": 1, "lowest_temperature": 1e-4}
    box = [(-1e4, 1e4), (-1e3, 1e3)]
    path = minimize(lambda x: 0.0, box, method="sa", x0=[0, 0], rng=0, options=options).trajectory
    spreads = np.diff(path.x[:, 0], axis=0).reshape(3, -1, 2).std(axis=1)
    np.testing.assert_allclose(spreads, np.outer([1, 0.1, 0.01], [1, 0.1]), rtol=0.08)


def test_the_default_ladder_is_the_papers_and_the_unit_of_the_cost_does_not_matter():
    found = [
        temper(lambda x, unit=unit: unit * x @ x, [(-5.12, 5.12)] * 5, options={"steps": 50})
        for unit in (1, 2.0**-30)
    ]
    assert found[0].options["highest_temperature"] == pytest.approx(6.554, abs=1e-3)
    assert found[0].options["lowest_temperature"] == pytest.approx(1e-6, rel=0.05)
    np.testing.assert_array_equal(found[0].x, found[1].x)


@pytest.mark.parametrize("limits", [{}, {"max_evals": 30_011}, {"target": 40}])
@pytest.mark.parametrize("fun", [RASTRIGIN.objective, terraces, lambda x: x @ x])
def test_the_number_of_threads_does_not_change_the_result(fun, limits):
    options = {"steps": 2500, "temperatures": 13}
    one, *others = (temper(fun, options=options | {"threads": n}, **limits) for n in (1, 2, 3))
    for other in others:
        assert_same(one, other)


def test_threads_stop_for_time_for_ctrl_c_and_for_an_error_on_any_of_them():
    endless = {"steps": 10**12, "threads": 2}
    assert "max_time" in temper(options=endless, max_time=0.3).message
    threading.Timer(0.3, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt) as caught:
        temper(options=endless)
    assert caught.value.result.fun == RASTRIGIN.objective(caught.value.result.x)
    # Only the hot walker, which is on the second thread, moves at all, and it gets there late.
    ladder = {"temperatures": 2, "highest_temperature": 0.1, "lowest_temperature": 1e-30}
    options = endless | ladder | {"energy_scale": 1e-30, "exchange_every": 50}
    with pytest.raises(ValueError, match="too far"):
        temper(terraces, [(0, 91)], x0=[1], options=options)


def test_a_finished_run_goes_on_as_if_it_had_been_longer(tmp_path):
    file = tmp_path / "run.npz"
    temper(options={"steps": 130}, checkpoint=file)
    longer = temper(options={"steps": 900, "threads": 2}, checkpoint=file)
    assert_same(longer, temper(options={"steps": 900}))
    assert 90_000 < temper(max_evals=100_000, checkpoint=file).nfev <= 100_000
    with pytest.raises(ValueError, match="steps is below"):
        temper(options={"steps": 10}, checkpoint=file)
