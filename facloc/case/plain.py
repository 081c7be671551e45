"""A case as plain rows, for the database, board files and downloads."""

import math
from dataclasses import asdict
from typing import Any

from facloc.case.case import Case
from facloc.case.schema import TABLES

PlainTables = dict[str, list[list[Any]]]
"""By table: the headings, then rows of text, numbers and truth values. An empty cell is ""."""


def to_plain(case: Case) -> PlainTables:
    """Every table and column that holds anything. `case_from_grids` gives the same case back."""
    tables: PlainTables = {}
    for name in TABLES:
        if name != "settings" and len(table := case[name]):
            columns = ([heading, *map(_cell, cells)] for heading, cells in table.to_dict("list").items())
            tables[name] = list(map(list, zip(*(cells for cells in columns if set(cells[1:]) != {""}), strict=True)))
    return tables | {
        "settings": [["key", "value"], *([key, _cell(value)] for key, value in asdict(case.settings).items())]
    }


def _cell(value: Any) -> Any:
    return "" if value is None or (isinstance(value, float) and not math.isfinite(value)) else value
