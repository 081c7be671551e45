"""What earlier releases stored, as `tests/data/README.md` describes it."""

import json
import shutil
from urllib.parse import parse_qs, urlsplit

import pytest

from facloc.store.boards import Boards
from facloc.store.cases import Cases
from facloc.store.database import Database
from facloc.store.snapshots import Snapshots
from tests.samples import DATA


class Release:
    """One folder of `tests/data/stored/`."""

    def __init__(self, name):
        self.name = name
        self.folder = DATA / "stored" / name
        self.recorded = self.read_json("recorded.json")
        self.saved = {record["name"]: record for record in self.recorded["saved"]}

    def read_json(self, name):
        return json.loads((self.folder / name).read_bytes())

    def database(self, home):
        """A copy, since opening a database upgrades it."""
        home.mkdir()
        shutil.copy(self.folder / "facloc.db", home)
        return Database(home)

    def cases(self, home):
        return Cases(self.database(home), Snapshots())

    def boards(self, home):
        return Boards(self.database(home), Snapshots())


ONE = Release("release1")
TWO = Release("release2")


def query_of(record):
    return parse_qs(urlsplit(record["link"]).query)


def same(value):
    return pytest.approx(value, rel=1e-9, abs=1e-9)


def proven(cost):
    """A proof may stop within this gap of the optimum."""
    return pytest.approx(cost, rel=1e-6)
