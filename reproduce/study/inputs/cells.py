"""The cells of a workbook or a text file, in each way that it might be split."""

import codecs
import csv
import io
import re
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import openpyxl

from reproduce.study.errors import BadInput

MOST_BYTES = 50_000_000

_DELIMITERS = ("\t", ";", "|", " ", ",")
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# Runs of bytes that Shift-JIS text is full of, and that make no sense in a Western language.
# General detectors fail on a table whose only foreign letters are in a few names.
_JAPANESE = re.compile(rb"[\x81-\x9f][\x40-\x7e]?[\x81-\x9f]|[\x81-\x9f][\xa0-\xfc]|[\xa6-\xdf]{3}")

Row = tuple[int, list[Any]]  # its number from 1, and its cells


class Grid(NamedTuple):
    """The rows that are not blank. A cell is a number, or text without spaces at its ends."""

    rows: Iterator[Row]
    delimiter: str = ""  # of a text file
    sheet: str = ""  # of a workbook
    least_rows: int = 0  # as far as that is known without splitting them


def grids(path: Path) -> list[Grid]:
    """One for each sheet of a workbook, or for each delimiter that a text file might have."""
    if (content := _content(path)).startswith(b"PK\x03\x04"):
        return _sheets(path, content)
    lines = list(io.StringIO(text := _decoded(path, content), newline=None))
    blank = "".join(_DELIMITERS) + "\n"
    least = 0 if '"' in text else sum(1 for line in lines if line.strip(blank))  # quotes join lines
    return [Grid(_tidied(_split(path, lines, mark)), mark, "", least) for mark in _DELIMITERS]


def read_text(path: Path) -> str:
    return _decoded(path, _content(path))


def _content(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            content = file.read(MOST_BYTES + 1)
    except OSError as error:
        raise BadInput(f"cannot read {path}: {error.strerror}") from None
    if len(content) > MOST_BYTES:
        raise BadInput(f"{path} is larger than the limit of {MOST_BYTES // 10**6} MB")
    return content


def _sheets(path: Path, content: bytes) -> list[Grid]:
    try:
        unpacked = sum(entry.file_size for entry in zipfile.ZipFile(io.BytesIO(content)).infolist())
        if unpacked > MOST_BYTES:
            raise ValueError(f"it unpacks to more than the limit of {MOST_BYTES // 10**6} MB")
        found = []
        for sheet in openpyxl.load_workbook(io.BytesIO(content), True, data_only=True).worksheets:
            sheet.reset_dimensions()  # some programs state too few rows
            rows = _tidied(enumerate(map(list, sheet.iter_rows(values_only=True)), 1))
            found.append(Grid(iter(list(rows)), sheet=sheet.title))
    except Exception as error:  # openpyxl lets through whatever its parsers raise
        raise BadInput(f"cannot read {path} as an xlsx workbook: {error}") from None
    return found


def _decoded(path: Path, content: bytes) -> str:
    encoding = next((name for mark, name in _MARKS.items() if content.startswith(mark)), "")
    even, odd = (content[start:400:2].count(0) for start in (0, 1))
    if not encoding and max(even, odd) > len(content[:400]) / 4:
        encoding = "utf-16-be" if even > odd else "utf-16-le"
    if not encoding and (broken := _broken_row(content)):
        raise BadInput(f"{path}, row {broken}: a byte there is not UTF-8, as the rest is")
    legacy = ["cp932", "cp1252"] if _JAPANESE.search(content) else ["cp1252", "cp932"]
    for candidate in [encoding] if encoding else ["utf-8-sig", *legacy]:
        with suppress(UnicodeDecodeError):
            if "\0" not in (text := content.decode(candidate)):
                return text.rstrip("\x1a")  # DOS ended a file so
    raise BadInput(f"{path} is neither an xlsx workbook nor text. Save it as CSV in UTF-8.")


def _broken_row(content: bytes) -> int:
    """The first row with a stray byte, if at least as many foreign letters are valid UTF-8."""
    text = content.decode("utf-8", "replace")
    strays, foreign = text.count("\ufffd"), len(text) - len(text.encode("ascii", "ignore"))
    return text.count("\n", 0, text.index("\ufffd")) + 1 if 0 < 2 * strays <= foreign else 0


def _split(path: Path, lines: Iterable[str], delimiter: str) -> Iterator[Row]:
    if delimiter == " ":
        lines = (line.replace("\t", " ").strip() for line in lines)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    try:
        for cells in reader:
            yield reader.line_num, cells
    except csv.Error as error:
        raise BadInput(f"{path}, row {reader.line_num}: {error}") from None


def _tidied(rows: Iterator[Row]) -> Iterator[Row]:
    for number, raw in rows:
        cells = [c if type(c) in (int, float) else "" if c is None else str(c).strip() for c in raw]
        while cells and cells[-1] == "":
            cells.pop()
        if cells:
            yield number, cells
