"""A run's trials and their provenance, and the two files that hold them."""

import json
import platform
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path
from typing import Any

import pandas as pd
from llvmlite.binding import get_host_cpu_name

from reproduce.study.errors import BadInput
from reproduce.study.files import staged, to_json
from reproduce.study.paths import RESULTS
from reproduce.study.trials import cores

FORMAT = 1
TRIALS_FILE, PROVENANCE_FILE = "trials.csv", "provenance.json"


@dataclass(frozen=True, eq=False)
class Run:
    trials: pd.DataFrame
    provenance: dict[str, Any]

    @property
    def settings(self) -> dict[str, dict[str, Any]]:
        """The settings of each case."""
        return self.provenance["settings"]

    def of(self, case: str) -> pd.DataFrame:
        """The trials of one case, with the columns that it measures."""
        rows = self.trials[self.trials["case"] == case]
        if rows.empty:
            raise BadInput(f"the run of {self.provenance['notebook']} has no case {case!r}")
        return rows.dropna(axis="columns", how="all")

    def save(self, folder: Path) -> None:
        with staged(folder) as staging:
            self.trials.to_csv(staging / TRIALS_FILE, index=False, lineterminator="\n")
            text = to_json({"format": FORMAT, **self.provenance})
            (staging / PROVENANCE_FILE).write_text(text, encoding="utf-8")


def load_run(folder: Path) -> Run:
    try:
        provenance = json.loads((folder / PROVENANCE_FILE).read_text(encoding="utf-8"))
        if (found := provenance.pop("format", None)) != FORMAT:
            raise ValueError(f"its format is {found}, and this version reads format {FORMAT}")
        trials = pd.read_csv(folder / TRIALS_FILE)
        expected = provenance["trials"] * len(provenance["settings"])
        if len(trials) != expected:
            raise ValueError(f"{TRIALS_FILE} has {len(trials)} trials instead of {expected}")
    except (OSError, ValueError) as error:
        raise BadInput(f"cannot read the run in {folder}: {error}") from None
    return Run(trials, provenance)


def load_reference(notebook: str) -> Run:
    return load_run(RESULTS / notebook)


def environment() -> dict[str, Any]:
    """When and on what a run is made."""
    packages = ("reproduce", "numpy", "scipy", "numba", "llvmlite")
    return {
        "date": datetime.now(UTC).date().isoformat(),
        "processor": _processor(),
        "cores": cores(),
        "system": f"{platform.system()} {platform.machine()}",
        "versions": {"python": platform.python_version()} | {p: version(p) for p in packages},
    }


def describe_versions(made: dict[str, Any]) -> str:
    return ", ".join(f"{name} {number}" for name, number in made["versions"].items())


def _processor() -> str:
    model = platform.processor()
    with suppress(OSError, StopIteration):
        lines = Path("/proc/cpuinfo").read_text().splitlines()
        model = next(line.split(":")[1] for line in lines if line.startswith("model name"))
    return f"{model} ({get_host_cpu_name()})".strip()
