"""The one reader of tables."""

import re
import sys
import unicodedata
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from reproduce.study.errors import BadInput
from reproduce.study.inputs.cells import Grid
from reproduce.study.inputs.headers import (
    TOP,
    Column,
    Place,
    any_header,
    named_header,
    places,
    title_of,
)
from reproduce.study.inputs.numbers import decimal_mark, is_number, number

# What a table of any columns could otherwise be misread by
_UNIT = re.compile(r"[^\w\s#]+|[(\[].*[)\]]")
_WITH_UNIT = re.compile(r"-?[$€£¥]\s?[-\d.,]+|-?\d[\d.,]*(\s?[%$€£¥円]|\s[^\d\s]{1,8})")
_TOTAL = re.compile(r"(grand )?totals?:?|sum|合計", re.IGNORECASE)


@dataclass(frozen=True)
class Sheet:
    path: Path
    rows: list[int]  # the file's own numbers
    columns: dict[str, Any]  # arrays of numbers, or lists of text

    def numbers(self) -> dict[str, np.ndarray]:
        """The columns of numbers. One without a name is an index, and not among them."""
        return {n: cells for n, cells in self.columns.items() if n and not isinstance(cells, list)}

    def find(self, name: str, otherwise: str | None = None) -> str:
        """The column of this name, in any letter case."""
        for title in self.columns:
            if name.casefold() in (title.casefold(), title_of(title)[0]):
                return title
        if otherwise is None:
            raise BadInput(f"{self.path} has no column {name!r}, only {list(self.columns)[:50]}")
        return otherwise

    def name_unused(self, used: list[str]) -> None:
        _name_unused(self.path, [title for title in self.columns if title not in used])

    def refuse(self, faults: Any, column: str, why: str) -> None:
        """Raise for the first row in which `faults` is true, if there is one."""
        for index in np.flatnonzero(faults)[:1]:
            cell = self.columns[column][index]
            shown = repr(cell[:60]) if isinstance(cell, str) else f"{cell:.12g}"
            raise BadInput(f"{self.path}, row {self.rows[index]}, column {column!r}: {shown} {why}")


def read_table(
    file: str | Path, columns: list[Column], most_rows: int, bare: bool = False, below: int = 0
) -> Sheet:
    """If `bare`, a file of numbers may lack its header, and then has the columns in this order.

    The table starts `below` the row of that number.
    """
    path = Path(file)
    grid, header = named_header(path, columns, bare, below)
    found = places(path, header, columns)
    used = [place.number for place in found.values()]
    remarks = [column.name for column in columns if column.is_remark]
    raw = _cells(
        path, grid, len(header), {n: p for n, p in found.items() if n not in remarks}, most_rows
    )
    sheet = _converted(raw, [c.name for c in columns if c.is_text], grid.delimiter)
    for name, place in found.items():
        if place.factor != 1:
            sheet.columns[name] *= place.factor
    _name_unused(path, [title for place, title in enumerate(header) if place not in used])
    return sheet


def read_any_table(file: str, most_rows: int, most_columns: int) -> Sheet:
    """Any columns, numbered if it has no header. One without any number is text."""
    path = Path(file)
    grid, header = any_header(path)
    if len(header) > most_columns:
        raise BadInput(f"{path} has more than {most_columns} columns")
    found = {str(title): Place(place) for place, title in enumerate(header)}
    if len(found) < len(header):
        raise BadInput(f"{path} has two columns of one name")
    raw = _cells(path, grid, len(header), found, most_rows)
    filled = {name: cells for name, cells in raw.columns.items() if name or any(cells)}
    texts = [name for name, cells in filled.items() if not any(map(is_number, cells))]
    if units := [name for name in filled if _UNIT.fullmatch(name)]:
        raise BadInput(f"{path}: {units[0]!r} is a unit and no name. Keep one row of names.")
    for name in texts:
        cells = filled[name]
        raw.refuse(
            [all(map(_WITH_UNIT.fullmatch, cells))], name, "has a unit. Move it to the header."
        )
        is_total = np.append(np.zeros(len(cells) - 1), bool(_TOTAL.fullmatch(cells[-1])))
        raw.refuse(is_total, name, "is a row of totals. Delete it.")
    return _converted(Sheet(path, raw.rows, filled), texts, grid.delimiter)


def _name_unused(path: Path, titles: list[Any]) -> None:
    if named := [title for title in titles if title != ""]:
        print(f"{path}: these columns are not used: {named}", file=sys.stderr)


def _cells(path: Path, grid: Grid, width: int, found: dict[str, Place], most_rows: int) -> Sheet:
    is_long = grid.least_rows > TOP + most_rows
    rows = [] if is_long else list(islice(grid.rows, most_rows + 1))
    if is_long or len(rows) > most_rows:
        raise BadInput(f"{path} has more than {most_rows:,} rows of data")
    if not rows:
        raise BadInput(f"{path} has no rows of data")
    for line, cells in rows:
        if len(cells) > width:
            raise BadInput(f"{path}, row {line}: {len(cells)} cells under {width} columns")
    columns = {
        name: [cells[place] if place < len(cells) else "" for _, cells in rows]
        for name, (place, _) in found.items()
    }
    return Sheet(path, [line for line, _ in rows], columns)


def _converted(raw: Sheet, texts: list[str], delimiter: str) -> Sheet:
    for name, cells in raw.columns.items():
        raw.refuse([cell == "" for cell in cells], name, "is empty")
    numeric = [cell for name, cells in raw.columns.items() if name not in texts for cell in cells]
    mark = decimal_mark(numeric, delimiter)
    values: dict[str, Any] = {}
    for name, cells in raw.columns.items():
        if name in texts:
            values[name] = [unicodedata.normalize("NFC", str(cell)) for cell in cells]
            continue
        if mark is None:
            doubts = [number(cell, ".") != number(cell, ",") for cell in cells]
            raw.refuse(doubts, name, "has either decimals or thousands. Save it as xlsx.")
        values[name] = np.array([number(cell, mark or ".") for cell in cells], dtype=float)
        raw.refuse(
            np.isnan(values[name]), name, f"is no finite number with the decimal mark {mark!r}"
        )
    return Sheet(raw.path, raw.rows, values)
