"""Each product is read back, and held against the input that it came from."""

import json

import numpy as np
import pandas as pd
import pytest

from reproduce import cli
from reproduce.problems.antenna.moments import model_of
from reproduce.problems.network.design import Design
from reproduce.study.chapter import Chapter
from reproduce.study.experiments import antenna, fibre_alignment, packet_routing
from reproduce.study.experiments.network_design import product as network

LINKS = "source,target,length,capacity\n=A1,東京,10,40\n東京,$c$,20,40\n$c$,=A1,5,40\n$c$,d,1,40\n"
DEMANDS = "source,target,demand\n=A1,d,30\nd,東京,20\n東京,=A1,0\n"


def test_the_fibres_cost_has_an_exact_gradient_and_they_end_at_their_offsets(files, table):
    fibres = Chapter("fibre_alignment", **files(offsets="Y;X\n1,5;-2\n0;6\n")).input
    cost, x = fibres.objective(), np.array([1.0, 2, 3, -1])
    assert -cost(x) == pytest.approx(np.exp(-np.array([9.25, 10]) / 5.2**2).sum())
    differences = [(cost(x + step) - cost(x - step)) / 2e-6 for step in 1e-6 * np.eye(4)]
    np.testing.assert_allclose(cost.gradient(x), differences, rtol=1e-6)
    product = fibre_alignment.align(fibres, 0)
    np.testing.assert_allclose(
        table(product, "alignment.csv"), [[-2, 1.5, 1], [6, 0, 1]], atol=1e-6
    )
    assert all(row["worst_output"] >= 0.9 for row in product.figures["methods"].values())


@pytest.mark.parametrize("bandwidth", [0, 101])  # the traffic needs 100
def test_a_design_keeps_its_totals_carries_its_traffic_and_leaves_names_inert(
    bandwidth, files, table
):
    chapter = Chapter("network_design", **files(links=LINKS, demands=DEMANDS), bandwidth=bandwidth)
    design = Design(*chapter.input)
    product = network.product(design, network.designs(design, 500, 0))
    nodes, links, paths = (table(product, f"design_{n}.csv") for n in ("nodes", "links", "paths"))
    assert list(nodes["node"]) == ["'=A1", "東京", "$c$", "d"]
    assert list(links[["forwarding", "bandwidth"]].sum()) == pytest.approx([320, bandwidth or 320])
    assert (links["load"] <= links[["forwarding", "bandwidth"]].min(axis=1)).all()
    assert links.query("target == 'd'")["load"].sum() == pytest.approx(30)
    assert list(paths.groupby("source")["share"].sum()) == pytest.approx([1, 1])
    costs = {name: row["cost"] for name, row in product.figures["methods"].items()}
    assert 0 < costs[product.figures["best"]] <= costs["shares by load"]
    assert (costs["uniform shares"] == np.inf) == bool(bandwidth)


def test_an_assignment_has_its_delays_in_the_traces_own_units(files, table):
    trace = files(trace="time (ms),bytes\n0,1000\n0,100\n100,100\n")
    traffic = Chapter("packet_routing", **trace, speeds="1000, 200", load=0).input
    found = table(packet_routing.route(traffic, 1000, 0), "assignment.csv")
    assert list(found["server"]) == [1, 2, 2] and list(found["delay"]) == pytest.approx(
        [1, 0.5, 0.9]
    )


@pytest.mark.external
def test_the_bellcore_trace_is_routed_better_than_by_the_shortest_delay(external):
    trace = str(external / "packet_trace" / "BC-pAug89-first5000.TL")
    assert len(Chapter("packet_routing", trace=trace).input.times) == 5000
    product = packet_routing.route(
        Chapter("packet_routing", trace=trace, packets=1024).input, 20_000, 0
    )
    delays = {name: row["delay"] for name, row in product.figures["methods"].items()}
    assert delays["dynamic programming"] < delays["Hamiltonian"] < delays["shortest delay"]


def test_another_antenna_has_the_gains_that_its_table_states(table):
    model = model_of(Chapter("antenna", elements=3, height=0.3).input)
    found = antenna.steer_by_all(model.reduced(), 0)
    rows = table(antenna.product(model, found), "reactances.csv").to_numpy()
    assert rows[-1, 0] == 90 and abs(rows[:, 2:]).max() <= 250
    assert [model.pattern(row[2:], row[0]) for row in rows] == pytest.approx(rows[:, 1])


def test_run_takes_a_relative_path_and_writes_the_product(files, tmp_path):
    offsets = files(offsets="3 4\n")["offsets"]
    assert cli.main(["run", "fibre_alignment", "-p", "offsets", offsets, "-p", "trials", "1"]) == 0
    folder = tmp_path / "runs" / "fibre_alignment"
    results = json.loads((folder / "results.json").read_text(encoding="utf-8"))
    assert results["claims"] and results["methods"][results["best"]]["worst_output"] > 0.999
    assert list(pd.read_csv(folder / "alignment.csv").iloc[0]) == pytest.approx([3, 4, 1], abs=1e-3)


@pytest.mark.parametrize(
    ("notebook", "texts", "more", "message"),
    [
        ("network_design", {"demands": DEMANDS.replace("30", "3000")}, {}, "beyond capacity"),
        (
            "network_design",
            {"demands": DEMANDS + "d,e,1"},
            {},
            "row 5, column 'target': 'e' is on no",
        ),
        (
            "network_design",
            {"demands": DEMANDS + "=A1,d,1"},
            {},
            "row 5, column 'target': 'd' has an",
        ),
        ("network_design", {"demands": DEMANDS + "d,d,1"}, {}, "is the source too"),
        (
            "network_design",
            {"demands": DEMANDS.replace("30", "-3")},
            {},
            "'demand': -3 is negative",
        ),
        (
            "network_design",
            {"links": LINKS.replace("$c$,d", "e,d")},
            {},
            "no path leads from '=A1'",
        ),
        ("network_design", {}, {"network": "germany"}, "Did you mean 'germany50'"),
        ("packet_routing", {"trace": "1 5\n3 5\n2 5"}, {}, "row 3, column 'time': 2 is before"),
        ("packet_routing", {"trace": "1 5\n3 0"}, {}, "row 2, column 'length': 0 is not above 0"),
        ("packet_routing", {"trace": "1 5"}, {}, "spans no time"),
        ("packet_routing", {}, {"speeds": "1 2 3"}, "each of the 2 servers"),
        ("packet_routing", {}, {"load": "0"}, "needs a trace"),
        ("antenna", {}, {"wire_radius": "0.1"}, "thin-wire"),
        ("jpeg_tables", {"image": "no picture"}, {}, "is not an image"),
        ("jpeg_tables", {}, {"image": "missing.png"}, "No such file"),
    ],
)
def test_bad_input_stops_before_anything_runs(notebook, texts, more, message, files, refusal):
    both = {"links": LINKS, "demands": DEMANDS} if texts.keys() & {"links", "demands"} else {}
    assert message in refusal(notebook, files(**both | texts) | more)
