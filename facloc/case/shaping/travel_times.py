"""Travel times in `lanes` or `inbound`: which sheet and column hold them, and whether they can be used."""

from facloc.case.meaning import times, units
from facloc.case.meaning.cells import is_blank
from facloc.case.meaning.numbers import readings
from facloc.case.reading.claims import plain_name
from facloc.case.reading.draft import Draft
from facloc.case.reading.remarks import Remarks


def has_only_times(pairs: Draft) -> bool:
    """Whether its pairs are lanes by their times. With kilometres they are links, and with other terms routes."""
    is_timed = pairs.has("minutes") or times.speaks_of_time(pairs.sheet.name)
    return is_timed and not any(map(pairs.has, ("km", "capacity", "fixed_cost")))


def untitled_ends(pairs: Draft, places: set[str]) -> dict[str, list[int]]:
    """`from` and `to` beside a column of minutes, where no heading says: of two columns of text, `to` names places."""
    if pairs.has("from", "to") or not (pairs.has("minutes") and has_only_times(pairs)):
        return {}
    texts = sorted({*pairs.spare(numbers=False), *pairs.columns.get("from", ()), *pairs.columns.get("to", ())})
    names_places = {at: set(map(plain_name, pairs.at(at))) <= places for at in texts}
    if len(texts) != 2 or not any(names_places.values()):
        return {}
    start, end = sorted(texts, key=names_places.__getitem__)
    return {"from": [start], "to": [end]}


def settle_minutes(draft: Draft, remarks: Remarks, chosen: dict[str, str]) -> None:
    """Beside lengths or costs, a doubtful column of times is left out, so that it never stands in a case's way."""
    if "minutes" in chosen:
        return
    is_priced = draft.has("km") or draft.has("unit_cost")
    if not draft.has("minutes"):
        if "km" not in chosen and times.speaks_of_time(draft.heading("km")):  # such as "Distance (min)"
            draft.columns["minutes"] = draft.columns.pop("km")
        elif not is_priced and times.speaks_of_time(draft.sheet.name) and len(spare := draft.spare(numbers=True)) == 1:
            draft.columns["minutes"] = spare
        return
    if units.period_of(draft.heading("minutes")) and not times.time_unit(draft.heading("minutes")):
        del draft.columns["minutes"]  # days in transit are no time on the road
    elif is_priced and (doubt := _doubt(draft)):
        remarks.notes.append(f"{draft.table.name}: no travel times were read, since {doubt}.")
        del draft.columns["minutes"]


def _doubt(draft: Draft) -> str:
    if len(positions := draft.columns["minutes"]) > 1:
        rivals = " and ".join(map(draft.label, positions[:4]))
        return f"both {rivals} could be them; set {draft.table.name}.minutes to one"
    cells = draft.cells("minutes")
    others = {cell for cell in set(cells) if not _is_a_time(cell)}
    for number, cell in zip(draft.rows, cells, strict=True) if others else ():
        if cell in others:
            return f"“{str(cell)[:30]}” in row {number} of {draft.label(positions[0])} is not a time"
    return ""


def _is_a_time(cell: object) -> bool:
    if values := readings(cell):
        return min(values.values()) >= 0
    return is_blank(cell) or times.written_minutes(cell) is not None


def add_times(lanes: Draft, timed: Draft, remarks: Remarks) -> None:
    """Give lanes the minutes that a wide table has for the same pairs."""
    by_pair = dict(zip(_pairs(timed), timed.cells("minutes"), strict=True))
    lanes.make("minutes", timed.heading("minutes"), (by_pair.get(pair, "") for pair in _pairs(lanes)))
    remarks.notes.append(f"{timed.sheet.label} gives the travel times of the lanes in {lanes.sheet.label}.")


def _pairs(lanes: Draft) -> list[tuple[str, str]]:
    return list(zip(map(plain_name, lanes.cells("from")), map(plain_name, lanes.cells("to")), strict=True))
