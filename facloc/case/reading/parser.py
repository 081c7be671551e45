"""From the cells of a draft to their values."""

import math
import re
from typing import Any

import pandas as pd

from facloc.case.case import Settings
from facloc.case.meaning import numbers, units
from facloc.case.meaning.cells import as_text, is_blank, parse_cell
from facloc.case.meaning.headings import meaning
from facloc.case.meaning.units import ANGLES, Unit
from facloc.case.meaning.vocabulary import SETTING_WORDS, VALUE_WORDS
from facloc.case.names import Names, fold
from facloc.case.reading.draft import WHEREABOUTS, Draft
from facloc.case.reading.remarks import Question, Remarks
from facloc.case.reading.settings_cells import setting_meant, value_and_unit
from facloc.case.schema import COST_PREFIX, ORDERS, PLACES, SETTING_KEYS, SETTINGS, Column, Value, cost_column
from facloc.errors import InputError

MOST_FAULTS = 200
HELPERS = (*WHEREABOUTS, "id", "key")
_MARKS = {"point": numbers.POINT, "comma": numbers.COMMA}
_SETTINGS = {column.name: column for column in SETTING_KEYS}


def _columns(draft: Draft) -> list[Column]:
    table = draft.table
    costs = [
        cost_column(name, table) for name in draft.columns if name.startswith(COST_PREFIX) and table.has_cost_items
    ]
    return [*table.columns, *costs]


def _marks_by_column(draft: Draft) -> dict[str, set[str]]:
    if draft.table is SETTINGS:
        pairs = zip(draft.cells("key"), draft.cells("value"), strict=True)
        return {
            "value": numbers.decimal_marks(
                cell for key, cell in pairs if meaning(str(key), SETTING_WORDS) not in ("name", None)
            )
        }
    numeric = [column.name for column in _columns(draft) if column.kind == "number" and draft.has(column.name)]
    return {name: numbers.decimal_marks(draft.cells(name), name in ANGLES) for name in numeric}


class Parser:
    """Reads the drafts of one case. A bad cell is left empty, and described in the faults."""

    def __init__(self, drafts: dict[str, Draft], remarks: Remarks) -> None:
        self._drafts, self._remarks = drafts, remarks
        self._usable = {name for name, draft in drafts.items() if self._is_usable(draft)}
        self._marks = {name: _marks_by_column(drafts[name]) for name in self._usable}
        self.names: dict[str, list[str]] = {}  # of the tables that have been read

    def _is_usable(self, draft: Draft) -> bool:
        name, faults = draft.table.name, list[str]()
        count, most = len(draft.rows), draft.table.most_rows
        if draft.table is PLACES and not draft.is_exact and most < count <= ORDERS.most_rows:  # they may be order lines
            count = len(set(draft.cells("name")))
        if count > most:
            faults.append(f"{name} has {count:,} rows; the limit is {most:,}.")
        halves = [axis for axis in ANGLES if not draft.has(axis)] * any(map(draft.has, ANGLES))
        missing = [column for column in draft.missing if not (column == "demand" and "orders" in self._drafts)]
        if draft.rows and missing + halves:
            found = ", ".join(filter(None, draft.headings))[:150]
            faults.append(
                f"{name} has no column {', '.join(missing + halves)}; add or rename one. Its headings are “{found}”."
            )
        for column, positions in draft.columns.items():
            if len(positions) > 1 and column != "unit_cost":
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

    def _marks_for(self, draft: Draft, column: str) -> set[str]:
        """The user decides, else the column, else its file."""
        if chosen := self._remarks.said(f"{draft.table.name}.{column}.decimal", "decimal").lower():
            if chosen not in _MARKS:
                self._remarks.faults.append(f"The decimal mark cannot be “{chosen}”: write point or comma.")
            return {_MARKS.get(chosen, numbers.POINT)}
        if own := self._marks[draft.table.name].get(column):
            return own
        tables = (marks for name, marks in self._marks.items() if self._drafts[name].sheet.file == draft.sheet.file)
        marks = set[str]().union(*(marks for table in tables for marks in table.values()))
        if column not in (*ANGLES, "x", "y", "value") and not draft.is_exact:
            self._doubt_thousands(draft, column, marks or ({numbers.POINT} if draft.sheet.separator == "," else set()))
        return marks

    def _doubt_thousands(self, draft: Draft, column: str, marks: set[str]) -> None:
        """3.256 beside 824 may be thousands, though other columns have decimal points. Release 1 never asked."""
        cells = [cell.strip() for cell in set(draft.cells(column)) if isinstance(cell, str)]
        grouped = sorted(
            cell
            for cell in cells
            if len(marks) == 1 and min(marks) in cell and len(set(numbers.readings(cell).values())) == 2
        )
        if grouped and (whole := sorted(cell for cell in cells if re.fullmatch(r"\d{2,3}", cell))):
            low, high = sorted(numbers.readings(grouped[-1]).values(), key=abs)
            own, other = sorted(_MARKS, key=lambda name: _MARKS[name] not in marks)
            asking = f"{draft.table.name}, column {column}: beside {whole[-1]}, “{grouped[-1]}”"
            asking += f" could be {high:.12g} or {low:.12g}."
            setting = f"{draft.table.name}.{column}.decimal"
            self._remarks.questions[setting] = Question(asking, {other: f"{high:.12g}", own: f"{low:.12g}"})
            if "plant_types" in self._drafts:
                self._remarks.notes.append(
                    f"{asking} It was read as {low:.12g}; for the other, set {setting} to {other}."
                )
            else:
                self._remarks.faults.append(
                    f"{asking} Set {setting} to {other} for the first, or to {own} for the second."
                )

    def settings(self, defaults: dict[str, Any]) -> Settings:
        """Corrections go before the table, and that before these defaults and the schema's."""
        values: dict[str, Any] = {name: column.default for name, column in _SETTINGS.items()} | defaults
        draft, seen = self._drafts.get("settings"), dict[str, int]()
        rows = (
            zip(draft.rows, draft.cells("key"), draft.cells("value"), strict=True)
            if draft and "settings" in self._usable
            else []
        )
        for number, written, cell in rows:
            assert draft is not None
            if (key := setting_meant(written := as_text(written), cell)) is None:
                self._remarks.notes.append(
                    f"settings, row {number}: “{written[:60]}” is not a setting and was ignored. "
                    f"The settings are {', '.join(_SETTINGS)}."
                )
            elif seen.setdefault(key, number) != number:
                self._remarks.faults.append(
                    f"settings, rows {seen[key]} and {number}: {key} is there more than once; keep one row."
                )
            else:
                marks = _or_point(self._marks_for(draft, "value"), draft, cell)
                values |= self._setting(key, written, cell, marks, f"settings, row {number}, ")
        for key in _SETTINGS:
            if corrected := self._remarks.said(key, key.replace("_", "-")):
                values |= self._setting(key, key, corrected, {numbers.POINT}, "")
        return Settings(**{key: value for key, value in values.items() if value == value})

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
        for column in _columns(draft):
            if not draft.has(column.name):
                values[column.name] = column.default
            elif column.name == "unit_cost" and len(positions := draft.columns.get("unit_cost", ())) > 1:
                parts = [
                    self._values(draft, column, draft.at(at), draft.headings[at], settings, faults) for at in positions
                ]
                values[column.name] = pd.DataFrame(parts, dtype=float).sum(min_count=1).to_numpy()
            else:
                values[column.name] = self._values(
                    draft, column, draft.cells(column.name), draft.heading(column.name), settings, faults
                )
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
        marks, factor = (
            (self._marks_for(draft, column.name), self._factor(draft, column.name, heading, settings))
            if is_number
            else (set(), 1)
        )
        names, known, values, found = self._known(column.refers_to), dict[Any, Value | InputError](), list[Any](), 0
        for number, cell in zip(draft.rows, cells, strict=True):
            if (value := known.get(seen := (type(cell), cell))) is None and found < MOST_FAULTS:
                try:
                    value = parse_cell(_counted(cell, column), column, marks or _or_point(marks, draft, cell), factor)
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
        others = table[
            [c for c in table.columns if c == "fixed_cost" or (c.startswith(COST_PREFIX) and c != total)]
        ].astype(float)
        if (
            total not in table
            or (others.count(axis=1) < 2).any()
            or not all(map(_is_close, table[total], others.sum(axis=1)))
        ):
            return table
        self._remarks.notes.append(f"{name}: the total cost column is the sum of the others, and was left out.")
        return table.drop(columns=total)


def _is_close(one: float, other: float) -> bool:
    return math.isclose(one, other, rel_tol=1e-5)


def _or_point(marks: set[str], draft: Draft, cell: Any) -> set[str]:
    """In a file with commas between cells, a point is decimal if nothing else decides it."""
    return marks or ({numbers.POINT} if draft.sheet.separator == "," and "," not in str(cell) else set())


def _counted(cell: Any, column: Column) -> Any:
    """People answer "existing" with yes or no."""
    said = meaning(str(cell), VALUE_WORDS) if column.name == "existing" else None
    return {"yes": 1, "no": 0}.get(said or "", cell)


def _texts(cells: list[Any]) -> list[str]:
    known = {cell: as_text(cell)[:200] for cell in set(cells)}
    return list(map(known.__getitem__, cells))
