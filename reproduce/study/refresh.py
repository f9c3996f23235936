"""Regenerates what the repository stores: `make reference` and `make outputs`."""

import sys

import nbformat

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
    with staged(path.parent) as staging:
        nbformat.write(notebook, staging / path.name)


if __name__ == "__main__":
    refresh = {"reference": refresh_reference, "outputs": refresh_outputs}[sys.argv[1]]
    for name in sys.argv[2:] or EXPERIMENTS:
        refresh(name)
