"""Copies of cases, shared by whatever refers to them and never evicted."""

import hashlib
import json
import sqlite3
from functools import lru_cache

from facloc.case.case import Case
from facloc.case.plain import to_plain
from facloc.case.read import case_from_grids
from facloc.errors import InputError
from facloc.store.database import megabytes_setting


class Snapshots:
    """Works inside its callers' transactions, and holds what users keep to a quota."""

    def __init__(self, quota_bytes: int | None = None) -> None:
        self._quota = quota_bytes or megabytes_setting("FACLOC_QUOTA_MB", 1000)

    def put(self, db: sqlite3.Connection, case: Case, more_bytes: int = 0) -> str:
        """Keep a case, if there is room for it and for `more_bytes`. Returns its digest."""
        content = json.dumps(to_plain(case))
        digest = hashlib.sha256(content.encode()).hexdigest()
        db.execute("INSERT OR IGNORE INTO snapshots VALUES (?, ?, ?)", (digest, len(content), content))
        self.require_room(db, more_bytes)
        return digest

    def require_room(self, db: sqlite3.Connection, more_bytes: int = 0) -> None:
        """Raises `InputError` if all that users keep, and `more_bytes`, are over the quota."""
        sizes = " + ".join(f"(SELECT TOTAL(size) FROM {table})" for table in ("snapshots", "saved", "links"))
        if db.execute(f"SELECT {sizes}").fetchone()[0] + more_bytes > self._quota:
            raise InputError(
                f"This server has used its {self._quota / 1e6:,g} MB for cases and saved scenarios, "
                "so nothing was stored."
            )

    def get(self, db: sqlite3.Connection, digest: str) -> Case:
        """A case that was put."""
        return _parse(db.execute("SELECT content FROM snapshots WHERE digest = ?", (digest,)).fetchone()[0])


@lru_cache(maxsize=16)
def _parse(content: str) -> Case:
    return case_from_grids(json.loads(content))
