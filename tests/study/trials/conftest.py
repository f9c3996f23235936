import importlib.util
import subprocess
import sys
import time

import pytest

from reproduce.study.experiment import Case

MEASURE = """
import os, time

def measure(rng, replicate, log, pause=0.0):
    with open(log, "a") as file:
        file.write(f"{replicate} {os.getpid()}\\n")
    time.sleep(pause)
    return {"x": rng.random(), "count": rng.integers(9), "missing": float("nan")}
"""


class Lab:
    """A measure in a file of its own, which logs each start, and processes that can import it."""

    def __init__(self, folder):
        self.folder, self.processes = folder, []
        self.source, self.log, self.store = (folder / n for n in ("lab.py", "log", "store.sqlite"))
        self.source.write_text(MEASURE)
        self.log.touch()

    def cases(self, **settings):
        return [
            Case("a", importlib.import_module("lab").measure, {"log": str(self.log), **settings})
        ]

    def starts(self):
        """The replicate and the process of each trial that has begun."""
        return [tuple(map(int, line.split())) for line in self.log.read_text().splitlines()]

    def spawn(self, *arguments):
        command = [sys.executable, "-B", *arguments]
        self.processes.append(subprocess.Popen(command, cwd=self.folder))
        return self.processes[-1]

    def wait_for(self, condition):
        deadline = time.monotonic() + 120
        while not condition():
            assert time.monotonic() < deadline
            time.sleep(0.01)


@pytest.fixture
def lab(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    made = Lab(tmp_path)
    yield made
    sys.modules.pop("lab", None)
    for process in made.processes:
        process.kill()
        process.wait()
