"""A wide table of distances, times or costs, with names along both of its sides."""

import re
from itertools import islice
from typing import Any

from facloc.case.meaning.amount_headings import Kind, amount_heading
from facloc.case.meaning.cells import is_blank
from facloc.case.meaning.headings import called, match_columns
from facloc.case.meaning.numbers import mostly_numbers
from facloc.case.meaning.times import speaks_of_time, time_unit
from facloc.case.meaning.vocabulary import UNIT_PATTERNS, WORDS
from facloc.case.names import fold
from facloc.case.reading.claims import plain_name
from facloc.case.reading.draft import Draft, filled
from facloc.case.reading.files import Grid, Sheet
from facloc.case.reading.remarks import Question, Remarks, some
from facloc.case.schema import LANES, PLACES, SITES, Table
from facloc.case.shaping.wide_layout import are_sites, names_and_numbers, shared_words

STRIDE = 1_000_000
_NO_LANE = ("x", "n/a", "na", "nan", "null", "none", "inf", "∞")
_COST = re.compile(rf"{UNIT_PATTERNS['cost']}|\b(?:{'|'.join(WORDS['rate'])})s?\b|[€$£]|\b(?:eur|usd)\b")

_DISTANCE = re.compile(rf"{UNIT_PATTERNS['kilometres']}|{UNIT_PATTERNS['miles']}|dist|entfern")
_TOTAL = re.compile("(grand )?total|suma?|soma|somme|summe|gesamt")
_CELLS = {"distances": "Distances", "minutes": "Travel times in minutes", "costs": "Costs for a unit"}


def _is_aside(name: Any, cells: list[Any]) -> bool:
    if _TOTAL.fullmatch(fold(str(name))):
        return True
    if len(cells) < 3 or any(re.search(r"\d", str(cell)) for cell in cells):
        return False
    return any(not is_blank(cell) and fold(str(cell)) not in _NO_LANE for cell in cells)


class Matrix:
    """`grid` has the names of the ends along its top, and those of the starts down its side."""

    def __init__(self, sheet: Sheet, numbers: list[int], grid: Grid, titles: str) -> None:
        self.sheet, self.numbers, self.grid, self.titles, self.is_turned = sheet, numbers, grid, titles, False
        self._ends_in_amounts = False

    @classmethod
    def of(cls, sheet: Sheet, places: set[str]) -> "Matrix | None":
        """None unless it is a block of numbers under one row of names and beside one column of them.

        That column may stand anywhere. Others that only number or describe the rows are left out.
        """
        lines = ((number, cells) for number, cells in enumerate(sheet.grid, 1) if filled(cells))
        early = list(islice(lines, 30))
        width = max((len(filled(cells)) for _, cells in early), default=0)
        top = next((n for n, (_, cells) in enumerate(early) if len(filled(cells)) >= max(width - 1, 2)), None)
        if top is None or len(early) < top + 2:
            return None
        left = min(next(at for at, cell in enumerate(cells) if str(cell).strip()) for _, cells in early[top:])
        width = max(at for at, cell in enumerate(early[top][1]) if str(cell).strip()) + 1
        order = names_and_numbers([(cells + [""] * width)[left:width] for _, cells in early[top:]], places)
        kept = [left + at for at in order]
        block = [cells[at] for _, cells in early[top + 1 :] for at in kept[1:40] if at < len(cells)]
        if not mostly_numbers([cell for cell in block if fold(str(cell)) not in _NO_LANE]):
            return None
        rows = [(n, [cells[at] if at < len(cells) else "" for at in kept]) for n, cells in (*early[top:], *lines)]
        rows = [(number, cells) for number, cells in rows if filled(cells[1:])]
        titles = " ".join(str(cell) for _, cells in early[:top] for cell in filled(cells))
        return (
            cls(sheet, [number for number, _ in rows], [cells for _, cells in rows], titles) if len(rows) > 1 else None
        )

    @property
    def sides(self) -> tuple[set[str], set[str]]:
        """The names of the starts, and of the ends."""
        return {plain_name(row[0]) for row in self.grid[1:]}, set(map(plain_name, self.grid[0][1:])) - {""}

    @property
    def has_demand(self) -> bool:
        """Whether a last row says what each end wants, as in a textbook."""
        return self._ends_in_amounts or (len(self.grid) > 2 and bool(called("demand", [str(self.grid[-1][0])])))

    @property
    def description(self) -> str:
        """All that may say what its numbers are: its sheet's name, titles and corner, and what its sites share."""
        sites = [row[0] for row in self.grid[1:]] if self.is_turned else self.grid[0][1:]
        return " ".join(
            f"{self.sheet.name} {self.titles} {self.grid[0][0]} {shared_words(sites)}".replace("_", " ").split()
        )

    @property
    def said_to_hold(self) -> str:
        """The column of lanes that its description says its cells are, or nothing."""
        words = fold(self.description)
        if _COST.search(words):
            return "unit_cost"
        if speaks_of_time(self.description):
            return "minutes"
        return "km" if _DISTANCE.search(words) else ""

    @property
    def _holds_amounts(self) -> bool:
        """Whether it is demand by product or by time, going by its description or its top row."""
        dated = [amount_heading(str(cell)).kind == Kind.DATED for cell in self.grid[0][1:]]
        return sum(dated) > len(dated) / 2 or (not self.said_to_hold and amount_heading(self.sheet.name).is_demand)

    def turn_to_its_rows(self) -> bool:
        """Whether it has a row for each place and a column for each site, though no other sheet names either.

        If so, it is turned to make its rows the ends. A column of amounts is their demand.
        """
        headings = list(map(str, self.grid[0]))
        amounts = [at for at in range(1, len(headings)) if amount_heading(headings[at]).is_known]
        sites = [at for at in range(1, len(headings)) if at not in amounts]
        if self._holds_amounts or len(amounts) > 1 or not are_sites(self.grid, sites, bool(self.said_to_hold)):
            return False
        self.grid = [[row[at] for row in self.grid] for at in (0, *sites, *amounts)]
        self.is_turned = True
        self._ends_in_amounts = bool(amounts)
        return True

    def faces(self, ends: set[str]) -> bool:
        """Whether one side is mostly these names. If so, it is turned to make that side the ends."""
        down, along = (len(side & ends) / len(side) for side in self.sides)
        columns = len(self.grid[0]) - 1
        named = (
            match_columns(SITES, list(map(str, self.grid[0]))).keys()
            | match_columns(PLACES, list(map(str, self.grid[0]))).keys()
        )
        is_list = (
            named - {"name"}
            or self._holds_amounts
            or called("quantity", list(map(str, self.grid[0])), True)
            or len(self.sides[0]) < len(self.grid) - 1
        )
        if (along <= 0.5 < down and columns > 1 and not is_list) or (down > along > 0.5 and not is_list):
            self.grid, self.is_turned = list(map(list, zip(*self.grid, strict=True))), True
            return True
        return along > 0.5

    def drafts(self, table: Table, remarks: Remarks) -> dict[str, Draft]:
        """Its lanes; the places, if it has their demand; and the sites, if it has their capacities or costs."""
        top, body = list(map(str, self.grid[0])), self.grid[1 : -1 if self.has_demand else None]
        terms = {
            name: at for name, at in match_columns(SITES, ["", *top[1:]]).items() if name not in ("name", "x", "y")
        }
        ends = [at for at in range(1, len(top)) if top[at].strip() and [at] not in terms.values()]
        asides = self._asides(ends, remarks)
        ends = [at for at in ends if top[at] not in asides]
        column, heading = self._kind(table, remarks)
        rows: dict[int, list[Any]] = {}
        for start, cells in enumerate(body, 1):
            for at in ends if str(cells[0]) not in asides else ():
                if not (is_blank(cell := self._cell(start, at, column, cells)) or fold(str(cell)) in _NO_LANE):
                    row, within = (at, start) if self.is_turned else (start, at)
                    rows[self.numbers[row] * STRIDE + within] = [cells[0], self.grid[0][at], cell]
        sheet, columns = self.sheet._replace(grid=[]), {"from": [0], "to": [1], column: [2]}
        sides = ["its first column", "its top row"][:: -1 if self.is_turned else 1]
        drafts = {
            table.name: Draft(table, sheet, [*sides, heading], columns, dict(sorted(rows.items())), stride=STRIDE)
        }
        if self.has_demand:
            if self._ends_in_amounts:
                remarks.notes.append(f"{self.sheet.label}: “{self.grid[-1][0]}” was read as the demand of each row.")
            wanted = {at: [self.grid[0][at], self.grid[-1][at]] for at in ends}
            drafts["places"] = Draft(
                PLACES, sheet, ["name", str(self.grid[-1][0])], {"name": [0], "demand": [1]}, wanted
            )
        if terms and table is LANES:
            kept = [0, *(at for (at,) in terms.values())]
            own = {number: [cells[at] for at in kept] for number, cells in zip(self.numbers[1:], body, strict=False)}
            named = {name: [n] for n, name in enumerate(("name", *terms))}
            drafts["sites"] = Draft(SITES, sheet, ["name", *(top[at] for at in kept[1:])], named, own)
        return drafts

    def _asides(self, ends: list[int], remarks: Remarks) -> list[str]:
        """The names of the rows and columns that hold totals, or words and no number."""
        lines = [[row[at] for at in (0, *ends)] for row in self.grid]
        names = [
            str(name) for name, *cells in (*lines[1:], *list(zip(*lines, strict=True))[1:]) if _is_aside(name, cells)
        ]
        if names:
            remarks.notes.append(f"{self.sheet.label}: skipped as totals or remarks: {some(names)}.")
        return names

    def _cell(self, start: int, at: int, column: str, cells: list[Any]) -> Any:
        """Between the same names on both sides, a length may be given one way only, and none to itself."""
        grid, cell = self.grid, cells[at]
        if column == "unit_cost" or not is_blank(cell):
            return cell
        if plain_name(cells[0]) == plain_name(grid[0][at]):
            return 0
        mirrored = at < len(grid) and start < len(cells) and (grid[at][0], grid[0][start]) == (grid[0][at], cells[0])
        return grid[at][start] if mirrored else cell

    def _kind(self, table: Table, remarks: Remarks) -> tuple[str, str]:
        """The column that its cells are, and the words that give their unit."""
        key = f"{table.name}.cells"
        if chosen := remarks.said(key).lower():
            if speaks_of_time(chosen):
                return "minutes", chosen if time_unit(chosen) else self.description
            return "unit_cost" if chosen.startswith("cost") else "km", self.description
        if not self.said_to_hold:
            remarks.questions[key] = Question(f"What are the numbers in {self.sheet.label}?", _CELLS)
            remarks.notes.append(
                f"{self.sheet.label} does not say what its numbers are, so they were read as distances. "
                f"If they are costs for each unit, set {key} to costs; if travel times, to minutes."
            )
        return self.said_to_hold or "km", self.description
