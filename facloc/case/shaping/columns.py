"""Settling a table's columns: the user's corrections, and stand-ins or guesses for those that no heading names."""

import re

import numpy as np

from facloc.case.meaning.cells import is_blank
from facloc.case.meaning.headings import called
from facloc.case.meaning.numbers import mostly_numbers, readings
from facloc.case.meaning.times import speaks_of_time
from facloc.case.meaning.units import ANGLES
from facloc.case.names import fold
from facloc.case.reading.draft import Draft, filled
from facloc.case.reading.layout import drop_other_rows
from facloc.case.reading.remarks import NOTHING, Remarks, some
from facloc.case.schema import COST_PREFIX, INBOUND, LANES, PLACES, SITES, SOURCES
from facloc.case.shaping.coordinates import degrees, find_position, is_turned
from facloc.case.shaping.travel_times import settle_minutes

LISTS = (PLACES, SITES, SOURCES)
WHEREABOUTS = ("town", "region", "country")
_HELPERS = (*WHEREABOUTS, "id", "line")


def settle_columns(draft: Draft, remarks: Remarks) -> None:
    """Afterwards it has every column that it can, and no row that is not data."""
    chosen = _correct(draft, remarks)
    is_list = any(draft.table is table for table in LISTS)
    if not any(draft.headings):
        remarks.notes.append(
            f"{draft.sheet.label} has no row of headings, so its columns were guessed from their values."
        )
    if is_list:
        _find_helpers(draft, chosen)
        if not any(draft.headings) or not (draft.columns or draft.made):
            _guess_position(draft, chosen)
        _find_name(draft, chosen)
    elif draft.table.columns[0].name == "from":
        _guess_ends(draft, chosen)
    if draft.table is PLACES and not draft.has("demand") and "demand" not in chosen:
        _find_demand(draft, remarks)
    drop_other_rows(draft)
    if draft.table in (LANES, INBOUND):
        settle_minutes(draft, remarks, chosen)
    if is_list:
        find_position(draft, remarks, chosen)
        _name_the_rest(draft, remarks, chosen)


def _correct(draft: Draft, remarks: Remarks) -> dict[str, str]:
    name, chosen = draft.table.name, remarks.said_of(draft.table.name)
    known = [*(column.name for column in draft.table.columns), *(WHEREABOUTS if draft.table in LISTS else ())]
    for column, value in chosen.items():
        if column in ("repeats", "cells", "sites"):  # which are not columns
            continue
        positions = [position for position, heading in enumerate(draft.headings) if fold(heading) == fold(value)]
        if numbered := re.fullmatch(r"(?:column )?(\d+)", value.lower()):
            positions = positions or [int(numbered[1]) - 1][: 0 < int(numbered[1]) <= len(draft.headings)]
        if column not in known and not (draft.table.has_cost_items and column.startswith(COST_PREFIX)):
            remarks.faults.append(f"{name}.{column}: {name} has no such column. It has {', '.join(known)}.")
        elif not positions and value.lower() != NOTHING:
            remarks.faults.append(
                f"{name}.{column} cannot be “{value}”: the headings are {some(filled(draft.headings), 20)}."
            )
        else:
            others = {other: at for other, at in draft.columns.items() if other != column}
            if column not in WHEREABOUTS:
                others = {other: at for other, at in others.items() if other in chosen or at != positions[:1]}
            draft.columns = others | ({column: positions[:1]} if positions else {})
    return chosen


def _find_helpers(draft: Draft, chosen: dict[str, str]) -> None:
    """The columns that tell where a row is, or which one. "Población" is a town or a number of people."""
    numeric = [at for at in called("population", draft.headings) if mostly_numbers(draft.at(at))]
    if "name" not in chosen and set(draft.columns.get("name", ())) & set(numeric):
        del draft.columns["name"]
    for helper in (helper for helper in _HELPERS if helper not in chosen):
        free = [at for at in called(helper, draft.headings) if helper in ("town", "id") or at not in draft.used]
        if free := [at for at in free if helper not in WHEREABOUTS or not mostly_numbers(draft.at(at))]:
            draft.columns[helper] = free[:1]


def _find_name(draft: Draft, chosen: dict[str, str]) -> None:
    """A customer's own name goes before its town's, if towns repeat."""
    if "name" in chosen:
        return
    own = [at for at in called("customer", draft.headings) if at not in draft.used]
    if own and draft.has("town") and draft.columns.get("name") == draft.columns["town"]:
        towns = draft.cells("town")
        draft.columns["name"] = own[:1] if len(set(towns)) < len(towns) else draft.columns["name"]
    if not draft.has("name"):
        texts = [at for at in draft.spare(numbers=False) if not re.search(r"\d[.,°]\d", str(filled(draft.at(at))[0]))]
        areas = [at for helper in ("region", "country") for at in draft.columns.get(helper, [])]
        if found := [*draft.columns.get("town", []), *texts, *draft.columns.get("id", []), *areas]:
            draft.columns["name"] = found[:1]
        if not any(draft.headings):
            draft.columns |= {area: [at] for area, at in zip(("region", "country"), texts[1:], strict=False)}


def _name_the_rest(draft: Draft, remarks: Remarks, chosen: dict[str, str]) -> None:
    if not draft.has("name") and "name" not in chosen:  # its column may have turned out to be the position
        _find_name(draft, chosen)
    if not draft.has("name") and (draft.has("lat", "lon") or draft.has("x", "y")):
        draft.make("name", "", (f"{draft.table.name[:-1].capitalize()} {n + 1}" for n in range(len(draft.rows))))
        remarks.notes.append(f"{draft.table.name} has no names, so its rows were numbered.")
    if draft.table is not PLACES or not draft.has("name"):
        return
    if draft.has("demand") and (
        blank := [
            str(name) for name, cell in zip(draft.cells("name"), draft.cells("demand"), strict=True) if is_blank(cell)
        ]
    ):
        remarks.notes.append(f"places: the demand is empty for {some(blank)}, and counts as zero.")
        cells = (0 if is_blank(cell) else cell for cell in draft.cells("demand"))
        if len(draft.columns["demand"]) == 1:
            draft.make("demand", draft.heading("demand"), cells, *draft.columns["demand"])


def _counts_rows(draft: Draft, position: int) -> bool:
    """Whether it runs 1, 2, 3, as an id does."""
    values = [min(readings(cell).values(), default=np.nan) for cell in draft.at(position)[:50]]
    return len(values) > 2 and bool((np.diff(values) == 1).all())


def _guess_position(draft: Draft, chosen: dict[str, str]) -> None:
    """Two columns side by side that have decimals and could be degrees."""

    def could_be(position: int) -> bool:
        values = degrees(filled(draft.at(position)))
        return len(values) > 0 and bool(np.nan_to_num(np.abs(values), nan=999).max() <= 180 and (values % 1 != 0).any())

    free = [position for position in range(len(draft.headings)) if position not in draft.used]
    first = next((at for at in free if at + 1 in free and could_be(at) and could_be(at + 1)), None)
    if first is not None and not {*ANGLES, "x", "y"} & {*chosen}:
        turned = is_turned(draft.at(first), draft.at(first + 1))
        draft.columns |= {"lat": [first + turned], "lon": [first + 1 - turned]}


def _guess_ends(draft: Draft, chosen: dict[str, str]) -> None:
    """The first two columns of text, and with no headings the number after them as the length."""
    texts = draft.spare(numbers=False)
    if not (draft.has("from") or draft.has("to") or {"from", "to"} & {*chosen}) and len(texts) >= 2:
        draft.columns |= {"from": texts[:1], "to": texts[1:2]}
    if (
        not any(draft.headings)
        and not any(map(draft.has, ("km", "unit_cost", "minutes")))
        and (numeric := draft.spare(numbers=True))
    ):
        is_timed = draft.table in (LANES, INBOUND) and speaks_of_time(draft.sheet.name)
        draft.columns["minutes" if is_timed else "km"] = numeric[:1]


def _find_demand(draft: Draft, remarks: Remarks) -> None:
    """A quantity, or else a population. Two of a kind are left for the user to choose from. An id is never one."""
    numeric = [at for at in draft.spare(numbers=True) if at not in called("id", draft.headings, loosely=True)]
    for entry in ("demand", "quantity", "population"):
        if found := [at for at in called(entry, draft.headings, loosely=True) if at in numeric]:
            draft.columns["demand"] = found
            if entry == "population" and len(found) == 1:
                remarks.notes.append(f"places has no demand, so {draft.label(found[0])} stands in for it, one for one.")
            return
    if not any(draft.headings) and (found := [at for at in numeric if not _counts_rows(draft, at)]):
        draft.columns["demand"] = found[:1]


def count_each_once(draft: Draft, remarks: Remarks) -> None:
    """For places with no demand of any kind."""
    draft.make("demand", "", [1] * len(draft.rows))
    others = [at for at in draft.spare(numbers=True) if not _counts_rows(draft, at)]
    hint = f" If {draft.label(others[0])} is the demand, set places.demand to it." if others else ""
    remarks.notes.append(f"places has no demand column, so each row counts 1.{hint}")
