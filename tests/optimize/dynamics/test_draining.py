"""The draining method, held against its listings written plainly."""

import numpy as np
import pytest
from scipy.special import expit

from reproduce.optimize import minimize
from reproduce.optimize.dynamics import draining
from reproduce.problems import benchmark

PROBLEM = benchmark("rastrigin", 4, rng=0)
STAGES, LENGTH, DT, BETA, STRENGTH, PERIOD = 3, 5, 0.03, 0.2, 0.3, 4


@pytest.fixture
def descents(monkeypatch):
    """Where each descent starts, where it ends, and the value there."""
    seen, descend = [], draining.descend

    def watched(evaluator, start, step):
        x, value = descend(evaluator, start, step)
        seen.append((start.copy(), x.copy(), value))
        return x, value

    monkeypatch.setattr(draining, "descend", watched)
    return seen


def run(problem=PROBLEM, target=None, **options):
    return minimize(
        problem.objective, problem.bounds, method="draining", target=target, rng=1, options=options
    )


@pytest.mark.parametrize(
    ("variant", "agents", "period"),
    [("improved", 1, PERIOD), ("improved", 1, None), ("improved", 3, PERIOD), ("primitive", 1, 4)],
)
def test_each_step_follows_the_listing(variant, agents, period, descents):
    options = {"dt_max": DT, "sharpness": BETA, "strength": STRENGTH, "stage_steps": LENGTH}
    options |= {"variant": variant, "agents": agents, "period": period, "stages": STAGES}
    orbit = run(**options, floor=-3, fall=0.5, record_every=1).trajectory
    bottoms = [descents[n : n + agents] for n in range(0, len(descents), agents)]
    step = 10 * STAGES
    best = orbit.x[orbit.fun[: step + 1].argmin(axis=0), range(agents)]
    level = None
    for number in range(STAGES):
        for agent, (_, x, value) in enumerate(bottoms[number]):
            if value < PROBLEM.objective(best[agent]):
                best[agent] = x
        lowest = PROBLEM.objective(best.T)
        if variant == "improved":
            level, first = lowest, DT * (1 - number / STAGES)  # List 2.2
        else:
            level, first = lowest if level is None else -3 + 0.5 * (level + 3), DT  # (2.74)
        for stage, k in np.ndindex(STAGES, LENGTH):
            x, values = orbit.x[step], orbit.fun[step]
            before = PROBLEM.objective(best.T)
            best[values < before] = x[values < before]
            if variant == "improved" and (stage or k):
                level = before if agents == 1 else np.minimum(before, values)  # C.3 and C.7
            slope = expit(BETA * (values - level))[:, None] * PROBLEM.objective.gradient(x.T).T
            c = STRENGTH * (np.sin(2 * np.pi * k / period) ** 2 if period else 1)
            moved = (x - first * (1 - stage / STAGES) * slope + c * best) / (1 + c)  # (2.75a)
            step += 1
            np.testing.assert_allclose(orbit.x[step], (moved + 5) % 10 - 5, atol=1e-9)
        improved = orbit.fun[step] < PROBLEM.objective(best.T)
        best[improved] = orbit.x[step][improved]
        np.testing.assert_array_equal([start for start, _, _ in bottoms[number + 1]], orbit.x[step])
    assert step == 10 * STAGES + STAGES**2 * LENGTH


def test_a_caught_agent_rests_and_costs_nothing():
    points = []

    def fun(x):
        points.append(tuple(x))
        return PROBLEM.objective.value_and_gradient(x)

    options = {"dt_max": DT, "stages": 30, "steps": 900, "record_every": 1, "polish": "none"}
    result = minimize(fun, PROBLEM.bounds, jac=True, method="draining", rng=0, options=options)
    x = result.trajectory.x[301:]
    resting = (x[1:] == x[:-1]).all(axis=2)
    assert resting.sum() > 20 and result.njev < 5 * (result.nit + 2) - resting.sum() / 2 + 100


@pytest.mark.parametrize("variant", ["improved", "primitive"])
def test_it_stops_on_a_target_and_ends_by_itself_without_one(variant):
    problem = benchmark("rastrigin", 10, rng=0)
    options = {"variant": variant, "dt_max": DT, "strength": 0.05}
    stopped, alone = run(problem, 1e-4, **options), run(problem, **options)
    assert stopped.success and "target" in stopped.message
    assert alone.success and alone.fun < 1e-4 and stopped.nit < alone.nit < alone.options["steps"]


def test_the_stages_fit_the_steps():
    for steps, stages in ((1, 1), (99, 1), (100, 2), (2099, 9), (2100, 10), (201_000, 100)):
        assert run(steps=steps).options["stages"] == stages
