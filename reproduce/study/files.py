"""Writes files so that a failure leaves the earlier ones whole."""

import csv
import io
import json
import math
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from reproduce.study.errors import BadInput


class Product(NamedTuple):
    """What a chapter makes of the reader's input."""

    files: dict[str, bytes]
    figures: dict[str, Any]  # further entries of results.json


@contextmanager
def staged(folder: Path) -> Iterator[Path]:
    """A scratch folder. If the block succeeds, each file in it replaces its twin in `folder`."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        scratch = TemporaryDirectory(dir=folder, prefix=".staging-")
    except OSError as error:
        raise BadInput(f"cannot write to the folder {folder}: {error.strerror}") from None
    with scratch as name:
        staging = Path(name).resolve()
        yield staging
        for file in [path for path in staging.rglob("*") if path.is_file()]:
            target = folder / file.relative_to(staging)
            target.parent.mkdir(parents=True, exist_ok=True)
            file.replace(target)


def to_json(value: Any) -> str:
    return json.dumps(_finite(value), indent=1, ensure_ascii=False, allow_nan=False) + "\n"


def _finite(value: Any) -> Any:
    """JSON has no infinity and no NaN, so those become null."""
    if isinstance(value, dict):
        return {key: _finite(each) for key, each in value.items()}
    return None if isinstance(value, float) and not math.isfinite(value) else value


def to_csv(columns: Mapping[str, Iterable[Any]]) -> bytes:
    """With a byte-order mark, by which a spreadsheet knows UTF-8."""
    rows = [list(columns), *zip(*columns.values(), strict=True)]
    csv.writer(text := io.StringIO()).writerows(map(_inert, row) for row in rows)
    return text.getvalue().encode("utf-8-sig")


def _inert(cell: Any) -> Any:
    """A spreadsheet would run some text as a formula, unless an apostrophe comes first."""
    is_formula = isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{cell}" if is_formula else cell
