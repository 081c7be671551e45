"""From a draft to the checked rows of one table."""

import math
import re
from dataclasses import dataclass, field
from typing import Any

from facloc.case import numbers
from facloc.case.case import Settings
from facloc.case.cells import ANGLES, as_text, parse_cell
from facloc.case.headings import meaning, unit_factor
from facloc.case.layout import Draft
from facloc.case.names import Names, fold
from facloc.case.schema import COST_PREFIX, PLACES, SETTING_KEYS, SETTINGS, Column, Value, cost_column
from facloc.case.vocabulary import SETTING_WORDS
from facloc.errors import InputError

Rows = dict[int, dict[str, Value]]
"""Values by row number, as a spreadsheet counts rows, and column name."""
MOST_FAULTS = 200


def _columns(draft: Draft) -> list[Column]:
    table = draft.table
    costs = [
        cost_column(name, table) for name in draft.columns if name.startswith(COST_PREFIX) and table.has_cost_items
    ]
    return [*table.columns, *costs]


def _marks_by_column(draft: Draft) -> dict[str, set[str]]:
    rows = list(draft.rows.values())
    if draft.table is SETTINGS:
        rows = [cells for cells in rows if meaning(str(draft.cell(cells, "key")), SETTING_WORDS) not in ("name", None)]
    numeric = [column.name for column in _columns(draft) if column.kind == "number" or column.name == "value"]
    return {
        name: numbers.decimal_marks((draft.cell(cells, name) for cells in rows), name in ANGLES) for name in numeric
    }


@dataclass
class Parser:
    """Reads the drafts of one case. A bad cell is left out of its row and described in `faults`."""

    drafts: dict[str, Draft]
    faults: list[str]
    notes: list[str]
    names: dict[str, list[str]] = field(default_factory=dict)  # of the tables that have been read

    def __post_init__(self) -> None:
        self._marks = {
            name: _marks_by_column(draft)
            for name, draft in self.drafts.items()
            if len(draft.rows) <= draft.table.most_rows
        }

    def _marks_for(self, draft: Draft, column: str, cell: Any) -> set[str]:
        """The column decides, else its file. In a file with commas between cells, a point is decimal."""
        if own := self._marks[draft.table.name].get(column):
            return own
        tables = (marks for name, marks in self._marks.items() if self.drafts[name].sheet.file == draft.sheet.file)
        in_file = set[str]().union(*(marks for table in tables for marks in table.values()))
        return in_file or ({numbers.POINT} if draft.sheet.separator == "," and "," not in str(cell) else set())

    def settings(self) -> Settings:
        """With defaults for those left out."""
        columns = {column.name: column for column in SETTING_KEYS}
        values: dict[str, Any] = {name: column.default for name, column in columns.items()}
        draft, seen = self.drafts.get("settings"), dict[str, int]()
        for number, cells in draft.rows.items() if draft and self._is_usable(draft) else ():
            assert draft is not None
            written, cell = as_text(draft.cell(cells, "key")), draft.cell(cells, "value")
            key = meaning(written, SETTING_WORDS)
            if key is None or (
                key == "period" and re.search(r"\d\d", as_text(cell))
            ):  # such as 2024, which the data are of
                self.notes.append(
                    f"settings, row {number}: “{written[:60]}” is not a setting and was ignored. "
                    f"The settings are {', '.join(columns)}."
                )
            elif seen.setdefault(key, number) != number:
                self.faults.append(
                    f"settings, rows {seen[key]} and {number}: {key} is there more than once; keep one row."
                )
            elif self._fits_headings(draft, number):
                try:
                    values[key] = parse_cell(
                        cell, columns[key], self._marks_for(draft, "value", cell), unit_factor(written, key)[0]
                    )
                except InputError as error:
                    self.faults.append(f"settings, row {number}, {key}: {error}")
        return Settings(**{key: value for key, value in values.items() if value == value})

    def rows(self, draft: Draft, settings: Settings) -> Rows:
        """Any table but the settings."""
        if not self._is_usable(draft):
            return {}
        rows: Rows = {number: {} for number in draft.rows if self._fits_headings(draft, number)}
        swapped = {*ANGLES} <= {*draft.columns} and self._swapped(draft)
        columns = [column for column in _columns(draft) if not (swapped and column.name in ANGLES)]
        factors = {column.name: self._factor(draft, column.name, settings) for column in columns}
        known = {column.name: self._known(column.refers_to) for column in columns}
        absent = {c.name: c.default for c in columns if c.name not in draft.columns and c.default is not None}
        columns = [column for column in columns if column.name not in absent]
        for number, row in rows.items():
            if len(self.faults) >= MOST_FAULTS:
                break
            row |= absent
            for column in columns:
                cell = draft.cell(draft.rows[number], column.name)
                try:
                    marks = self._marks_for(draft, column.name, cell) if column.kind != "text" and cell != "" else set()
                    value, names = parse_cell(cell, column, marks, factors[column.name]), known[column.name]
                    row[column.name] = names.find(str(value)) if names else value
                except InputError as error:
                    self.faults.append(f"{draft.table.name}, row {number}, column {column.name}: {error}")
            if draft.table is PLACES and as_text(draft.cell(draft.rows[number], "candidate")) in ("", "-", "–", "—"):
                row["candidate"] = bool(row.get("demand"))
        self._report_repeats(draft, rows)
        return self._without_total_cost(draft.table.name, rows) if draft.table.has_cost_items else rows

    def _known(self, tables: tuple[str, ...]) -> Names | None:
        """Of two names that are alike, the earlier table's counts."""
        kinds = dict.fromkeys("places" if name == "sites" and name not in self.drafts else name for name in tables)
        given = [name for name in kinds if name in self.drafts]
        if not given or not all(self.names.get(name) for name in given):  # what is wrong has been reported
            return None
        names = {fold(name): name for table in given[::-1] for name in self.names[table][::-1]}
        return Names(names.values(), " or ".join(name.removesuffix("s") for name in given))

    def _is_usable(self, draft: Draft) -> bool:
        name, before = draft.table.name, len(self.faults)
        if len(draft.rows) > draft.table.most_rows:
            self.faults.append(f"{name} has {len(draft.rows):,} rows; the limit is {draft.table.most_rows:,}.")
        halves = [axis for axis in ANGLES if axis not in draft.columns] * bool({*ANGLES} & {*draft.columns})
        if draft.rows and (missing := draft.missing + halves):
            found = ", ".join(filter(None, draft.headings))[:150]
            self.faults.append(
                f"{name} has no column {', '.join(missing)}; add or rename one. Its headings are “{found}”."
            )
        for column, positions in draft.columns.items():
            if len(positions) > 1:
                rivals = " and ".join(f"“{draft.headings[position]}”" for position in positions[:4])
                self.faults.append(f"{name}: both {rivals} could be the column {column}; remove or rename one.")
        return len(self.faults) == before

    def _fits_headings(self, draft: Draft, number: int) -> bool:
        """A separator inside a name or a number shifts every cell after it."""
        spilled = [cell for cell in draft.rows[number][len(draft.headings) :] if str(cell).strip()]
        if spilled and draft.sheet.separator:
            self.faults.append(
                f"{draft.table.name}, row {number}: “{str(spilled[0])[:40]}” is beyond the last heading. "
                f"Put quotes round a cell that holds “{draft.sheet.separator}”, or give the column a heading."
            )
        return not (spilled and draft.sheet.separator)

    def _factor(self, draft: Draft, column: str, settings: Settings) -> float:
        heading = draft.headings[draft.columns[column][0]] if column in draft.columns else ""
        factor, unit = unit_factor(heading, column, settings)
        if (
            column in ANGLES
            and re.search(r"\b(w|o|west|oeste|s|south|sur)\b", fold(heading))
            and not re.search(r"\b(n|e|north|east|norte|este)\b", fold(heading))
        ):
            signed = any(re.search("[-−–a-zA-Z]", str(draft.cell(cells, column))) for cells in draft.rows.values())
            factor, unit = (1, "") if signed else (-1, "degrees west or south")
        if factor != 1:
            self.notes.append(
                f"{draft.table.name}: “{heading}” is in {unit}, so it was multiplied by {factor:.6g}.".replace(
                    " in a ", " for a "
                )
            )
        return factor

    def _swapped(self, draft: Draft) -> bool:
        """Reported once for the whole table, rather than as a latitude out of range on each row."""

        def sizes(axis: str) -> list[float]:
            cells = (draft.cell(row, axis) for row in draft.rows.values())
            return [min(map(abs, numbers.readings(cell).values()), default=0) for cell in cells]

        beyond = [number for number, size in zip(draft.rows, sizes("lat"), strict=True) if 90 < size <= 180]
        if swapped := len(beyond) > len(draft.rows) / 4 and max(sizes("lon")) <= 90:
            value = draft.cell(draft.rows[beyond[0]], "lat")
            self.faults.append(
                f"{draft.table.name}, row {beyond[0]}, column lat: “{value}” cannot be a latitude. "
                "Latitude and longitude look swapped; exchange the two headings."
            )
        return swapped

    def _report_repeats(self, draft: Draft, rows: Rows) -> None:
        seen: dict[tuple[str, ...], list[int]] = {}
        key = draft.table.key
        for number, row in rows.items():
            if key and all(name in row for name in key):
                seen.setdefault(tuple(fold(str(row[name])) for name in key), []).append(number)
        for first, *others in seen.values():
            if others:
                named = " to ".join(str(rows[first][name]) for name in key)
                where = f"{draft.table.name}, rows {' and '.join(map(str, [first, *others[:9]]))}, column {key[0]}"
                self.faults.append(
                    f"{where}: “{named}” is there more than once; keep one row, or give each its own name."
                )

    def _without_total_cost(self, table: str, rows: Rows) -> Rows:
        """A column that totals the other cost items would count them twice."""
        total = f"{COST_PREFIX}total"

        def is_sum(row: dict[str, Value]) -> bool:
            others = [float(value) for name, value in row.items() if name.startswith(COST_PREFIX) and name != total]
            others += [fixed] if (fixed := float(row.get("fixed_cost", math.nan))) >= 0 else []
            return total in row and len(others) > 1 and math.isclose(float(row[total]), sum(others), rel_tol=1e-5)

        if not (rows and all(map(is_sum, rows.values()))):
            return rows
        self.notes.append(f"{table}: the total cost column is the sum of the others, and was left out.")
        return {number: {name: value for name, value in row.items() if name != total} for number, row in rows.items()}
