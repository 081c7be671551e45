"""Boards of saved scenarios. Each is reached only through one of its two unguessable ids."""

import json
import secrets
import sqlite3
from collections.abc import Iterable
from typing import NamedTuple

from facloc.analysis.study import Study
from facloc.errors import InputError
from facloc.model.links import from_query, to_query
from facloc.model.result import Result
from facloc.store.database import Database, new_id
from facloc.store.snapshots import Snapshots

MOST_SAVED, LONGEST_NAME, LONGEST_NOTE = 200, 120, 2000
UNKNOWN = "There is no board with this link. Check that it was copied whole."


class Saved(NamedTuple):
    """A scenario with its case and the plan that was shown, which no later solver changes."""

    name: str
    note: str
    study: Study
    id: str = ""


class Board(NamedTuple):
    """A board as one link sees it. `link` is `view_link` for those who may only look."""

    link: str
    view_link: str
    saved: list[Saved]

    @property
    def editable(self) -> bool:
        """Whether it was opened by its editing link."""
        return self.link != self.view_link


class Boards:
    """Every change touches one row in its own transaction, so people saving at once lose nothing."""

    def __init__(self, database: Database, snapshots: Snapshots) -> None:
        self._database, self._snapshots = database, snapshots

    def create(self, saved: Iterable[Saved]) -> str:
        """A new board. Returns its editing link."""
        link = new_id()
        with self._database.transaction(write=True) as db:
            db.execute("INSERT INTO boards VALUES (?, ?)", (link, new_id()))
            for entry in saved:
                self._insert(db, link, entry)
        return link

    def open(self, link: str) -> Board:
        """The board behind either of its links."""
        with self._database.transaction() as db:
            board = db.execute(
                "SELECT link, view_link FROM boards WHERE link = ? OR view_link = ?", (link, link)
            ).fetchone()
            if board is None:
                raise InputError(UNKNOWN)
            rows = db.execute(
                "SELECT name, note, snapshot, scenario, result, "
                "id FROM saved WHERE board = ? AND NOT deleted ORDER BY rowid",
                (board[0],),
            ).fetchall()
            saved = [
                Saved(
                    name,
                    note,
                    Study(
                        self._snapshots.get(db, case), from_query(json.loads(query)), Result.model_validate_json(result)
                    ),
                    id,
                )
                for name, note, case, query, result, id in rows
            ]
        return Board(link, board[1], saved)

    def add(self, link: str, entry: Saved) -> str:
        """Save a scenario, and return its id."""
        with self._database.transaction(write=True) as db:
            _must_be_editable(db, link)
            return self._insert(db, link, entry)

    def rename(self, link: str, saved_id: str, name: str) -> None:
        """Change a name, and nothing that someone else may be changing."""
        with self._database.transaction(write=True) as db:
            _update(db, link, saved_id, "name", _free_name(db, link, name, saved_id))

    def annotate(self, link: str, saved_id: str, note: str) -> None:
        """Change a note."""
        with self._database.transaction(write=True) as db:
            _update(db, link, saved_id, "note", _checked_note(note))

    def set_deleted(self, link: str, saved_id: str, deleted: bool) -> None:
        """Hide a scenario, or bring it back."""
        with self._database.transaction(write=True) as db:
            _update(db, link, saved_id, "deleted", deleted)

    def _insert(self, db: sqlite3.Connection, link: str, entry: Saved) -> str:
        if (
            db.execute("SELECT COUNT(*) FROM saved WHERE board = ? AND NOT deleted", (link,)).fetchone()[0]
            >= MOST_SAVED
        ):
            raise InputError(f"A board holds at most {MOST_SAVED} scenarios. Delete one, or start another board.")
        study, saved_id = entry.study, secrets.token_hex(4)
        query, result = json.dumps(to_query(study.scenario, study.case.settings)), study.result.model_dump_json()
        snapshot = self._snapshots.put(db, study.case, more_bytes=len(result))
        values = (
            link,
            saved_id,
            _free_name(db, link, entry.name),
            _checked_note(entry.note),
            snapshot,
            query,
            result,
            len(result),
        )
        db.execute(
            "INSERT INTO saved (board, id, name, note, snapshot, scenario, "
            "result, size) VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
            values,
        )
        return saved_id


def _must_be_editable(db: sqlite3.Connection, link: str) -> None:
    if not db.execute("SELECT 1 FROM boards WHERE link = ?", (link,)).fetchone():
        raise InputError("This link does not allow changes to the board.")


def _update(db: sqlite3.Connection, link: str, saved_id: str, column: str, value: object) -> None:
    _must_be_editable(db, link)
    db.execute(f"UPDATE saved SET {column} = ? WHERE board = ? AND id = ?", (value, link, saved_id))


def _free_name(db: sqlite3.Connection, link: str, name: str, own_id: str = "") -> str:
    """The name, numbered if another scenario on the board has it."""
    name = " ".join(name.split())
    if not 0 < len(name) <= LONGEST_NAME:
        raise InputError(f"A scenario needs a name of 1 to {LONGEST_NAME} characters.")
    taken = {
        row[0]
        for row in db.execute("SELECT name FROM saved WHERE board = ? AND id != ? AND NOT deleted", (link, own_id))
    }
    return next(
        free
        for free in (name, *(f"{name[: LONGEST_NAME - 6]} ({n})" for n in range(2, len(taken) + 3)))
        if free not in taken
    )


def _checked_note(note: str) -> str:
    if len(note) > LONGEST_NOTE:
        raise InputError(f"A note can have at most {LONGEST_NOTE:,} characters.")
    return note.strip()
