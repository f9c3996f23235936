"""Tables of measured quantities. `columns` gives a title to each quantity that is shown."""

from collections.abc import Iterable
from typing import Any

from reproduce.study.chapter import Chapter
from reproduce.study.files import Product
from reproduce.study.tables.table import Table


def means(
    chapter: Chapter, cases: Iterable[str], columns: dict[str, str], style: str = ".3g"
) -> Table:
    """Over the trials of the full-size run."""
    rows = {case: chapter.reference.of(case)[list(columns)].mean() for case in cases}
    return _table("Case", rows, columns, style)


def by_trial(chapter: Chapter, cases: Iterable[str], quantity: str, trials: Iterable[str]) -> Table:
    """One quantity in a full-size run of a few trials, each of which has a name."""
    names = list(trials)
    values = {case: chapter.reference.of(case)[quantity] for case in cases}
    rows = {
        case: dict(zip([*names, "mean"], [*each, each.mean()], strict=True))
        for case, each in values.items()
    }
    return _table("Case", rows, {name: name.capitalize() for name in [*names, "mean"]}, ".1f")


def compared(product: Product, columns: dict[str, str], style: str = ".4g") -> Table:
    """The methods that have been run on the reader's input."""
    return _table("Method", product.figures["methods"], columns, style)


def _table(title: str, rows: dict[str, Any], columns: dict[str, str], style: str) -> Table:
    def cell(value: float | None) -> str:
        return "–" if value is None else f"{value:,.0f}" if value >= 1000 else format(value, style)

    return Table(
        [
            {title: name} | {head: cell(row.get(quantity)) for quantity, head in columns.items()}
            for name, row in rows.items()
        ]
    )
