"""The continuous models, held against scipy's integrator."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from reproduce.optimize import minimize

LOW, HIGH, MASS, DT, STEPS = -1.0, 3.0, 0.8, 0.002, 1000
START = np.array([2.5, -0.5])


def slope(x):
    return 6 * (x - 1) + x[::-1]


def orbit(confinement, friction, slope=slope):
    options = {"time": "continuous", "confinement": confinement, "friction": friction}
    options |= {"agents": 1, "coupling": "none", "dt_max": DT, "mass": MASS, "steps": STEPS}
    result = minimize(
        lambda x: 0.0,
        [(LOW, HIGH)] * 2,
        jac=slope,
        x0=START,
        method="dndm",
        options=options | {"record_every": 1, "polish": "none"},
    )
    return result.trajectory.x[:, 0]


def resistance(friction, t, v):
    if friction == "periodic":
        return (4 * np.sin(10 * t) - 1) * v + 0.5 * np.sign(v) * v**2  # (2.77)
    d0 = max(4 * (1 - t / (DT * STEPS)), 1e-300)
    return v - d0 * v * np.exp(-np.linalg.norm(v) / (2 * d0))  # (2.78)


def logistic(u):
    return (HIGH + LOW * np.exp(-u)) / (1 + np.exp(-u))


LOGIT = np.log((START - LOW) / (HIGH - START))
# The starting state, the position of a state, and the factor on the gradient
MODELS = {
    "inner-state": (LOGIT, logistic, lambda u: 1),  # (2.86)
    "exponential": (LOGIT, logistic, lambda y: 4 * np.exp(-y) / (1 + np.exp(-y)) ** 2),  # (2.87)
    "periodic": (np.arcsin((START - 1) / 2), lambda y: 2 * np.sin(y) + 1, lambda y: 2 * np.cos(y)),
}


@pytest.mark.parametrize("friction", ["periodic", "annealed"])
@pytest.mark.parametrize("confinement", MODELS)
def test_the_orbit_solves_its_differential_equation(confinement, friction):
    start, position, factor = MODELS[confinement]

    def force(y):
        return -factor(y) * slope(position(y))

    def motion(t, state):
        y, v = state.reshape(2, 2)
        return [*v, *(force(y) - resistance(friction, t, v)) / MASS]

    times = DT * np.arange(STEPS + 1)
    initial = [*start, *DT / MASS * force(start)]
    exact = solve_ivp(motion, times[[0, -1]], initial, t_eval=times, rtol=1e-10, atol=1e-12)
    np.testing.assert_allclose(orbit(confinement, friction), position(exact.y[:2].T), atol=1e-4)


@pytest.mark.parametrize("confinement", ["torus", "elastic"])
def test_at_a_bound_the_particle_wraps_or_bounces(confinement):
    def motion(t, state):
        v = state[2:]
        return [*v, *(np.array([9.0, 0.0]) - resistance("periodic", t, v)) / MASS]

    def at_bound(t, state):
        return state[0] - HIGH

    at_bound.terminal, at_bound.direction = True, 1
    time, state, end, collisions = 0.0, np.array([*START, 9 * DT / MASS, 0]), DT * STEPS, -1
    while time < end:
        flight = solve_ivp(motion, (time, end), state, events=at_bound, rtol=1e-9, max_step=0.01)
        time, state, collisions = flight.t[-1], flight.y[:, -1].copy(), collisions + 1
        if time < end and confinement == "torus":
            state[0] = LOW
        elif time < end:
            state[2] *= -1  # (2.89)
    ours = orbit(confinement, "periodic", lambda x: np.array([-9.0, 0.0]))
    assert collisions >= 2
    np.testing.assert_allclose(ours[-1], state[:2], atol=0.02)
