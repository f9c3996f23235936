"""Regenerates what the repository stores: `make reference` and `make outputs`."""

import sys
from base64 import b64decode, b64encode
from io import BytesIO

import nbformat
from PIL import Image

from reproduce.study.chapter import Chapter
from reproduce.study.experiments import EXPERIMENTS
from reproduce.study.files import staged
from reproduce.study.notebooks import default_store, execute, notebook_path
from reproduce.study.paths import RESULTS


def refresh_reference(name: str) -> None:
    chapter = Chapter(name, profile="full", store=str(default_store(name)))
    chapter.run()
    chapter.sample.save(RESULTS / name, packed=True)


def refresh_outputs(name: str) -> None:
    path = notebook_path(name)
    notebook = execute(path, {})
    for output in (output for cell in notebook.cells for output in cell.get("outputs", ())):
        if "image/png" in output.get("data", ()):
            output.data["image/png"] = _with_palette(output.data["image/png"])
    with staged(path.parent) as staging:
        nbformat.write(notebook, staging / path.name)


def _with_palette(encoded: str) -> str:
    """The same figure in 256 colours, at a third of the size."""
    picture, file = Image.open(BytesIO(b64decode(encoded))).convert("RGB"), BytesIO()
    picture.quantize(method=Image.Quantize.MAXCOVERAGE).save(file, "PNG", optimize=True)
    return b64encode(file.getvalue()).decode()


if __name__ == "__main__":
    refresh = {"reference": refresh_reference, "outputs": refresh_outputs}[sys.argv[1]]
    for name in sys.argv[2:] or EXPERIMENTS:
        refresh(name)
