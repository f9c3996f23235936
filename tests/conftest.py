import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from reproduce.study.paths import ROOT

# A background job starts with Ctrl-C ignored, and the tests that press it would never end.
signal.signal(signal.SIGINT, signal.default_int_handler)


class Project:
    """A copy of the project in which a test may plant a fault."""

    def __init__(self, root):
        self.root = root

    def replace(self, file, old, new):
        path = self.root / file
        text = path.read_text(encoding="utf-8")
        assert old in text
        path.write_text(text.replace(old, new), encoding="utf-8")

    def python(self, *arguments):
        command = [sys.executable, *arguments]
        return subprocess.run(command, cwd=self.root, capture_output=True, encoding="utf-8")

    def reproduce(self, *arguments):
        return self.python("-c", "from reproduce.cli import main; exit(main())", *arguments)


@pytest.fixture
def project(tmp_path, monkeypatch):
    root = tmp_path / "project"
    for folder in ("reproduce", "notebooks", "data", "book"):  # with the compiled kernels
        ignored = shutil.ignore_patterns("_build")
        shutil.copytree(ROOT / folder, root / folder, symlinks=True, ignore=ignored)
    monkeypatch.setenv("PYTHONPATH", str(root))
    return Project(root)


@pytest.fixture
def external():
    if not (folder := os.environ.get("REPRODUCE_EXTERNAL_DATA")):
        pytest.skip("REPRODUCE_EXTERNAL_DATA does not name a folder of public data")
    return Path(folder)
