"""The costs of chapters 7, 10 and 11, against their equations and finite differences."""

import numpy as np
import pytest
from scipy.special import expit

from reproduce.problems.eigenvectors import partial_cost, random_symmetric, whole_cost
from reproduce.problems.perceptron import bars
from reproduce.problems.predictor import predict, predictor_cost


def differences(function, x, step=1e-7):
    moves = step * np.eye(x.size).reshape(-1, *x.shape)
    return np.reshape([(function(x + h) - function(x - h)) / (2 * step) for h in moves], x.shape)


def test_the_networks_error_is_equation_3_and_its_slope_is_exact():
    net, weights = bars(), np.random.default_rng(0).uniform(-0.03, 0.03, 288)
    q, r = weights[:256].reshape(16, 16), weights[256:].reshape(2, 16)
    outputs = expit(expit(net.inputs @ q / 0.02) @ r.T / 0.02)
    cost = net.objective(walls=False)
    assert cost(weights) == pytest.approx(((outputs - net.targets) ** 2).sum())
    np.testing.assert_allclose(cost.gradient(weights), differences(cost, weights), atol=1e-6)


def test_the_walls_forces_leave_out_the_outputs_pull_on_the_first_layer():
    net, weights = bars(), np.random.default_rng(1).uniform(-0.3, 0.3, 288)
    pushes = net.objective(True).gradient(weights) - net.objective(False).gradient(weights)
    exact = differences(net.wall_energy, weights)
    first = differences(lambda w: 4 * (abs(net.sums(w)[0]) - 0.3).clip(0).sum(), weights)
    np.testing.assert_allclose(pushes, np.append(first[:256], exact[256:]), atol=1e-5)
    assert abs(pushes - exact).max() > 1


def test_the_whole_cost_is_0_at_the_eigenvectors_and_both_have_exact_gradients():
    rng = np.random.default_rng(0)
    matrix, weights = random_symmetric(6, rng), np.array([1.0, 2, 3])
    assert whole_cost(np.linalg.eigh(matrix)[1], matrix, weights)[0] < 1e-25
    for cost, x in (
        (lambda c: whole_cost(c, matrix, weights), rng.normal(size=(6, 6))),
        (lambda c: partial_cost(c, matrix), rng.normal(size=(6, 2))),
    ):
        np.testing.assert_allclose(cost(x)[1], differences(lambda c: cost(c)[0], x), 1e-5, 1e-5)  # noqa: B023


def test_the_predictors_cost_is_equation_27_with_an_exact_gradient():
    rng = np.random.default_rng(0)
    inputs, targets = rng.normal(size=(30, 3)), rng.normal(size=30)
    cost = predictor_cost(inputs, targets, peak_weight=2.0, decay=0.1)
    weights = rng.normal(size=cost.dim)
    misses = predict(weights, inputs) - targets
    expected = 2 * abs(misses).max() + misses @ misses + 0.1 * weights @ weights
    assert cost(weights) == pytest.approx(expected)
    np.testing.assert_allclose(cost.gradient(weights), differences(cost, weights), 1e-5, 1e-5)
