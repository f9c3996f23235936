"""Where the book's sources are: beside the package in a checkout, and inside it in a wheel."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]
ROOT = _PACKAGE / "_bundled" if (_PACKAGE / "_bundled").is_dir() else _PACKAGE.parent

BOOK = ROOT / "book"
NOTEBOOKS = ROOT / "notebooks"
PUBLISHED = ROOT / "data" / "published"
PRICES = ROOT / "data" / "cogeneration.csv"
RESULTS = ROOT / "data" / "results"

RUNS = Path("runs")  # in the working folder
