"""Settling a table's columns: the user's corrections, and stand-ins or guesses for those that no heading names."""

import re

from facloc.case.meaning.headings import called
from facloc.case.meaning.numbers import mostly_numbers
from facloc.case.meaning.times import speaks_of_time
from facloc.case.names import fold
from facloc.case.reading.draft import Draft, filled
from facloc.case.reading.layout import drop_other_rows
from facloc.case.reading.remarks import NOTHING, Remarks, some
from facloc.case.schema import COST_PREFIX, INBOUND, LANES, PLACES, SITES, SOURCES
from facloc.case.shaping.amounts import count_blanks_as_zero, settle_demand
from facloc.case.shaping.coordinates import find_position, guess_position
from facloc.case.shaping.travel_times import settle_minutes

LISTS = (PLACES, SITES, SOURCES)
WHEREABOUTS = ("town", "region", "country")
_NOT_COLUMNS = ("repeats", "cells", "sites", "unplaced")  # other corrections of a table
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
            guess_position(draft, chosen)
        _find_name(draft, chosen)
    elif draft.table.columns[0].name == "from":
        _guess_ends(draft, chosen)
    if draft.table is PLACES:
        settle_demand(draft, remarks, chosen)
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
        if column in _NOT_COLUMNS:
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
    count_blanks_as_zero(draft, remarks)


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
