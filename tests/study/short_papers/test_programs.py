import json

import pandas as pd
import pytest

from reproduce import cli
from reproduce.optimize.classical.simplex import simplex
from reproduce.study.inputs.program import read_program

# The most of 3x + 2y + 1, with 2 ≤ x + y ≤ 5, x ≤ 4 and y free: 15 at (4, 1)
MPS = """NAME small
OBJSENSE
    MAX
ROWS
 N profit
 L room
COLUMNS
    x profit 3 room 1
    y profit 2 room 1
RHS
    rhs room 5 profit -1
RANGES
    range room 3
BOUNDS
 UP bound x 4
 FR bound y
ENDATA
"""
LP = """Maximize
 3 x + 2 y + 1
Subject To
 a: x + y <= 5
 b: x + y >= 2
Bounds
 x <= 4
 y free
End
"""


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize(
    ("name", "text"), [("計画 1.MPS", MPS), ("a.lp", LP), ("a.txt", MPS), ("a", LP)]
)
def test_bounds_ranges_a_constant_and_maximisation_are_read(name, text, encoding, tmp_path):
    (tmp_path / name).write_text(text, encoding=encoding, newline="\r\n")
    program, names = read_program(str(tmp_path / name))
    found = simplex(program)
    assert (found.objective, list(found.x), names) == (15, [4, 1], ["x", "y"])
    assert simplex(program._replace(maximises=False)).objective == 5


@pytest.mark.external
def test_netlibs_programs_have_their_published_optima_or_none(external):
    folder = external / "netlib_lp"
    rows = list(pd.read_csv(folder / "optima.csv").itertuples())
    assert len(rows) == 21
    for row in rows:
        found = simplex(read_program(str(folder / row.file))[0])
        if row.published_optimum == "infeasible":
            assert found.status == "infeasible"
        else:
            expected = float(row.published_optimum) + row.objective_constant
            assert found.objective == pytest.approx(expected, rel=1e-7), row.file


def test_run_reports_an_unbounded_program_as_that(files, tmp_path):
    problem = files(problem=LP.replace(" x <= 4\n", ""))["problem"]
    assert (
        cli.main(["run", "linear_programming", "-p", "problem", problem, "-p", "trials", "1"]) == 0
    )
    text = (tmp_path / "runs/linear_programming/results.json").read_text(encoding="utf-8")
    assert (json.loads(text)["status"], json.loads(text)["objective"]) == ("unbounded", None)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (LP.replace("End", "General\n x\nEnd"), "the integer variables x"),
        (MPS.replace("FR bound y", "BV bound y"), "the integer variables y"),
        (LP.replace("Maximize\n 3 x", "Minimize\n [ x^2 ] / 2"), "quadratic"),
        (MPS.replace("profit 3", "profit 3,5"), "row 8: '3,5' is not a number"),
        (MPS.replace("room 5", "room five"), "row 11: 'five' is not a number"),
        (MPS.replace("2 room", "2 rooms"), "rooms"),
        (MPS[: MPS.index("RHS")], "cut short"),
        (LP[: LP.index("Bounds")], "as an LP file"),
        ("my notes", "cannot read"),
    ],
)
def test_bad_input_is_named(text, message, files, refusal):
    assert message in refusal("linear_programming", files(problem=text))
