"""What all viewers of a server share."""

import os
import threading
from functools import cache
from pathlib import Path

from facloc.store.boards import Boards
from facloc.store.cases import Cases
from facloc.store.database import Database, home_folder
from facloc.store.results import Results
from facloc.store.snapshots import Snapshots
from facloc.work.desk import Desk

_lock = threading.Lock()


class Services:
    """The store and the queue of one data folder."""

    def __init__(self, folder: Path) -> None:
        self.database = Database(folder)
        self.results = Results(self.database)
        snapshots = Snapshots()
        self.boards, self.cases = Boards(self.database, snapshots), Cases(self.database, snapshots)
        self.scheduler = os.environ.get("FACLOC_SCHEDULER") or None
        self.desk = Desk()


_services_in = cache(Services)


def services() -> Services:
    """Made once, even if a whole room arrives at the same moment."""
    with _lock:
        return _services_in(home_folder())
