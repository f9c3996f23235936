import io

import pandas as pd
import pytest

from reproduce import cli


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def write(**texts):
        for name, text in texts.items():
            (tmp_path / f"{name} 表.csv").write_text(text, encoding="utf-8")
        return {name: f"{name} 表.csv" for name in texts}

    return write


@pytest.fixture
def refusal(tmp_path, monkeypatch, capsys):
    """The one line with which `reproduce run` ends, before it has written anything."""
    monkeypatch.chdir(tmp_path)

    def run(notebook, parameters):
        words = [word for pair in parameters.items() for word in ("-p", *pair)]
        assert cli.main(["run", notebook, *words]) == 2
        error = capsys.readouterr().err
        assert error.count("\n") == 1 and not (tmp_path / "runs").exists()
        return error

    return run


@pytest.fixture
def table():
    """Reads one of a product's files. Only an empty cell is missing: "NA" may be a name."""
    return lambda product, name: pd.read_csv(
        io.BytesIO(product.files[name]), keep_default_na=False, na_values=[""]
    )
