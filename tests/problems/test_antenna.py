import shutil
import subprocess

import numpy as np
import pytest

from reproduce.optimize import minimize
from reproduce.problems.antenna.cost import gain_cost
from reproduce.problems.antenna.moments import Geometry, model_of

MODEL, AROUND = model_of(Geometry()), np.arange(0.0, 360, 15)
LOADS = np.random.default_rng(0).uniform(-250, 250, (5, 4))


def nec_pattern(geometry, reactances, folder):
    """The monopoles' gain at the horizon, at a wavelength of 1 m."""
    feet = [f"{place.real:.6f} {place.imag:.6f}" for place in geometry.places]
    cards = [
        "CE",
        *(
            f"GW {n} 21 {at} 0 {at} {geometry.height} {geometry.wire_radius}"
            for n, at in enumerate(feet, 1)
        ),
        *("GE 1", "GN 1", "EK"),
        *(f"LD 4 {n} 1 1 0 {x:.4f}" for n, x in enumerate(reactances, 2)),
        *("EX 0 1 1 0 1 0", "FR 0 1 0 0 299.792458 0", "RP 0 1 24 1000 90 0 0 15", "EN\n"),
    ]
    (folder / "in.nec").write_text("\n".join(cards))
    subprocess.run(["nec2c", "-iin.nec", "-oout.txt"], cwd=folder, check=True)
    rows = map(str.split, (folder / "out.txt").read_text().splitlines())
    return np.array([float(row[4]) for row in rows if row[:1] == ["90.00"]])


@pytest.mark.skipif(not shutil.which("nec2c"), reason="nec2c is not installed")
def test_the_half_power_beam_is_within_0_3_db_of_nec2(tmp_path):
    best = [
        minimize(*gain_cost(MODEL.reduced(), aim), max_evals=500, rng=0).x for aim in (0, 20, 45)
    ]
    for reactances in (*best, *LOADS):
        theirs = nec_pattern(Geometry(), reactances, tmp_path)
        ours = MODEL.pattern(reactances, AROUND) + 10 * np.log10(2)
        assert abs(ours - theirs)[theirs > theirs.max() - 3].max() < 0.3


def test_one_sinusoid_on_each_wire_gives_the_textbook_impedances():
    impedances = 2 * model_of(Geometry(2, 0.5, wire_radius=1e-5, segments=1)).impedances
    assert impedances[0] == pytest.approx([73.1 + 42.5j, -12.5 - 29.9j], abs=0.1)


def test_an_antenna_whose_other_elements_are_open_and_far_is_a_dipole():
    model = model_of(Geometry(2, ring_radius=50))
    assert model.pattern(np.array([1e9]), AROUND) == pytest.approx(2.15, abs=0.05)


@pytest.mark.parametrize("model", [MODEL, MODEL.reduced()])
def test_the_cost_is_the_gain_and_its_forces_are_the_differences(model):
    exact, x = gain_cost(model, 20.0)[0], LOADS[0]
    assert -exact(x) == pytest.approx(10 ** (MODEL.pattern(x, 20.0) / 10))
    central = [(exact(x + step) - exact(x - step)) / 2e-3 for step in 1e-3 * np.eye(4)]
    np.testing.assert_allclose(exact.gradient(x), central, rtol=1e-5)


def test_the_reports_forces_are_differences_under_the_first_order_update():
    x, nudge = LOADS[1], 5.0
    inverse = np.linalg.inv(MODEL.impedances + np.diag(np.pad(1j * x, (1, 45))))

    def gain(currents):
        return abs(MODEL.towards(20.0) @ currents) ** 2 / currents[0].real

    currents = inverse[:, 0]
    updated = [currents - inverse[:, i] * 1j * nudge * currents[i] for i in range(1, 5)]
    expected = [(gain(currents) - gain(each)) / nudge for each in updated]
    np.testing.assert_allclose(gain_cost(MODEL, 20.0, nudge)[0].gradient(x), expected)


@pytest.mark.parametrize("sizes", [{"wire_radius": 0.02}, {"ring_radius": 0.005}])
def test_a_geometry_beyond_the_thin_wire_model_is_refused(sizes):
    with pytest.raises(ValueError, match=next(iter(sizes))):
        Geometry(**sizes)
