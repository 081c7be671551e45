"""Uploaded and edited cases. Each is reached only through its unguessable id."""

from typing import NamedTuple

from facloc.case.case import Case
from facloc.errors import InputError
from facloc.store.database import Database, new_id
from facloc.store.snapshots import Snapshots


class Kept(NamedTuple):
    """A case, and the one that it is an edit of."""

    case: Case
    original: Case | None


class Cases:
    """A case never changes; an edit is a new one."""

    def __init__(self, database: Database, snapshots: Snapshots) -> None:
        self._database, self._snapshots = database, snapshots

    def add(self, case: Case, original: Case | None = None) -> str:
        """Keep a case, and return its link."""
        link = new_id()
        with self._database.transaction(write=True) as db:
            origin = original and self._snapshots.put(db, original)
            db.execute("INSERT INTO cases VALUES (?, ?, ?)", (link, self._snapshots.put(db, case), origin))
        return link

    def open(self, link: str) -> Kept:
        """The case behind a link."""
        with self._database.transaction() as db:
            row = db.execute("SELECT snapshot, original FROM cases WHERE link = ?", (link,)).fetchone()
            if row is None:
                raise InputError("There is no case with this link. It may have been deleted, or the link cut short.")
            return Kept(self._snapshots.get(db, row[0]), row[1] and self._snapshots.get(db, row[1]))

    def delete(self, link: str) -> None:
        """Its data go too, unless a saved scenario or an edit of it still needs them."""
        with self._database.transaction(write=True) as db:
            db.execute("PRAGMA secure_delete = ON")
            db.execute("DELETE FROM cases WHERE link = ?", (link,))
            db.execute(
                "DELETE FROM snapshots WHERE digest NOT IN (SELECT snapshot FROM saved UNION SELECT snapshot FROM cases"
                " UNION SELECT original FROM cases WHERE original IS NOT NULL)"
            )
