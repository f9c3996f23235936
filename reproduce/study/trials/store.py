"""Finished trials, in an SQLite file. Each is one transaction, so a kill cannot tear it."""

import json
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from reproduce.study.errors import BadInput

STORE_FILE = "trials.sqlite"
FORMAT = 1  # kept in the file's user_version

_APPLICATION_ID = 0x7265_7072  # "repr"
_WAIT_SECONDS = 60  # for another run that shares the file


class Store:
    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection = connection

    def get(self, key: str) -> dict[str, Any] | None:
        row = self._connection.execute(
            "SELECT measured FROM trials WHERE key = ?", [key]
        ).fetchone()
        return None if row is None else json.loads(row[0])

    def put(self, key: str, measured: dict[str, Any]) -> None:
        self._connection.execute("REPLACE INTO trials VALUES (?, ?)", [key, json.dumps(measured)])


@contextmanager
def open_store(path: Path | None) -> Iterator[Store]:
    """Without a path, the store is in memory and starts empty."""
    try:
        if path:
            path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise BadInput(f"cannot write to the folder {error.filename}: {error.strerror}") from None
    try:
        place = path.resolve() if path else ":memory:"
        with closing(sqlite3.connect(place, _WAIT_SECONDS, isolation_level=None)) as connection:
            _prepare(connection)
            yield Store(connection)
    except sqlite3.Error as error:
        raise BadInput(
            f"cannot keep trials in {path}: {error}. Choose another store, or move this one away."
        ) from None


def _prepare(connection: sqlite3.Connection) -> None:
    def ask(query: str) -> int:
        return connection.execute(query).fetchone()[0]

    connection.execute("BEGIN IMMEDIATE")
    if ask("SELECT count(*) FROM sqlite_master") == 0:
        connection.execute("CREATE TABLE trials (key TEXT PRIMARY KEY, measured TEXT NOT NULL)")
        connection.execute(f"PRAGMA application_id = {_APPLICATION_ID}")
        connection.execute(f"PRAGMA user_version = {FORMAT}")
    connection.execute("COMMIT")
    if ask("PRAGMA application_id") != _APPLICATION_ID:
        raise sqlite3.DatabaseError("it is another program's database")
    if (found := ask("PRAGMA user_version")) != FORMAT:
        raise sqlite3.DatabaseError(
            f"its format is {found}, and this version reads format {FORMAT}"
        )
