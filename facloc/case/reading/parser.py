"""From the cells of a draft to their values."""

import math
import re
from dataclasses import replace
from typing import Any

import pandas as pd

from facloc.case.case import Settings
from facloc.case.meaning import numbers, units
from facloc.case.meaning.amount_values import without_common_unit
from facloc.case.meaning.cells import as_text, is_blank, parse_cell
from facloc.case.meaning.headings import meaning
from facloc.case.meaning.units import ANGLES, Unit
from facloc.case.meaning.vocabulary import VALUE_WORDS
from facloc.case.names import Names, fold
from facloc.case.reading.claims import names_in
from facloc.case.reading.decimal_marks import DecimalMarks, or_point
from facloc.case.reading.draft import WHEREABOUTS, Draft
from facloc.case.reading.remarks import NOTHING, Remarks, some
from facloc.case.reading.settings_cells import (
    SINCE_RELEASE_TWO,
    is_another_horizon,
    setting_meant,
    value_and_unit,
    why_ignored,
)
from facloc.case.schema import COST_PREFIX, DEMAND, MOST_PRODUCTS, ORDERS, PLACES, SETTING_KEYS, Column, Value
from facloc.errors import InputError

MOST_FAULTS = 200
HELPERS = (*WHEREABOUTS, "id", "key")
_NO_TEXT = ("NaN", "nan", "NULL", "null", "N/A", "n/a", "#N/A", "\\N")  # but NA is Namibia, and Nan and None are towns
_SETTINGS = {column.name: column for column in SETTING_KEYS}


class Parser:
    """Reads the drafts of one case. A bad cell is left empty, and described in the faults."""

    def __init__(self, drafts: dict[str, Draft], remarks: Remarks) -> None:
        self._drafts, self._remarks = drafts, remarks
        self._usable = {name for name, draft in drafts.items() if self._is_usable(draft)}
        self._marks = DecimalMarks(drafts, self._usable, remarks)
        self.names: dict[str, list[str]] = {}  # of the tables that have been read
        self.parts: dict[tuple[str, str], list[pd.Series]] = {}  # by table and column, those that were added up

    def _is_usable(self, draft: Draft) -> bool:
        name, faults = draft.table.name, list[str]()
        count, most = len(draft.rows), draft.table.most_rows
        if draft.table is PLACES and not draft.is_exact and most < count <= ORDERS.most_rows:  # they may be order lines
            count = len(set(draft.cells("name")))
        if count > most:
            faults.append(f"{name} has {count:,} rows; the limit is {most:,}.")
        if draft.table is DEMAND and (products := len(names_in(draft, "product"))) > MOST_PRODUCTS:
            faults.append(f"demand has {products:,} products; the limit is {MOST_PRODUCTS}. Group them into families.")
        halves = [axis for axis in ANGLES if not draft.has(axis)] * any(map(draft.has, ANGLES))
        missing = [
            column
            for column in draft.missing
            if not (draft.table is PLACES and column == "demand" and self._drafts.keys() & {"orders", "demand"})
        ]
        if draft.rows and missing + halves:
            found = ", ".join(filter(None, draft.headings))[:150]
            faults.append(
                f"{name} has no column {', '.join(missing + halves)}; add or rename one. Its headings are “{found}”."
            )
        own = {column.name for column in draft.schema_columns}
        for column, positions in draft.columns.items():
            if len(positions) > 1 and column in own and not _is_sum(draft, column):
                rivals = " and ".join(map(draft.label, positions[:4]))
                faults.append(
                    f"{name}: both {rivals} could be the column {column}; remove one, or set {name}.{column} to one."
                )
        for number, cells in draft.rows.items() if draft.sheet.separator and not faults else ():
            # A separator inside a name or a number shifts every cell after it.
            if (
                len(cells) > len(draft.headings)
                and len(faults) < MOST_FAULTS
                and (spilled := "".join(map(str, cells[len(draft.headings) :])).strip())
            ):
                faults.append(
                    f"{name}, row {number}: “{spilled[:40]}” is beyond the last heading. "
                    f"Put quotes round a cell that holds “{draft.sheet.separator}”, or give the column a heading."
                )
        self._remarks.faults += [fault for fault in faults if fault not in self._remarks.faults]
        return not faults

    def settings(self, defaults: dict[str, Any]) -> Settings:
        """Corrections go before the table, and that before these defaults and the schema's."""
        values: dict[str, Any] = {name: column.default for name, column in _SETTINGS.items()} | defaults
        draft, seen = self._drafts.get("settings"), dict[str, int]()
        rows = (
            zip(draft.rows, draft.cells("key"), draft.cells("value"), strict=True)
            if draft and "settings" in self._usable
            else []
        )
        left_out = {key for key in SINCE_RELEASE_TWO if fold(self._corrected(key)) == NOTHING}
        for number, written, cell in rows:
            assert draft is not None
            if (key := setting_meant(written := as_text(written), cell)) in left_out:
                continue
            if key is None or (is_another_horizon(key, cell) and not draft.is_exact):
                self._remarks.notes.append(f"settings, row {number}: {why_ignored(written, cell)}")
            elif seen.setdefault(key, number) != number:
                self._remarks.faults.append(
                    f"settings, rows {seen[key]} and {number}: {key} is there more than once; keep one row."
                )
            else:
                marks = or_point(self._marks.of(draft, "value"), draft, cell)
                values |= self._setting(key, written, cell, marks, f"settings, row {number}, ")
        for key in _SETTINGS:
            if key not in left_out and (corrected := self._corrected(key)):
                values |= self._setting(key, key, corrected, {numbers.POINT}, "")
        return Settings(**{key: value for key, value in values.items() if value == value})

    def _corrected(self, key: str) -> str:
        return self._remarks.said(key, key.replace("_", "-"))

    def _setting(self, key: str, written: str, cell: Any, marks: set[str], where: str) -> dict[str, Value]:
        cell, unit = value_and_unit(key, written, cell)
        if unit.factor != 1 and key != "capture":
            self._remarks.notes.append(f"{where}{key} {unit.conversion}")
        try:
            return {key: parse_cell(cell, _SETTINGS[key], marks, unit.factor)}
        except InputError as error:
            self._remarks.faults.append(f"{where}{key}: {error}")
            return {}

    def table(self, name: str, settings: Settings) -> pd.DataFrame | None:
        """By row number, with any columns that only help to read it. None if it is absent or cannot be read."""
        if name not in self._usable or self._is_swapped(draft := self._drafts[name]):
            return None
        faults: list[tuple[int, str]] = []
        values: dict[str, Any] = {}
        for column in draft.schema_columns:
            if not draft.has(column.name):
                values[column.name] = column.default
            elif _is_sum(draft, column.name):
                values[column.name] = self._sum(draft, column, settings, faults)
            else:
                lenient = self._lenient(draft, column)
                cells = draft.cells(column.name)
                heading = draft.heading(column.name)
                values[column.name] = self._values(draft, lenient, cells, heading, settings, faults)
        values |= {
            helper: _texts(draft.cells(helper)) for helper in HELPERS if draft.has(helper) and not draft.is_exact
        }
        if draft.table is PLACES:  # where it is not said, that waits for the demand
            given = values["candidate"] if draft.has("candidate") else [None] * len(draft.rows)
            values["candidate"] = [
                None if is_blank(cell) else said for cell, said in zip(draft.cells("candidate"), given, strict=True)
            ]
        self._remarks.faults += [fault for _, fault in sorted(faults, key=lambda fault: fault[0])[:MOST_FAULTS]]
        table = pd.DataFrame(values, index=list(draft.rows))
        return self._without_total_cost(name, table) if draft.table.has_cost_items and not faults else table

    def _sum(self, draft: Draft, column: Column, settings: Settings, faults: list[tuple[int, str]]) -> Any:
        """The values of a column that stands at several positions. An empty part counts nothing."""
        part = self._lenient(draft, column if column.default is not None else replace(column, default=0.0))
        parts = [
            self._values(draft, part, draft.at(position), draft.headings[position], settings, faults)
            for position in draft.columns[column.name]
        ]
        self.parts[draft.table.name, column.name] = [pd.Series(values, list(draft.rows), float) for values in parts]
        return pd.DataFrame(dict(enumerate(parts)), dtype=float).sum(axis=1, min_count=1).to_numpy()

    def _lenient(self, draft: Draft, column: Column) -> Column:
        """Among order lines, a demand below zero is a return."""
        if not (self._remarks.is_own_list and draft.table is PLACES and column.name == "demand"):
            return column
        names = draft.cells("name")
        return replace(column, least=-column.most) if len(set(names)) < len(names) else column

    def _without_missing(self, draft: Draft, column: Column, cells: list[Any]) -> list[Any]:
        """In people's own lists, NaN or N/A among numbers is an empty cell."""
        missing = {cell for cell in set(cells) if numbers.is_missing(cell) and not is_blank(cell)}
        if not missing:
            return cells
        rows = (number // draft.stride for number, cell in zip(draft.rows, cells, strict=True) if cell in missing)
        self._remarks.notes.append(
            f"{draft.table.name}, column {column.name}: “{min(map(str, missing))}” was read as an empty cell, "
            f"in row {some(rows)}."
        )
        return ["" if cell in missing else cell for cell in cells]

    def _values(
        self,
        draft: Draft,
        column: Column,
        cells: list[Any],
        heading: str,
        settings: Settings,
        faults: list[tuple[int, str]],
    ) -> list[Any]:
        is_number = column.kind in ("number", "count")
        if column.kind != "text" and self._remarks.is_own_list and not draft.is_exact:
            cells = self._without_missing(draft, column, cells)
            if column.name in ("demand", "quantity"):
                cells = without_common_unit(cells)
        marks, factor = (
            (self._marks.of(draft, column.name), self._factor(draft, column.name, heading, settings))
            if is_number
            else (set(), 1)
        )
        names, known, values, found = self._known(column.refers_to), dict[Any, Value | InputError](), list[Any](), 0
        for number, cell in zip(draft.rows, cells, strict=True):
            if (value := known.get(seen := (type(cell), cell))) is None and found < MOST_FAULTS:
                try:
                    value = parse_cell(_counted(cell, column), column, marks or or_point(marks, draft, cell), factor)
                    value = names.find(str(value)) if names else value
                except InputError as error:
                    value = error
                known[seen] = value
            if isinstance(value, InputError):
                faults.append(
                    (number, f"{draft.table.name}, row {number // draft.stride}, column {column.name}: {value}")
                )
                value, found = None, found + 1
            values.append(value)
        return values

    def _known(self, tables: tuple[str, ...]) -> Names | None:
        """Of two names that are alike, the earlier table's counts."""
        kinds = dict.fromkeys("places" if name == "sites" and name not in self._drafts else name for name in tables)
        given = [name for name in kinds if name in self._drafts]
        if not given or not all(self.names.get(name) for name in given):  # what is wrong has been reported
            return None
        names = {fold(name): name for table in given[::-1] for name in self.names[table][::-1]}
        return Names(names.values(), " or ".join(name.removesuffix("s") for name in given))

    def _factor(self, draft: Draft, column: str, heading: str, settings: Settings) -> float:
        name, chosen = draft.table.name, self._remarks.said(f"{draft.table.name}.{column}.unit")
        try:
            unit = Unit() if draft.is_exact else units.unit_of(heading, column, settings, chosen)
        except InputError as error:
            self._remarks.faults.append(f"{name}: “{chosen or heading}” cannot be the column {column}: {error}")
            return 1
        words = fold(heading)
        is_reversed = re.search(r"\b(w|o|west|oeste|s|south|sur)\b", words) and not re.search(
            r"\b(n|e|north|east|norte|este)\b", words
        )
        if (
            column in ANGLES
            and is_reversed
            and not any(re.search("[-−–a-zA-Z]", str(cell)) for cell in draft.cells(column))
        ):
            unit = Unit(-unit.factor, f"{unit.words} west or south")
        draft.units[column] = unit.words
        if unit.factor != 1:
            self._remarks.notes.append(f"{name}: “{heading}” {unit.conversion}")
        return unit.factor

    def _is_swapped(self, draft: Draft) -> bool:
        """Reported once for the whole table, rather than as a latitude out of range on each row."""

        def sizes(axis: str) -> list[float]:
            return [min(map(abs, numbers.readings(cell).values()), default=0) for cell in draft.cells(axis)[:1000]]

        beyond = [row for row, size in enumerate(sizes("lat")) if 90 < size <= 180] if draft.has(*ANGLES) else []
        if swapped := len(beyond) > min(len(draft.rows), 1000) / 4 and max(sizes("lon")) <= 90:
            self._remarks.faults.append(
                f"{draft.table.name}, row {list(draft.rows)[beyond[0]]}, column lat: “{draft.cells('lat')[beyond[0]]}” "
                "cannot be a latitude. Latitude and longitude look swapped; exchange the two headings."
            )
        return swapped

    def _without_total_cost(self, name: str, table: pd.DataFrame) -> pd.DataFrame:
        """A column that totals the other cost items would count them twice."""
        total = f"{COST_PREFIX}total"
        if total not in table:
            return table
        items = [c for c in table.columns if c == "fixed_cost" or (c.startswith(COST_PREFIX) and c != total)]
        others = table[items].astype(float)
        if (others.count(axis=1) < 2).any() or not all(map(_is_close, table[total], others.sum(axis=1))):
            return table
        self._remarks.notes.append(f"{name}: the total cost column is the sum of the others, and was left out.")
        return table.drop(columns=total)


def _is_sum(draft: Draft, column: str) -> bool:
    """Every cost for each unit is a part of the unit cost."""
    return column in draft.summed or (column == "unit_cost" and len(draft.columns.get(column, ())) > 1)


def _is_close(one: float, other: float) -> bool:
    return math.isclose(one, other, rel_tol=1e-5)


def _counted(cell: Any, column: Column) -> Any:
    """People answer "existing" with yes or no."""
    said = meaning(str(cell), VALUE_WORDS) if column.name == "existing" else None
    return {"yes": 1, "no": 0}.get(said or "", cell)


def _texts(cells: list[Any]) -> list[str]:
    known = {cell: "" if cell in _NO_TEXT else as_text(cell)[:200] for cell in set(cells)}
    return list(map(known.__getitem__, cells))
