"""The plant is held against its balances, finite differences and the exact optimum."""

import io
import json

import numpy as np
import pandas as pd
import pytest

from reproduce.problems.cogeneration import cost
from reproduce.problems.cogeneration.exact import soonest_payback
from reproduce.problems.cogeneration.rules import by_rule
from reproduce.study.experiments import cogeneration
from reproduce.study.experiments.cogeneration.solvers import hamiltonian
from reproduce.study.files import to_json
from reproduce.study.inputs.site import read_site


def csv_of(rows):
    return "Electricity,Cooling,Heat\n" + "".join(f"{a},{b},{c}\n" for a, b, c in rows)


def assert_balanced(site, operation):
    p, f, (electricity, cooling, heat) = site.prices, operation.flows(site), site.loads
    supplied = f["generated"] + f["purchased"] - f["surplus"] - f["pump_electricity"]
    used = f["chiller_cooling"] / p.chiller_cop + f["recovered_heat"] / p.exchanger
    for left, right in (
        (supplied, electricity),
        (f["chiller_cooling"] + operation.cooling.sum(axis=0), cooling),
        (f["recovered_heat"] + operation.heating.sum(axis=0), heat),
        (used + f["dumped_heat"], p.engine_heat * f["gas"]),
    ):
        np.testing.assert_allclose(left, right, atol=1e-3)
    heats = operation.switches.astype(bool)
    assert (operation.switches == heats).all()
    assert not operation.cooling[heats].any() and not operation.heating[~heats].any()
    assert min(each.min() for each in (*f.values(), *operation)) >= 0


def test_the_compiled_cost_is_the_plain_one_and_its_gradient_is_exact():
    site, rng = read_site(), np.random.default_rng(0)
    x = 0.9 * cost.variables(site, by_rule(site, False))
    x += 0.1 * rng.uniform(*cost.bounds(site).T)
    assert cost.payback_cost(site)(x) == pytest.approx(cost.operation_of(site, x).years(site))
    years = cost.payback_cost(site, penalty=0.3)
    for move in 1e-8 * rng.normal(size=(5, x.size)):
        change = (years(x + move) - years(x - move)) / 2
        assert years.gradient(x) @ move == pytest.approx(change, rel=1e-4)


@pytest.mark.parametrize("electricity_led", [False, True])
def test_a_rule_closes_every_balance(electricity_led):
    assert_balanced(site := read_site(), by_rule(site, electricity_led))


def test_a_short_search_closes_every_balance_and_decides_every_switch():
    assert_balanced(site := read_site(), hamiltonian(site, 2000, np.random.default_rng(0)))


@pytest.mark.external
@pytest.mark.parametrize(("city", "limit"), [("Baltimore", 1.1), ("Miami", 1.02)])
def test_a_real_hotel_comes_close_to_the_exact_optimum(city, limit, external, files):
    hours = pd.read_csv(external / "hotel_loads" / f"LargeHotel_{city}.csv")
    total, chilling, *fuels = hours.to_numpy().T[1:]
    rows = zip(total - chilling, 4.69 * chilling, 0.8 * sum(fuels), strict=True)
    site = read_site(**files(loads=csv_of(rows)))
    assert site.days @ site.loads[1].sum(axis=1) == pytest.approx(4.69 * chilling.sum())
    exact, found = soonest_payback(site), hamiltonian(site, 200_000, np.random.default_rng(0))
    assert_balanced(site, exact)
    assert_balanced(site, found)
    assert 1 - 1e-6 < found.years(site) / exact.years(site) < limit


def test_a_plant_that_never_pays_back_says_so(files):
    site = read_site(**files(prices="name;value\nGas;40,5\n"))
    product = cogeneration.product(site, cogeneration.operations(site, 100, 0))
    figures = json.loads(to_json(product.figures))
    assert not figures["pays_back"]
    assert {row["years"] for row in figures["methods"].values()} == {"never"}
    assert len(pd.read_csv(io.BytesIO(product.files["schedule.csv"]))) == 288


@pytest.mark.parametrize("days", [365, 366])
def test_a_year_of_hours_becomes_a_day_of_each_month(days, files):
    hours = pd.date_range("2024" if days == 366 else "2023", periods=24 * days, freq="h")
    site = read_site(**files(loads=csv_of(zip(hours.month, hours.hour, hours.day, strict=True))))
    assert (np.arange(1, 13) == site.loads[0].T).all() and (site.loads[1] == np.arange(24)).all()
    np.testing.assert_allclose(site.loads[2, :, 0], (site.days + 1) / 2)


@pytest.mark.parametrize(
    ("texts", "message"),
    [
        ({"loads": csv_of([(1, 1, 1)] * 287)}, "287 rows"),
        ({"loads": csv_of([(1, 1, 1), (1, -2, 1)])}, "row 3, column 'cooling': -2 is negative"),
        ({"loads": csv_of([(0, 0, 0)] * 288)}, "no load above 0"),
        ({"prices": "name,value\ncoal,3"}, "'coal' is none of"),
        ({"prices": "name,value\nengine_heat,0.9"}, "more energy than it takes"),
    ],
)
def test_bad_input_is_named(texts, message, files, refusal):
    assert message in refusal("cogeneration", files(**texts))
