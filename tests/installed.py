"""The project as a user installs it, in clean environments. `make test-install` runs this."""

import json
import os
import subprocess
import sys
import venv
from pathlib import Path

import pytest

from reproduce.study.experiments import EXPERIMENTS
from reproduce.study.paths import ROOT

MINIMIZE = """
from importlib.util import find_spec
from reproduce.optimize import minimize
from reproduce.problems import benchmark

problem = benchmark("rosenbrock", dim=3, rng=0)
assert minimize(problem.objective, problem.bounds, rng=0, target=1e-6).success
assert not find_spec("pandas")
"""


class Environment:
    def __init__(self, folder, requirement):
        self.folder, self.requirement = folder, requirement
        venv.create(folder / "環境 1", with_pip=True)
        self.programs = folder / "環境 1" / "bin"

    def run(self, program, *arguments):
        outside = {k: v for k, v in os.environ.items() if not k.startswith(("PYTHON", "NUMBA"))}
        command = [self.programs / program, *arguments]
        return subprocess.run(command, cwd=self.folder, env=outside, capture_output=True, text=True)

    def succeeds(self, *command):
        done = self.run(*command)
        assert done.returncode == 0, done.stderr[-3000:]
        return done.stdout

    def install(self, extra=""):
        pins = ("--constraint", ROOT / "constraints.txt")
        self.succeeds("pip", "install", *pins, f"reproduce{extra} @ {self.requirement}")

    def files(self):
        """What lies in the environment, but for caches."""
        return {
            path: (path.stat().st_size, path.stat().st_mtime_ns)
            for path in self.programs.parent.rglob("*")
            if path.is_file() and "__pycache__" not in path.parts
        }


SOURCES = [pytest.param(name, marks=pytest.mark.xdist_group(name)) for name in ("wheel", "git")]


@pytest.fixture(scope="module", params=SOURCES)
def environment(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp(request.param)
    if request.param == "git":
        if not (ROOT / ".git").exists():
            pytest.skip("this is no clone")
        # The pip that comes with Python 3.11 refuses a URL without a host.
        return Environment(folder, ROOT.as_uri().replace("file://", "git+file://localhost"))
    build = [sys.executable, "-m", "pip", "wheel", "--no-deps", "--wheel-dir", folder, ROOT]
    subprocess.run(build, check=True)
    return Environment(folder, next(folder.glob("*.whl")).as_uri())


def test_the_base_install_minimizes_and_names_the_extra(environment):
    environment.install()
    environment.succeeds("python", "-c", MINIMIZE)
    environment.succeeds("reproduce", "--help")
    done = environment.run("reproduce", "list")
    assert done.returncode == 2 and "'study'" in done.stderr


def test_a_chapter_runs_on_a_readers_file(environment):
    environment.install("[study]")
    before = environment.files()
    (environment.folder / "測定 1.csv").write_text("x;y\n1;2,1\n2;3,9\n3;6\n", encoding="utf-8")
    fit = ("-p", "data", "測定 1.csv", "-p", "model", "a*x", "-p", "start", "a=1")
    environment.succeeds("reproduce", "run", "curve_fitting", *fit)
    results = (environment.folder / "runs/curve_fitting/results.json").read_text(encoding="utf-8")
    assert json.loads(results)["parameters"]["a"] == pytest.approx(27.9 / 14)
    assert environment.files() == before


def test_the_book_builds(environment):
    environment.install("[study]")
    before = environment.files()
    index = environment.succeeds("reproduce", "book", "--out", "site").strip()
    pages = (environment.folder / Path(index).parent).glob("notebooks/*/*.html")
    assert {page.stem for page in pages} == set(EXPERIMENTS)
    assert environment.files() == before
