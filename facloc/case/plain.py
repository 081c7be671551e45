"""A case as plain rows, for the database, board files and downloads."""

import math
from dataclasses import asdict
from typing import Any

from facloc.case.case import Case
from facloc.case.schema import TABLES

PlainTables = dict[str, list[list[Any]]]
"""By table: the headings, then rows of text, numbers and truth values. An empty cell is ""."""


def to_plain(case: Case) -> PlainTables:
    """Every table that has rows. `case_from_grids` gives the same case back."""
    tables: PlainTables = {}
    for name in TABLES:
        if name != "settings" and len(table := case[name]):
            rows = table.to_dict("split")["data"]
            tables[name] = [list(table.columns), *([_cell(value) for value in row] for row in rows)]
    return tables | {"settings": [["key", "value"], *map(list, asdict(case.settings).items())]}


def _cell(value: Any) -> Any:
    return "" if isinstance(value, float) and not math.isfinite(value) else value
