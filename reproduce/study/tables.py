"""Tables for the notebooks and the terminal. Their cells are text, which nbval compares."""

from collections import Counter
from html import escape
from typing import Any

import numpy as np

from reproduce.analysis.gradients import gradient_error
from reproduce.problems import BENCHMARKS, benchmark
from reproduce.problems.problem import Problem
from reproduce.study.chapter import Chapter
from reproduce.study.claims import Judgement
from reproduce.study.results import describe_versions
from reproduce.study.rules import RateRule


class Table:
    def __init__(self, rows: list[dict[str, Any]], notes: list[str] | None = None) -> None:
        self.header = list(rows[0])
        self.rows = [[str(cell) for cell in row.values()] for row in rows]
        self.notes = notes or []

    def __repr__(self) -> str:
        lines = [[cell.replace("\n", " ") for cell in line] for line in (self.header, *self.rows)]
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        aligned = ["  ".join(map(str.ljust, line, widths)).rstrip() for line in lines]
        return "\n".join(aligned + self.notes)

    def _repr_html_(self) -> str:
        def row(tag: str, cells: Any) -> str:
            inside = "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells)
            return "<tr>" + inside.replace("\n", "<br>") + "</tr>"

        head = row("th", self.header)
        body = "\n".join(row("td", cells) for cells in self.rows)
        notes = "".join(f"\n<p>{escape(note)}</p>" for note in self.notes)
        return f'<table class="study"><thead>{head}</thead><tbody>\n{body}\n</tbody></table>{notes}'


def verdicts(chapter: Chapter) -> Table:
    findings = list(dict.fromkeys(j.finding for j in chapter.judgements if j.finding))
    rows = [
        {
            "Claim and rule": f"{j.claim.section}: {j.claim.statement}\n{j.claim.rule.describe()}.",
            "Published": j.outcome.published_text,
            "Measured": j.outcome.measured_text,
            "Verdict": j.verdict
            + (f"\n(note {findings.index(j.finding) + 1})" if j.finding else ""),
        }
        for j in chapter.judgements
    ]
    notes = [f"Note {number}. {finding}" for number, finding in enumerate(findings, 1)]
    return Table(rows, [_tally(chapter.judgements), *notes])


def scorecard(judgements: list[Judgement]) -> Table:
    rows = [
        {
            "claim": j.claim.id,
            "published": j.outcome.published_text,
            "measured": j.outcome.measured_text,
            "verdict": j.verdict,
        }
        for j in judgements
    ]
    return Table(rows, [_tally(judgements)])


def _tally(judgements: list[Judgement]) -> str:
    counts = Counter(j.verdict for j in judgements).most_common()
    return (
        f"{len(judgements)} claims. Verdicts: "
        + ", ".join(f"{verdict} {n}" for verdict, n in counts)
        + "."
    )


def rates(chapter: Chapter) -> Table:
    """Each rate claim's whole row, as the paper has it and at full size."""
    columns = {
        "Solved": ("successes", ".0f"),
        "Mean error": ("mean_error", ".3f"),
        "Variance": ("error_variance", ".3f"),
        "Worst": ("worst", ".3f"),
        "Gradient calls": ("gradient_calls", ".0f"),
        "Value calls": ("value_calls", ".0f"),
    }
    return Table(
        [
            {"Method": j.claim.rule.case if source == "paper" else "", "From": source}
            | {title: format(row[key], style) for title, (key, style) in columns.items()}
            for j in chapter.judgements
            if isinstance(j.claim.rule, RateRule)
            for source, row in (("paper", j.claim.published), ("ours", j.outcome.measured))
        ]
    )


def provenance(chapter: Chapter) -> Table:
    """Where the full-size results come from."""
    made = chapter.reference.provenance
    row = {"Trials a case": made["trials"], "Seed": made["seed"], "Date": made["date"]}
    return Table([row | {"Processor": made["processor"], "Versions": describe_versions(made)}])


def benchmarks() -> Table:
    problems = (benchmark(name, 100, rng=0) for name in BENCHMARKS)
    return Table(
        [
            {
                "Problem": number,
                "Name": problem.name,
                "Box": "{:.4g} to {:.4g}".format(*problem.bounds[0]),
                "Minimum at N = 100": f"{problem.minimum:.3f}",
                "Gradient against finite differences": _gradient_check(problem),
            }
            for number, problem in enumerate(problems, 1)
        ]
    )


def _gradient_check(problem: Problem) -> str:
    x = problem.argmin + 0.03 * np.cos(np.arange(problem.argmin.size))
    error = gradient_error(problem.objective, problem.objective.gradient(x), x)
    return "within 1e-5" if error < 1e-5 else f"off by {error:.1e}"
