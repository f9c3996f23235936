import numpy as np

from reproduce.problems.trigonometry import sincos_pi


def test_accurate_to_1e_14_at_any_size():
    rng = np.random.default_rng(0)
    t = np.concatenate(
        [np.arange(-40, 41) / 4, rng.normal(size=20_000) * 10 ** rng.uniform(-3, 15, 20_000)]
    )
    angle = np.pi * np.fmod(t, 2)
    ours = np.array([sincos_pi(x) for x in t])
    np.testing.assert_allclose(ours.T, [np.sin(angle), np.cos(angle)], rtol=0, atol=1e-14)


def test_passes_on_nan():
    assert np.isnan([sincos_pi(np.nan), sincos_pi(np.inf)]).all()
