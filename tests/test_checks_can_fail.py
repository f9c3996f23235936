"""Each fault is planted in a copy of the project, and the check that CI runs must catch it."""

import json

import nbformat

ELITE = "notebooks/chaos/elite_coupling.ipynb"
ROWS = "tables.rows(chapter, study.TABLES)"
BENCHMARKS = "notebooks/chaos/benchmark_problems.ipynb"


def failures(project, path, *last_lines):
    """Run nbval on the set-up cells and on those that end in the given lines."""
    notebook = nbformat.read(project.root / path, 4)
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    chosen = [cell for cell in code if cell.source.endswith(last_lines)]
    assert len(chosen) == len(last_lines)
    notebook.cells = code[:2] + chosen
    nbformat.write(notebook, project.root / "part.ipynb")
    done = project.python("-m", "pytest", "-q", "--nbval", "--nbval-current-env", "part.ipynb")
    return done.stdout if done.returncode else ""


def test_the_untouched_copy_passes(project):
    assert failures(project, ELITE, ROWS, "tables.verdicts(chapter)") == ""


def test_a_wrong_gradient_sign_is_caught(project):
    project.replace(
        "reproduce/problems/landscapes.py", "z[i] + 40.0 * np.pi", "z[i] - 40.0 * np.pi"
    )
    assert "off by" in failures(project, BENCHMARKS, "tables.benchmarks()")
    project.replace(ELITE, 'method = \\"\\"', 'method = \\"PD-EC-DGCM cbest\\"')
    assert "disagrees with the reference" in failures(project, ELITE, "chapter.check()")


def test_an_altered_published_number_is_caught(project):
    project.replace("data/published/chaos/tables.csv", "cbest,93,0.0696", "cbest,39,0.0696")
    assert "2 failed" in failures(project, ELITE, ROWS, "tables.verdicts(chapter)")
    claims = {
        claim["id"]: claim for claim in json.loads(project.reproduce("claims", "--json").stdout)
    }
    assert claims["chaos-4.13-pd-ec-dgcm-cbest"]["verdict"] == "differs"


def test_an_altered_notebook_output_is_caught(project):
    project.replace(ELITE, "0.0696", "0.0969")
    assert "0.0969" in failures(project, ELITE, ROWS)
