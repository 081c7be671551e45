"""Rows that are shipments, with columns for where each came from and for where it went."""

import re

from facloc.case.meaning.amount_headings import spelled_out
from facloc.case.meaning.cells import as_text
from facloc.case.meaning.numbers import is_missing, mostly_numbers
from facloc.case.meaning.sides import AXES, LOCATING, SIDES, WHOLE, sided
from facloc.case.meaning.vocabulary import SIDE_WORDS
from facloc.case.reading.draft import Draft
from facloc.case.reading.remarks import Remarks, some
from facloc.case.schema import PLACES

ORIGIN, PAYER = "origin", "payer"  # the columns of a draft that hold the sides which are not used


def settle_sides(draft: Draft, remarks: Remarks) -> None:
    """Where rows have more than one side, put all but the one that the goods went to out of use."""
    sides = _sides(draft, remarks)
    kept = _destination(sides)
    held = set(sides[kept].values())
    origins: dict[int, str] = {}
    payers: dict[int, str] = {}
    for side, aside in (("from", origins), ("supplier", origins), ("payer", payers), ("customer", payers)):
        is_rival = not held.intersection(LOCATING).isdisjoint(sides[side].values())
        if side == "customer":  # whose name still names the place
            aside |= {at: part for at, part in sides[side].items() if part in LOCATING and is_rival and kept == "to"}
        elif is_rival or (kept == "to" and side == "from"):
            aside |= sides[side]
    if not (origins or payers):
        return
    draft.release({*origins, *payers})
    draft.columns |= {name: sorted(side) for name, side in ((ORIGIN, origins), (PAYER, payers)) if side}
    if draft.table is PLACES:
        _take_side(draft, sides[kept])


def _sides(draft: Draft, remarks: Remarks) -> dict[str, dict[int, str]]:
    """For each side, the part that each of its positions holds. A column that the user has chosen is on none."""
    chosen = {spelled_out(value) for value in remarks.corrections.values()}
    sides: dict[str, dict[int, str]] = {side: {} for side in (*SIDES, "")}
    for position, heading in enumerate(draft.headings):
        side, part = sided(heading)
        is_chosen = side != "to" and bool({spelled_out(heading), f"column {position + 1}"} & chosen)
        if part and not is_chosen and (part != WHOLE or _names_an_end(draft, position)):
            sides[side][position] = part
    return sides


def _names_an_end(draft: Draft, position: int) -> bool:
    """Whether a heading that is a side and no more is over places: "Start" may be a date, and "Shipping" a charge."""
    cells = [str(cell) for cell in draft.sample(position) if not is_missing(cell)]
    words = spelled_out(draft.headings[position])
    if words in SIDE_WORDS["not_alone"]:
        return False
    return bool(cells) and not any(re.match(r"\d+[-/.:]\d+[-/.:]?\d", cell) for cell in cells)


def _destination(sides: dict[str, dict[int, str]]) -> str:
    """The side that says where the goods went. A bare "To" yields to a town or a position that is on no side."""
    parts = {side: set(held.values()) for side, held in sides.items()}
    is_placed = not {"town", "lat"}.isdisjoint(parts[""] | parts["customer"])
    if parts["to"].intersection(LOCATING) or (WHOLE in parts["to"] and not is_placed):
        return "to"
    return "customer" if parts["customer"].intersection(LOCATING) else ""


def _take_side(draft: Draft, side: dict[int, str]) -> None:
    """Its coordinates are the position, and its name or else its town names the place."""
    by_part = {part: position for position, part in reversed(side.items())}
    draft.columns |= {axis: [by_part[axis]] for axis in AXES if axis in by_part}
    named = [by_part[part] for part in (WHOLE, "name", "place", "town") if part in by_part]
    named = [position for position in named if not mostly_numbers(draft.sample(position))]
    if named and not draft.has("name"):
        draft.columns["name"] = named[:1]
    if by_part.keys() == {"lat", "lon"} and not (draft.has("name") or draft.spare(numbers=False)):
        draft.make("name", "", map("{}, {}".format, draft.cells("lat"), draft.cells("lon")))
    if "town" in by_part:
        draft.columns["town"] = [by_part["town"]]


def note_sides(draft: Draft, remarks: Remarks) -> None:
    """Say where the shipments came from, and that it is not used."""
    if positions := draft.columns.get(ORIGIN):
        order = ("town", WHOLE, "name", "place", "whereabouts", "region", "id", "country", *AXES)
        telling = min(positions, key=lambda at: order.index(sided(draft.headings[at]).part))
        origins = [as_text(cell) for cell in dict.fromkeys(draft.at(telling)) if not is_missing(cell)]
        columns = some(map(draft.label, positions))
        named = columns if sided(draft.headings[telling]).part in AXES else f"{some(origins, 8)} ({columns})"
        remarks.notes.append(
            f"The rows of {draft.sheet.label} are shipments, and count where they went. Where they came from was not "
            f"used: {named}. To plan with that, list it as sources."
        )
    if positions := draft.columns.get(PAYER):
        remarks.notes.append(
            f"{draft.sheet.label}: rows stand where the goods went, and not at {some(map(draft.label, positions))}."
        )
