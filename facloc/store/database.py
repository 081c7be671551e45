"""Opening the database, and bringing an older one up to date."""

import os
import secrets
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from platformdirs import user_data_path

from facloc.errors import InputError

# Entry n takes a database from version n to n + 1. Add entries; never change one that was released.
MIGRATIONS: tuple[tuple[str, ...], ...] = (
    (
        "CREATE TABLE results (key TEXT PRIMARY KEY, used REAL NOT NULL, size INTEGER NOT NULL, content BLOB NOT NULL)",
        "CREATE INDEX results_by_use ON results (used, size)",
        "CREATE TABLE snapshots (digest TEXT PRIMARY KEY, size INTEGER NOT NULL, content TEXT NOT NULL)",
        "CREATE TABLE boards (link TEXT PRIMARY KEY, view_link TEXT NOT NULL UNIQUE)",
        """CREATE TABLE saved (
            board TEXT NOT NULL REFERENCES boards, id TEXT NOT NULL, deleted INTEGER NOT NULL DEFAULT 0,
            size INTEGER NOT NULL, name TEXT NOT NULL, note TEXT NOT NULL, snapshot TEXT NOT NULL REFERENCES snapshots,
            scenario TEXT NOT NULL, result TEXT NOT NULL, PRIMARY KEY (board, id))""",
        """CREATE TABLE cases (
            link TEXT PRIMARY KEY, snapshot TEXT NOT NULL REFERENCES snapshots, original TEXT REFERENCES snapshots)""",
    ),
    (),  # cases and results may hold tables that version 1 would leave out without a word
    ("CREATE TABLE links (id TEXT PRIMARY KEY, size INTEGER NOT NULL, query TEXT NOT NULL)",),
    (),  # cases and scenarios may hold minutes, speeds and roads, which version 3 would leave out without a word
)
_DAMAGED = "the database is damaged, and is left as it is"


class StoreError(Exception):
    """The database cannot be read or written. The message is fit to show a visitor."""


def home_folder() -> Path:
    """Where the database lives."""
    return Path(os.environ.get("FACLOC_HOME") or user_data_path("facloc", appauthor=False)).expanduser()


def megabytes_setting(name: str, default: float) -> int:
    """A size from the environment, in bytes."""
    text = os.environ.get(name) or str(default)
    if not text.replace(".", "", 1).isdecimal():
        raise InputError(f"{name} cannot be “{text}”: it should be a number of megabytes.")
    return int(float(text) * 1e6)


def new_id() -> str:
    """128 random bits, for a link that cannot be guessed."""
    return secrets.token_hex(16)


class Database:
    """Hands out transactions. Each has its own connection, so threads and processes may share the file."""

    def __init__(self, folder: Path) -> None:
        self.path = folder / "facloc.db"
        self.trouble = ""  # why the last write failed, if it did
        self._checked = self._sound = False

    def check(self) -> str:
        """Why saving is off, if it is. The first call tries a write to find out."""
        if not self._checked:
            self._checked = True
            with suppress(StoreError), self.transaction(write=True) as db:
                db.execute(f"PRAGMA user_version = {len(MIGRATIONS)}")
        return self.trouble

    @contextmanager
    def transaction(self, write: bool = False) -> Iterator[sqlite3.Connection]:
        """All of it is on disk when the block ends, or none of it. Raises `StoreError`."""
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True, mode=0o700)
            with closing(sqlite3.connect(self.path, timeout=20, isolation_level=None)) as connection:
                if write:
                    self._refuse_if_damaged(connection)
                _migrate(connection)
                connection.execute("BEGIN IMMEDIATE" if write else "BEGIN")
                yield connection
                connection.execute("COMMIT")
        except (sqlite3.Error, OSError, StoreError) as error:
            self.trouble = _explain(error)
            raise StoreError(self.trouble) from error
        if write:
            self.trouble = ""

    def _refuse_if_damaged(self, connection: sqlite3.Connection) -> None:
        """Damage deep in the file would not stop a write, which could make it worse. One look is enough."""
        self._sound = self._sound or connection.execute("PRAGMA quick_check(1)").fetchone()[0] == "ok"
        if not self._sound:
            raise StoreError(_DAMAGED)


def _migrate(connection: sqlite3.Connection) -> None:
    if _version(connection) == len(MIGRATIONS):
        return
    connection.execute("BEGIN IMMEDIATE")
    version = _version(connection)  # another process may have got there first
    if version > len(MIGRATIONS):
        raise StoreError("the database was written by a newer version of facloc, and is left as it is")
    for statements in MIGRATIONS[version:]:
        for statement in statements:
            connection.execute(statement)
    connection.execute(f"PRAGMA user_version = {len(MIGRATIONS)}")
    connection.execute("COMMIT")


def _version(connection: sqlite3.Connection) -> int:
    return int(connection.execute("PRAGMA user_version").fetchone()[0])


def _explain(error: Exception) -> str:
    if isinstance(error, StoreError):
        return str(error)
    code = getattr(error, "sqlite_errorcode", 0) & 0xFF
    if code in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB):
        return _DAMAGED
    if code == sqlite3.SQLITE_BUSY:
        return "another program has locked the database"
    return "the server's data folder is full or cannot be written"
