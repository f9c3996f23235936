import numpy as np
import pandas as pd
import pytest

from reproduce.study.chapter import Chapter
from reproduce.study.experiments import spin_search
from reproduce.study.experiments import tempering_truss as study
from reproduce.study.inputs.quadratic import read_quadratic

# Two bars at 45° hold up 10 kN, each with a thrust of 7071 N
NODES = """node,x (m),y (m),held_x,held_y,load_x,load_y (kN)
A,0,0,1,1,0,0
B,2,0,1,1,0,0
頂,1,1,0,0,0,-10
"""
MEMBERS = "from,to\nA,頂\nB,頂\n"


def test_the_classic_truss_is_just_feasible_at_its_published_optimum():
    areas = np.array([30.5218, 0.1, 23.1999, 15.2229, 0.1, 0.5514, 7.4572, 21.0364, 21.5284, 0.1])
    stresses, displacements = study.CLASSIC.respond(areas)
    assert [abs(stresses).max(), abs(displacements).max()] == pytest.approx([25, 2], rel=1e-3)
    assert study.CLASSIC.lengths @ areas / 10 == pytest.approx(study.CLASSIC_POUNDS, abs=0.05)


def test_the_compiled_energy_counts_what_the_plain_model_finds():
    truss, failures = study.OURS, set()
    for areas in np.random.default_rng(0).uniform(100, 4000, (50, 10)):
        stresses, displacements = truss.respond(areas)
        inertias = areas**2 / (4 * np.pi)
        buckled = -stresses * areas > np.pi**2 * 70e3 * inertias / truss.lengths**2
        failed, reach = (buckled | (abs(stresses) > 250)).sum(), abs(displacements).max() / 5.8
        expected = truss.lengths @ areas / 1e7 + failed + (reach > 1) * reach**2
        assert truss.energy(1e7)(areas) == pytest.approx(expected)
        assert (truss.margins(areas).min() >= 0) == (not failed and reach <= 1)
        failures.add(failed)
    assert len(failures) > 2 and truss.energy(1)(np.zeros(10)) == np.inf


def test_two_struts_get_eulers_area_or_are_reported_as_too_weak(files):
    given = files(nodes=NODES, members=MEMBERS)
    truss, names = Chapter("tempering_truss", **given).input
    euler = np.sqrt(4 * 1e4 / np.sqrt(2) * 2e6 / (np.pi * 70e3))
    found = study.designs(truss, 1000, 0)
    assert found["SLSQP"] == pytest.approx(euler) and found["TPSA"] == pytest.approx(euler, 0.01)
    truss, names = Chapter("tempering_truss", **given, most_area=100).input
    assert not study.product(truss, names, study.designs(truss, 100, 0)).figures["feasible"]


@pytest.mark.parametrize(
    "text",
    [
        "4 4 J\n1 2 1\n2 3 1\n1 3 1\n3 4 -2\n",
        "A triangle\nFrom;To;Weight\n0;1;1\n1;2;1\n2;0;1\n2;3;-2",
    ],
)
def test_a_graph_is_cut(text, files):
    figures = spin_search.solve(read_quadratic(files(g=text)["g"], ""), 0.01, 0).figures
    assert (figures["kind"], figures["objective"]) == ("maxcut", 2)


@pytest.mark.external
def test_the_public_instances_reach_their_best_known_values(external):
    for file, kind, best in pd.read_csv(external / "maxcut_qubo" / "best_known.csv").to_numpy():
        problem = read_quadratic(str(external / "maxcut_qubo" / file), "")
        ours = spin_search.solve(problem, 0.3, 0).figures["methods"]["annealed"]["objective"]
        assert 0.99 * best <= ours <= best if kind == "max cut" else ours == best


@pytest.mark.parametrize(
    ("notebook", "texts", "message"),
    [
        ("tempering_truss", {"nodes": NODES, "members": "from,to\nA,頂"}, "mechanism: node '頂'"),
        (
            "tempering_truss",
            {"nodes": NODES.replace("頂,1,1", "頂,1,0"), "members": MEMBERS},
            "mechanism",
        ),
        ("tempering_truss", {"nodes": NODES, "members": MEMBERS + "A,C"}, "row 4, column 'target'"),
        ("tempering_truss", {"nodes": NODES}, "both nodes and members"),
        ("spin_search", {"instance": "3 3\n1 2 1\n2 3 1"}, "3 entries are announced, but it has 2"),
        ("spin_search", {"instance": "3 2\n1 2 1\n2 4 1"}, "row 3, column 'j': 4 is no whole"),
        ("spin_search", {"instance": "1 2 1\n2 1 1"}, "row 2, column 'j': 1 makes a pair"),
    ],
)
def test_bad_input_is_named(notebook, texts, message, files, refusal):
    assert message in refusal(notebook, files(**texts))
