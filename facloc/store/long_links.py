"""Links that are too long for a file to hold. The database keeps their query, and the file gets its id."""

import hashlib
from urllib.parse import parse_qs, urlsplit

from facloc.errors import InputError
from facloc.model.links import Query
from facloc.store.database import Database
from facloc.store.snapshots import Snapshots

LONGEST = 2000  # characters; past about this, PowerPoint offers to repair the file
PARAMETER = "link"


class LongLinks:
    """An id is a digest of its query, so it is as hard to guess as any board or case that the query names."""

    def __init__(self, database: Database, snapshots: Snapshots) -> None:
        self._database, self._snapshots = database, snapshots

    def shortened(self, link: str) -> str:
        """The link itself, unless it is too long. Raises `StoreError`, or `InputError` past the quota."""
        if len(link) <= LONGEST:
            return link
        parts = urlsplit(link)
        name = hashlib.sha256(parts.query.encode()).hexdigest()[:32]
        with self._database.transaction(write=True) as db:
            if db.execute("INSERT OR IGNORE INTO links VALUES (?, ?, ?)", (name, len(link), parts.query)).rowcount:
                self._snapshots.require_room(db)
        return parts._replace(query=f"{PARAMETER}={name}").geturl()

    def open(self, name: str) -> Query:
        """The query that an id stands for."""
        with self._database.transaction() as db:
            row = db.execute("SELECT query FROM links WHERE id = ?", (name,)).fetchone()
        if row is None:
            raise InputError("This server keeps no scenario for this link. It may have been cut short.")
        return parse_qs(row[0])
