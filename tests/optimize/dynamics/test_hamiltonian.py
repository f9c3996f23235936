"""The motion is held against closed forms, a reference integrator and conserved quantities."""

import itertools

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.optimize import LinearConstraint, approx_fprime

from reproduce.optimize import minimize
from reproduce.optimize.dynamics.hamiltonian.kinetic import mixing_matrix

A = np.array([[1.0, 0.3, -0.2], [0.3, 1.2, 0.1], [-0.2, 0.1, 0.8]])
START, MOMENTUM = np.array([0.3, -0.2, 0.5]), np.array([1.0, -1.5, 2.0])
RAW = {"scale_variables": False, "cost_scale": 1, "velocity_scaling": 1, "polish": "none"}


def signed_power(p, power):
    return np.sign(p) * np.abs(p) ** power


KINETICS = [
    ({}, lambda p: p @ p / 2),
    ({"mixing": A}, lambda p: p @ A @ p / 2),
    ({"kinetic": "sum-of-powers", "gamma": 3}, lambda p: np.sum(np.abs(p) ** 3) / 2),
    (
        {"kinetic": "sum-of-powers", "gamma": 3, "mixing": A},
        lambda p: signed_power(p, 1.5) @ A @ signed_power(p, 1.5) / 2,
    ),
    ({"kinetic": "power-of-sum", "gamma": 0.6}, lambda p: (p @ p) ** 0.6 / 2),
    ({"kinetic": "power-of-sum", "gamma": 0.6, "mixing": A}, lambda p: (p @ A @ p) ** 0.6 / 2),
]


def spring(x):
    return x @ x / 2, x


def flat(x):
    return 0.0, 0 * x


def orbit(fun=spring, half_width=50, **options):
    options = RAW | {"momentum": MOMENTUM, "record_every": 1} | options
    box = [(-half_width, half_width)] * 3
    return minimize(fun, box, jac=True, x0=START, method="hamiltonian", options=options).trajectory


def solve(fun, bounds, **arguments):
    return minimize(fun, bounds, **{"jac": True, "method": "hamiltonian", "rng": 0} | arguments)


@pytest.mark.parametrize("friction", [0.0, 0.6])
@pytest.mark.parametrize(("integrator", "order"), [("verlet", 2), ("rk4", 4)])
def test_converges_at_its_order_to_the_damped_oscillator(integrator, order, friction):
    omega = np.sqrt(1 - friction**2 / 4)
    sine_part = (MOMENTUM + friction / 2 * START) / omega
    exact = np.exp(-friction) * (START * np.cos(2 * omega) + sine_part * np.sin(2 * omega))
    errors = [
        np.abs(
            orbit(integrator=integrator, steps=n, step_size=2 / n, friction=friction).x[-1] - exact
        ).max()
        for n in (40, 80)
    ]
    assert np.log2(errors[0] / errors[1]) == pytest.approx(order, abs=0.1)


@pytest.mark.parametrize(("integrator", "tolerance"), [("verlet", 1e-3), ("rk4", 1e-9)])
def test_under_a_mixing_matrix_friction_acts_on_the_velocity(integrator, tolerance):
    def rates(_, state):  # chapter 9, (20)
        x, velocity = np.split(state, 2)
        return np.append(velocity, A @ (-x - 0.8 * velocity))

    exact = solve_ivp(rates, (0, 2), np.append(START, A @ MOMENTUM), rtol=1e-12, atol=1e-12).y
    path = orbit(integrator=integrator, steps=1000, step_size=0.002, friction=0.8, mixing=A)
    np.testing.assert_allclose(path.x[-1], exact[:3, -1], atol=tolerance)


def test_verlet_is_the_reports_two_step_formula():
    x, _, p, _ = orbit(steps=9, step_size=0.1).values()
    np.testing.assert_allclose(x[2:], 2 * x[1:-1] - x[:-2] - 0.01 * x[1:-1], atol=1e-12)  # (54)
    np.testing.assert_allclose(p[1:-1], (x[2:] - x[:-2]) / 0.2, atol=1e-12)  # (55)


@pytest.mark.parametrize("integrator", ["verlet", "rk4"])
@pytest.mark.parametrize(("options", "kinetic"), KINETICS)
def test_follows_hamiltons_equations(options, kinetic, integrator):
    def rates(_, y):
        return np.concatenate([approx_fprime(y[3:], kinetic), -y[:3]])

    exact = solve_ivp(rates, (0, 0.5), np.concatenate([START, MOMENTUM]), rtol=1e-8).y[:, -1]
    ours = orbit(integrator=integrator, steps=500, step_size=1e-3, **options)
    np.testing.assert_allclose(np.concatenate([ours.x[-1], ours.momentum[-1]]), exact, atol=1e-4)
    assert ours.energy == pytest.approx(kinetic(MOMENTUM) + START @ START / 2, rel=1e-5)


@pytest.mark.parametrize("integrator", ["verlet", "rk4"])
@pytest.mark.parametrize(("options", "kinetic"), KINETICS)
def test_reflection_keeps_the_energy(options, kinetic, integrator):
    ours = orbit(half_width=0.6, integrator=integrator, steps=3000, step_size=0.005, **options)
    assert ours.x.max() > 0.58 and ours.x.min() < -0.58
    energies = ours.fun + [kinetic(p) for p in ours.momentum]
    assert energies == pytest.approx(energies[0], rel=1e-4)


def test_reflection_under_mixing_reverses_one_velocity_by_one_momentum():
    ours = orbit(flat, 0.6, steps=6, step_size=0.02, mixing=A)  # the third coordinate hits a wall
    np.testing.assert_allclose(ours.momentum[-1, :2], MOMENTUM[:2])
    assert (A @ ours.momentum[-1])[2] == pytest.approx(-(A @ MOMENTUM)[2])


def test_a_step_across_the_box_several_times_is_still_a_billiard():
    ours = orbit(flat, 1, steps=4, step_size=3.3)
    unfolded = START + 3.3 * np.arange(5)[:, None] * MOMENTUM
    np.testing.assert_allclose(
        ours.x, 2 / np.pi * np.arcsin(np.sin(np.pi / 2 * unfolded)), atol=1e-9
    )


@pytest.mark.parametrize(("walls", "stay"), [("linear", 2 * 2 / 8), ("quadratic", np.pi / 4)])
def test_a_penalty_wall_holds_the_particle_for_the_exact_time(walls, stay):
    ours = orbit(
        flat, 1, steps=1200, step_size=1e-3, walls=walls, wall_strength=8, momentum=[0, 0, 2]
    )
    assert 1e-3 * np.count_nonzero(ours.x[:, 2] == 1) == pytest.approx(stay, abs=3e-3)
    assert ours.energy == pytest.approx(2, rel=1e-2)


def test_velocity_scaling_multiplies_the_momentum_each_step():
    ours = orbit(flat, steps=50, step_size=0.01, velocity_scaling=0.9)
    np.testing.assert_allclose(ours.momentum[-1], 0.9**50 * MOMENTUM)


def test_mixing_matrix_has_the_reports_eigenvalues():
    matrix = mixing_matrix(8, 0.3, np.random.default_rng(0))
    np.testing.assert_allclose(np.linalg.eigvalsh(matrix), 0.6 + 0.1 * np.arange(1, 9))
    assert np.abs(np.triu(matrix, 1)).max() > 0.01


def test_integer_penalty_is_ramped_in():
    options = RAW | {"integer_penalty": 3, "steps": 50, "step_size": 0.01, "momentum": [0.2]}
    options["record_every"] = 1
    ours = solve(flat, [(0, 1)], x0=[0.3], integrality=True, options=options).trajectory
    s, beta = 2 * ours.x[1:, 0] - 1, 3 * np.arange(50) / 50
    penalty = beta * (s**4 - 2 * s**2 + 1)  # (34), (35)
    np.testing.assert_allclose(ours.energy[1:], ours.momentum[1:, 0] ** 2 / 2 + penalty)
    force = -beta * 8 * s * (s**2 - 1)
    assert ours.momentum[-1, 0] == pytest.approx(0.2 + 0.01 * force.sum(), rel=0.05)


def test_mixed_integer_problem_ends_whole_and_polished():
    centre = np.array([2.3, -0.6, 0.123, 7.8])
    bounds = [(-5, 5), (-2.5, 2.5), (0, 1), (0, 40)]
    result = solve(lambda x: spring(x - centre), bounds, integrality=[1, 1, 0, 1])
    assert result.x[[0, 1, 3]].tolist() == [2, -1, 8]
    assert result.x[2] == pytest.approx(0.123)


def test_choosing_three_of_eight_matches_brute_force():
    centre = np.array([0.9, 0.1, 0.2, 0.8, 0.3, 0.05, 0.7, 0.4])
    three = LinearConstraint(np.ones(8), 3, 3)
    result = solve(lambda x: spring(x - centre), [(0, 1)] * 8, integrality=True, constraints=three)
    choices = [x for x in itertools.product((0, 1), repeat=8) if sum(x) == 3]
    assert tuple(result.x) == min(choices, key=lambda x: spring(x - centre)[0])


@pytest.mark.parametrize("jac", [True, None])
def test_sums_hold_all_along_and_the_optimum_is_the_lagrange_one(jac):
    weights = np.array([1.0, 2.0, 4.0])

    def fun(x):
        gap = x[3:] - [0.9, 0.7]
        value = weights @ x[:3] ** 2 + gap @ gap
        return (value, np.concatenate([2 * weights * x[:3], 2 * gap])) if jac else value

    sums = LinearConstraint([[1, 1, 1, 0, 0], [0, 0, 0, 1, 1]], [1, -np.inf], [1, 1])
    options = {"record_every": 1, "steps": 500}
    result = solve(fun, [(0, 1)] * 5, jac=jac, constraints=sums, options=options)
    np.testing.assert_allclose(result.trajectory.x[:, :3].sum(axis=1), 1)
    assert result.trajectory.x[:, 3:].sum(axis=1).max() <= 1 + 1e-12
    np.testing.assert_allclose(result.x, [4 / 7, 2 / 7, 1 / 7, 0.6, 0.4], atol=1e-6)


@pytest.mark.parametrize("factor", [1e-6, 1.0, 1e6])
@pytest.mark.parametrize("unit", [1e-4, 1.0, 1e4])
def test_defaults_follow_the_scaling_rules_in_any_units(factor, unit):
    def fun(x):
        return factor * np.sum(np.sin(3 * x / unit) + 2), factor * 3 / unit * np.cos(3 * x / unit)

    options = {"steps": 300, "velocity_scaling": 1, "record_every": 1}
    result = solve(fun, [(0, 4 * unit)] * 6, options=options)
    ours, zeta = result.trajectory, result.options["cost_scale"]
    largest_force = zeta * 3 * factor * 4 / np.clip(4 * unit, 1, 10)
    assert 10 <= largest_force <= 600
    assert ours.momentum[0] @ ours.momentum[0] / 2 == pytest.approx(zeta * ours.fun[0])
    assert ours.momentum[0].sum() == pytest.approx(0, abs=1e-9)
    assert np.ptp(ours.energy) < 0.1 * ours.energy[0]
    assert np.cos(3 * result.x / unit)[(result.x > 0) & (result.x < 4 * unit)] == pytest.approx(
        0, abs=1e-6
    )


def test_default_step_is_halved_until_the_energy_holds():
    def ripples(x):
        return 0.1 * np.sum(1 + np.sin(1000 * x)), 100 * np.cos(1000 * x)

    options = {"steps": 200, "velocity_scaling": 1, "record_every": 1}
    result = solve(ripples, [(0, 1)] * 10, options=options)
    assert result.options["step_size"] < 0.005
    assert np.ptp(result.trajectory.energy) < 0.15 * result.trajectory.energy[0]


def test_quasi_newton_takes_over_for_the_last_digits():
    rough, fine = (
        solve(spring, [(-1, 2)] * 5, options={"steps": 200, "polish": polish}).fun
        for polish in ("none", "quasi-newton")
    )
    assert fine < 1e-16 and rough > 1e-8


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"mixing": np.eye(2)}, "shape"),
        ({"mixing": -np.eye(3)}, "positive definite"),
        ({"mixing": np.triu(A)}, "symmetric"),
        ({"momentum": [1, 2]}, "shape"),
        ({"gamma": 0.5}, "gamma needs"),
        ({"kinetic_energy": 1}, "not both"),
        ({"wall_strength": 1}, "wall_strength needs"),
    ],
)
def test_contradictory_options_are_refused(options, cause):
    with pytest.raises(ValueError, match=cause):
        orbit(**options)


@pytest.mark.parametrize("truncate", [False, True])
def test_the_coupled_pair_takes_chapter_6s_steps(truncate):
    slope, q, p = np.array([0.1, -0.2, 0.05, 0.3]), np.array([[2.0, 7], [5, 1]]), np.ones((2, 2))
    pair = {"kinetic": "coupled-pair", "integrator": "euler", "step_size": 1, "truncate": truncate}
    options = RAW | pair | {"momentum": p.ravel(), "steps": 20, "record_every": 1}
    path = solve(lambda x: (slope @ x, slope), [(1, 9)] * 4, x0=q.ravel(), options=options)
    for x in path.trajectory.x[1:]:
        q = q + 0.5 * p / np.linalg.norm(p, axis=1, keepdims=True) + p[::-1]  # (6)
        p = np.where((q < 1) | (q > 9), -1, 1) * (p - slope.reshape(2, 2))  # (5)
        q = np.where(q < 1, 2 - q, np.where(q > 9, 18 - q, q))
        q = np.floor(q) if truncate else q
        np.testing.assert_allclose(x, q.ravel())


def test_the_coupled_pair_keeps_its_energy_under_verlet():
    options = {"kinetic": "coupled-pair", "momentum": [1, 2, 3, 1], "step_size": 1e-3, "steps": 500}
    found = solve(
        spring, [(-9, 9)] * 4, x0=[1, 0, 0, 0], options=RAW | options | {"record_every": 1}
    )
    np.testing.assert_allclose(found.trajectory.energy, (5**0.5 + 10**0.5 + 1) / 2 + 5, atol=1e-4)


@pytest.mark.parametrize("options", [{"kinetic": "coupled-pair"}, {"truncate": True}])
def test_chapter_6s_options_name_what_they_need(options):
    with pytest.raises(ValueError, match="needs"):
        solve(spring, [(0, 1)] * 4, options=options)
