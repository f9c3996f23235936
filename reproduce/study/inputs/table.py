"""The one reader of tables."""

import re
import sys
import unicodedata
from dataclasses import dataclass, field
from itertools import chain, islice
from pathlib import Path
from typing import Any

import numpy as np

from reproduce.study.errors import BadInput
from reproduce.study.inputs.cells import Grid, Row, grids
from reproduce.study.inputs.numbers import decimal_mark, is_number, number

_TOP = 50  # rows, among which the header has to be
_TITLE = re.compile(r"[#\s]*(.*?)\s*(?:[(\[](.*)[)\]])?", re.DOTALL)


@dataclass(frozen=True)
class Column:
    name: str
    aliases: tuple[str, ...] = ()
    is_text: bool = False
    is_optional: bool = False
    # The units that a header may name in brackets, each in terms of the one that we expect
    units: dict[str, float] = field(default_factory=dict)


@dataclass(frozen=True)
class Sheet:
    path: Path
    rows: list[int]  # the file's own numbers
    columns: dict[str, Any]  # arrays of numbers, or lists of text

    def refuse(self, faults: Any, column: str, why: str) -> None:
        """Raise for the first row in which `faults` is true, if there is one."""
        for index in np.flatnonzero(faults)[:1]:
            cell = self.columns[column][index]
            shown = repr(cell[:60]) if isinstance(cell, str) else f"{cell:.12g}"
            raise BadInput(f"{self.path}, row {self.rows[index]}, column {column!r}: {shown} {why}")


def read_table(file: str, columns: list[Column], most_rows: int, bare: bool = False) -> Sheet:
    """If `bare`, a file of numbers may lack its header, and then has the columns in this order."""
    path = Path(file)
    grid, header, top = _layout(path, columns, bare)
    rows = list(islice(chain(top, grid.rows), most_rows + 1))
    if not 0 < len(rows) <= most_rows:
        raise BadInput(f"{path} has {f'more than {most_rows:,}' if rows else 'no'} rows of data")
    for line, cells in rows:
        if len(cells) > len(header):
            raise BadInput(f"{path}, row {line}: {len(cells)} cells under {len(header)} columns")

    found = _places(path, header, columns)
    raw = {
        name: [cells[place] if place < len(cells) else "" for _, cells in rows]
        for name, (place, _) in found.items()
    }
    sheet = Sheet(path, [line for line, _ in rows], raw)
    for name, cells in raw.items():
        sheet.refuse([cell == "" for cell in cells], name, "is empty")
    numeric = [column.name for column in columns if column.name in raw and not column.is_text]
    mark = decimal_mark([cell for name in numeric for cell in raw[name]], grid.delimiter)
    values: dict[str, Any] = {}
    for name, cells in raw.items():
        if name not in numeric:
            values[name] = [unicodedata.normalize("NFC", str(cell)) for cell in cells]
            continue
        if mark is None:
            doubts = [number(cell, ".") != number(cell, ",") for cell in cells]
            sheet.refuse(doubts, name, "has either decimals or thousands. Save it as xlsx.")
        read = np.array([number(cell, mark or ".") for cell in cells], dtype=float)
        sheet.refuse(np.isnan(read), name, f"is no finite number with the decimal mark {mark!r}")
        values[name] = read * found[name][1]
    used = [place for place, _ in found.values()]
    if unused := [title for place, title in enumerate(header) if place not in used and title != ""]:
        print(f"{path}: these columns are not used: {unused}", file=sys.stderr)
    return Sheet(path, sheet.rows, values)


def _layout(path: Path, columns: list[Column], bare: bool) -> tuple[Grid, list[Any], list[Row]]:
    """The right grid, its header, and those rows of data that have been taken from it so far."""
    needed = [column for column in columns if not column.is_optional]
    tops = [(grid, list(islice(grid.rows, _TOP))) for grid in grids(path)]
    headed = []
    for grid, top in tops:
        for place, (_, cells) in enumerate(top):
            if all(any(_names(cell, column) for cell in cells) for column in needed):
                known = sum(_names(cell, column) for cell in cells for column in columns)
                headed.append(((-known, len(cells)), grid, cells, top[place + 1 :]))
                break
    if len(sheets := [grid.sheet for _, grid, *_ in headed if grid.sheet]) > 1:
        raise BadInput(f"{path} has several sheets with these columns: {sheets}. Keep one.")
    if headed:
        return min(headed, key=lambda layout: layout[0])[1:]

    def fitting(top: list[Row]) -> int:
        return sum(len(cells) == len(needed) and all(map(is_number, cells)) for _, cells in top)

    names = [column.name for column in needed]
    grid, top = max(tops, key=lambda pair: fitting(pair[1]))
    if bare and fitting(top):
        # Only a title may be passed over. A header with other names might be in another order.
        while len(cells := top[0][1]) != len(needed) and not is_number(cells[0]):
            top.pop(0)
        if any(map(is_number, top[0][1])):
            return grid, names, top
    raise BadInput(f"{path} has no header with the columns {', '.join(names)}")


def _title(cell: Any) -> tuple[str, str]:
    """A header's name and its unit."""
    parts: Any = _TITLE.fullmatch(unicodedata.normalize("NFKC", str(cell)[:200]).casefold())
    return parts[1], (parts[2] or "").strip()


def _names(cell: Any, column: Column) -> bool:
    return _title(cell)[0] in (column.name, *column.aliases)


def _places(path: Path, header: list[Any], columns: list[Column]) -> dict[str, tuple[int, float]]:
    """Where each column is, and the factor of its unit."""
    found = {}
    for column in columns:
        for place in (place for place, cell in enumerate(header) if _names(cell, column)):
            if column.name in found:
                raise BadInput(f"{path} has two columns for {column.name!r}")
            if (unit := _title(header[place])[1]) and unit not in column.units:
                known = ", ".join(column.units) or "none"
                raise BadInput(f"{path}, column {header[place]!r}: the known units are {known}")
            found[column.name] = place, column.units.get(unit, 1.0)
    return found
