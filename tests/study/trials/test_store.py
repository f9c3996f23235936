import sqlite3
from collections import Counter
from contextlib import closing

import pytest

from reproduce.study.errors import BadInput
from reproduce.study.trials.runner import run_trials
from reproduce.study.trials.store import open_store

RUN = """
from pathlib import Path
from lab import measure
from reproduce.study.experiment import Case
from reproduce.study.trials.runner import run_trials
run_trials([Case("a", measure, {settings!r})], {count}, "stream", 2, store=Path("store.sqlite"))
"""


def stored(path):
    with closing(sqlite3.connect(path)) as connection:
        return connection.execute("SELECT count(*) FROM trials").fetchone()[0]


def test_a_run_killed_again_and_again_repeats_no_stored_trial_and_loses_none(lab):
    cases, count, unstored = lab.cases(pause=0.02), 150, 0
    for progress in (5, 40, 90):
        before, kept = len(lab.starts()), stored(lab.store) if lab.store.exists() else 0
        process = lab.spawn("-c", RUN.format(settings=cases[0].settings, count=count))
        lab.wait_for(lambda progress=progress: len(lab.starts()) >= progress + unstored)  # noqa: B023
        process.kill()
        process.wait()
        unstored += len(lab.starts()) - before - (stored(lab.store) - kept)
    before, kept = len(lab.starts()), stored(lab.store)
    resumed = run_trials(cases, count, "stream", store=lab.store)
    assert kept > 40 and len(lab.starts()) - before == count - kept
    assert resumed.equals(run_trials(cases, count, "stream", workers=8))


def test_other_settings_seeds_or_code_run_again_and_nothing_else_does(lab):
    def newly_run(count=3, stream="stream", **settings):
        before = len(lab.starts())
        run_trials(lab.cases(**settings), count, stream, store=lab.store)
        return len(lab.starts()) - before

    assert [newly_run(), newly_run(), newly_run(count=5)] == [3, 0, 2]
    assert [newly_run(pause=0.001), newly_run(stream="other"), newly_run()] == [3, 3, 0]
    script = RUN.format(settings=lab.cases()[0].settings, count=3)
    for edit, runs in (("", 0), ("# edited\n", 3)):
        before = len(lab.starts())
        lab.source.write_text(lab.source.read_text() + edit)
        assert lab.spawn("-c", script).wait() == 0
        assert len(lab.starts()) - before == runs


def test_a_trial_depends_on_its_own_method_and_on_what_that_imports(project):
    def keys():
        done = project.python(
            "-c",
            "from reproduce.study.chapter import Chapter\n"
            "from reproduce.study.trials.trial import Trial\n"
            "for case in Chapter('final_comparison', problem='levy').cases:\n"
            "    print(case.method, Trial('', case, 0).key)",
        )
        assert done.returncode == 0, done.stderr
        return set(done.stdout.splitlines())

    def changed_by(file):
        before = keys()
        project.replace(f"reproduce/{file}", "import numpy as np\n", "import numpy as np  # new\n")
        return sorted(line.split()[0] for line in keys() - before)

    assert changed_by("optimize/rivals/trust.py") == ["trust"]
    assert changed_by("optimize/dynamics/swarm/confinement.py") == ["dgcm", "draining"]
    assert len(changed_by("problems/trigonometry.py")) == 5


def test_two_runs_may_share_a_store(lab):
    script = RUN.format(settings=lab.cases(pause=0.01)[0].settings, count=100)
    assert [process.wait() for process in [lab.spawn("-c", script) for _ in range(2)]] == [0, 0]
    assert stored(lab.store) == 100 == len(Counter(replicate for replicate, _ in lab.starts()))


@pytest.mark.parametrize(
    ("statement", "cause"),
    [
        (None, "not a database"),
        ("PRAGMA user_version = 2", "format is 2"),
        ("PRAGMA application_id = 1", "another program"),
    ],
)
def test_a_file_that_is_no_store_of_ours_is_named_and_left_alone(statement, cause, tmp_path):
    path = tmp_path / "store"
    if statement:
        with open_store(path), closing(sqlite3.connect(path)) as connection:
            connection.execute(statement)
    else:
        path.write_text("my notes\n" * 100)
    before = path.read_bytes()
    with pytest.raises(BadInput, match=cause), open_store(path):
        pass
    assert path.read_bytes() == before
