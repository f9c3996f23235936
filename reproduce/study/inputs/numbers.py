"""Numbers as people write them, with a decimal point or a decimal comma."""

import math
import re
import unicodedata
from typing import Any

_PATTERNS = {
    mark: re.compile(
        rf"[+-]?(?:(?:\d+|[1-9]\d{{0,2}}(?:[{group} '’]\d{{3}})+)(?:[{mark}]\d+{tail})?"
        rf"|[{mark}]\d+)(?:[eE][+-]?\d+)?"
    )
    for mark, group, tail in ((".", ",", r"|\."), (",", ".", ""))
}
# What Python reads as it stands, at a fraction of the cost
_PLAIN = {".": re.compile(r"-?\d+(?:\.\d+)?(?:e[+-]?\d+)?"), ",": re.compile(r"-?\d+")}


def number(cell: Any, mark: str) -> float | None:
    """The cell's value if `mark` is the decimal mark, or None if it is then no finite number."""
    if isinstance(cell, str) and not _PLAIN[mark].fullmatch(cell):
        cell = unicodedata.normalize("NFKC", cell).replace("−", "-")
        if not _PATTERNS[mark].fullmatch(cell):
            return None
        cell = re.sub(rf"[^\deE{mark}+-]", "", cell).replace(",", ".")
    return float(cell) if math.isfinite(float(cell)) else None


def is_number(cell: Any) -> bool:
    return any(number(cell, mark) is not None for mark in ".,")


def decimal_mark(cells: list[Any], delimiter: str) -> str | None:
    """The first cell that only one mark can read decides. None if 1,234 is left in doubt."""
    doubtful = set()
    for cell in cells:
        if isinstance(cell, str) and not cell.isdecimal():
            with_point, with_comma = number(cell, "."), number(cell, ",")
            if (with_point is None) != (with_comma is None):
                return "," if with_point is None else "."
            if with_point != with_comma:
                doubtful.add("," if "," in cell else ".")
    usual = "," if delimiter == ";" else "."
    return usual if doubtful <= {usual} else None
