"""Whether the point or the comma is the decimal mark of a column."""

import re
from typing import Any

from facloc.case.meaning import numbers
from facloc.case.meaning.headings import meaning
from facloc.case.meaning.units import ANGLES, RATES
from facloc.case.meaning.vocabulary import SETTING_WORDS
from facloc.case.reading.draft import Draft
from facloc.case.reading.remarks import Question, Remarks
from facloc.case.schema import SETTINGS

_MARKS = {"point": numbers.POINT, "comma": numbers.COMMA}


def _marks_by_column(draft: Draft) -> dict[str, set[str]]:
    if draft.table is SETTINGS:
        pairs = zip(draft.cells("key"), draft.cells("value"), strict=True)
        return {
            "value": numbers.decimal_marks(
                cell for key, cell in pairs if meaning(str(key), SETTING_WORDS) not in ("name", None)
            )
        }
    numeric = [column.name for column in draft.schema_columns if column.kind == "number" and draft.has(column.name)]
    return {name: numbers.decimal_marks(_cells(draft, name), name in ANGLES) for name in numeric}


def _cells(draft: Draft, column: str) -> list[Any]:
    """Of a column that is a sum, those of all its parts."""
    if column in draft.summed:
        return [cell for position in draft.columns[column] for cell in draft.at(position)]
    return draft.cells(column)


class DecimalMarks:
    """The marks in the `usable` drafts of one case."""

    def __init__(self, drafts: dict[str, Draft], usable: set[str], remarks: Remarks) -> None:
        self._drafts = drafts
        self._remarks = remarks
        self._marks = {name: _marks_by_column(drafts[name]) for name in usable}

    def of(self, draft: Draft, column: str) -> set[str]:
        """The user decides, else the column, else its file."""
        if chosen := self._remarks.said(f"{draft.table.name}.{column}.decimal", "decimal").lower():
            if chosen not in _MARKS:
                self._remarks.faults.append(f"The decimal mark cannot be “{chosen}”: write point or comma.")
            return {_MARKS.get(chosen, numbers.POINT)}
        if own := self._marks[draft.table.name].get(column):
            return own
        tables = (marks for name, marks in self._marks.items() if self._drafts[name].sheet.file == draft.sheet.file)
        marks = set[str]().union(*(marks for table in tables for marks in table.values()))
        is_lenient = column in RATES and self._remarks.is_own_list and not draft.is_exact
        if is_lenient and not marks and (usual := self._by_separator(draft, column)):
            return usual
        if column not in (*ANGLES, "x", "y", "value") and not draft.is_exact:
            self._doubt_thousands(draft, column, marks or ({numbers.POINT} if draft.sheet.separator == "," else set()))
        return marks

    def _by_separator(self, draft: Draft, column: str) -> set[str]:
        """Where commas part the cells, "12,500" is thousands; so is "12.500" beside 824 where semicolons do."""
        cells = {cell.strip() for cell in set(_cells(draft, column)) if isinstance(cell, str)}
        grouped = sorted(cell for cell in cells if len(set(numbers.readings(cell).values())) == 2)
        grouping = {",": numbers.COMMA, ";": numbers.POINT}.get(draft.sheet.separator)
        if not grouping or not grouped or not all(grouping in cell for cell in grouped):
            return set()
        if grouping == numbers.POINT and not any(re.fullmatch(r"\d{2,3}", cell) for cell in cells):
            return set()
        name = next(name for name, mark in _MARKS.items() if mark == grouping)
        note = (
            f"{draft.table.name}, column {column}: the {name} in “{grouped[0]}” was read as grouping thousands. "
            f"If it is decimal, set {draft.table.name}.{column}.decimal to {name}."
        )
        if note not in self._remarks.notes:
            self._remarks.notes.append(note)
        return set(_MARKS.values()) - {grouping}

    def _doubt_thousands(self, draft: Draft, column: str, marks: set[str]) -> None:
        """3.256 beside 824 may be thousands, though other columns have decimal points. Release 1 never asked."""
        cells = [cell.strip() for cell in set(_cells(draft, column)) if isinstance(cell, str)]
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


def or_point(marks: set[str], draft: Draft, cell: Any) -> set[str]:
    """In a file with commas between cells, a point is decimal if nothing else decides it."""
    return marks or ({numbers.POINT} if draft.sheet.separator == "," and "," not in str(cell) else set())
