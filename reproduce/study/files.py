"""Writes files so that a failure leaves the earlier ones whole."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from reproduce.study.errors import BadInput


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
    return json.dumps(value, indent=1, ensure_ascii=False, allow_nan=False) + "\n"
