"""Finding a list's positions: each way to read them is judged by its headings and values, and the best is taken."""

from facloc.case.meaning.headings import called, is_heading
from facloc.case.meaning.units import ANGLES
from facloc.case.positions.axes import (
    Grounds,
    Pair,
    headed_pairs,
    named_pair,
    pairs_in_one_cell,
    sample_of,
    unheaded_pairs,
    values_of,
)
from facloc.case.positions.evidence import NamedTowns, naming_columns
from facloc.case.positions.grid_units import settle_grid_unit
from facloc.case.positions.readings import DEGREES, PositionReading, fit_of, prior_of, readings_of
from facloc.case.positions.slips import mend_slips
from facloc.case.positions.written_forms import join_parts
from facloc.case.reading.draft import Draft, filled
from facloc.case.reading.remarks import NOTHING, Remarks
from facloc.case.shaping.ragged_rows import mend_ragged_rows

AXES = (*ANGLES, "x", "y")
MUCH_BETTER = 0.6  # in the fit of the points; a reading that lost though it is so much better is mentioned
MOSTLY_TOWNS = 0.8


def find_position(draft: Draft, remarks: Remarks, chosen: dict[str, str]) -> None:
    """Give it `lat` and `lon` or `x` and `y`, if it has a position in any form. What is `chosen` stays."""
    if remarks.is_own_list:
        mend_ragged_rows(draft, remarks)
    for axis in (axis for axis in ANGLES if axis not in chosen):
        join_parts(draft, axis)
    towns = [NamedTowns(sample_of(draft.at(at)), is_headed) for at, is_headed in naming_columns(draft).items()]
    pairs = _pairs(draft, remarks, chosen, towns)
    readings = [reading for pair in pairs for reading in _readings(draft, remarks, chosen, pair)]
    if best := _best(draft, remarks, readings, towns):
        _take(draft, remarks, best)
        remarks.notes += _notes(draft, best, pairs)
    elif remarks.is_own_list and _has_false_axes(draft, chosen):
        for axis in (axis for axis in ANGLES if axis not in chosen):
            draft.columns.pop(axis, None)
    if best and best.scale and remarks.is_own_list and not _has_chosen_unit(draft, remarks):
        mend_slips(draft, remarks, may_move=chosen.keys().isdisjoint(ANGLES))


def _has_false_axes(draft: Draft, chosen: dict[str, str]) -> bool:
    """Whether headings only look like those of a position that was not found: "Long haul", or a length and a width."""
    if draft.has(*ANGLES):
        return bool(_with(named_pair(draft, *ANGLES), Grounds.DOUBTFUL))
    is_refused = any(chosen.get(axis, "").lower() == NOTHING for axis in ANGLES)
    return is_refused or not any(is_heading(draft.heading(axis)) for axis in ANGLES)


def _has_chosen_unit(draft: Draft, remarks: Remarks) -> bool:
    return any(f"{draft.table.name}.{axis}.unit" in remarks.corrections for axis in ANGLES)


def _pairs(draft: Draft, remarks: Remarks, chosen: dict[str, str], towns: list[NamedTowns]) -> list[Pair]:
    """The pairs of columns to judge: those that the user chose, and else those with the best kind of grounds."""
    refused = {axis for axis in AXES if chosen.get(axis, "").lower() == NOTHING}
    in_degrees = [pair for pair in named_pair(draft, *ANGLES) if filled(pair.north.cells)]
    on_plane = named_pair(draft, "y", "x")
    if refused & {*ANGLES} or (on_plane and {"x", "y"} & chosen.keys()):
        return on_plane
    if in_degrees and ({*ANGLES} & chosen.keys() or not remarks.is_own_list):
        return in_degrees
    free = _free_columns(draft)
    known = [pair.positions for pair in (*in_degrees, *on_plane)]
    pairs = [*in_degrees, *(pair for pair in headed_pairs(draft, free) if pair.positions not in known)]
    if not _with(pairs, Grounds.DEGREES):
        pairs += pairs_in_one_cell(draft, free)
    # A plane has no map and no roads, so towns that can be looked up go before one that is only hinted at.
    if _with(pairs, Grounds.DEGREES) or (_with(pairs, Grounds.PLANE) and (refused or _are_known(towns))):
        pairs = [pair for pair in pairs if pair.grounds is not Grounds.PLANE]
    if not _with(pairs, Grounds.DEGREES):
        pairs = [*on_plane, *pairs]
    has_only_codes = called("postal_code", draft.headings) and not any(column.is_headed for column in towns)
    if not (pairs or has_only_codes) and (remarks.is_own_list or not _has_known_headings(draft)):
        pairs = unheaded_pairs(draft, free)
    wanted = {at for axis in ANGLES if axis in chosen for at in draft.columns.get(axis, ())}
    return [pair for pair in pairs if wanted <= pair.positions]


def _free_columns(draft: Draft) -> list[int]:
    """The positions that nothing else has a claim to. A column headed "Location" may have been taken for the name."""
    others = (positions for column, positions in draft.columns.items() if column not in (*AXES, "name"))
    taken = {at for positions in (*others, *(made.positions for made in draft.made.values())) for at in positions}
    return [at for at in range(len(draft.headings)) if at not in taken]


def _with(pairs: list[Pair], grounds: Grounds) -> list[Pair]:
    return [pair for pair in pairs if pair.grounds is grounds]


def _are_known(towns: list[NamedTowns]) -> bool:
    return any(column.is_headed and column.share_known > MOSTLY_TOWNS for column in towns)


def _has_known_headings(draft: Draft) -> bool:
    return any(draft.headings) and bool(draft.columns or draft.made)


def _readings(draft: Draft, remarks: Remarks, chosen: dict[str, str], pair: Pair) -> list[PositionReading]:
    """The readings of a pair that leave each axis, and its unit, as the user chose it."""
    prior = prior_of(pair, _has_known_headings(draft))
    readings = list(readings_of(pair, prior, remarks.is_own_list))
    if pair.grounds is Grounds.PLANE and {*AXES} & chosen.keys():
        return [PositionReading(pair, prior, None)]
    if _has_chosen_unit(draft, remarks):
        return readings[:1]
    for index, axis in enumerate(ANGLES):
        if axis in chosen:
            given = tuple(draft.columns.get(axis, ()))
            readings = [one for one in readings if one.axes[index].positions == given and one.signs == (1, 1)]
    return readings


def _best(
    draft: Draft, remarks: Remarks, readings: list[PositionReading], towns: list[NamedTowns]
) -> PositionReading | None:
    """None if no reading has any merit. One that its headings vouch for and that has no rival is not looked into."""
    if len(readings) == 1 and readings[0].pair.grounds in (Grounds.DEGREES, Grounds.PLANE):
        return readings[0]
    fits = [fit_of(reading, towns) for reading in readings]
    merits = [reading.prior + fit for reading, fit in zip(readings, fits, strict=True)]
    if max(merits, default=0) <= 0:
        return next((reading for reading in readings if reading.pair.grounds is Grounds.DEGREES), None)
    winner = merits.index(max(merits))
    best = readings[winner]
    rival = readings[fits.index(max(fits))]
    is_other_way = rival.pair is best.pair and rival.scale is best.scale and rival.prior < best.prior
    if is_other_way and max(fits) > fits[winner] + MUCH_BETTER:
        change = "swapped" if rival.is_turned else "given minus signs"
        remarks.notes.append(
            f"{draft.table.name}: the positions would lie nearer to towns if {_labels(draft, best.pair)} were "
            f"{change}. They were kept as they are; check the map."
        )
    return best


def _take(draft: Draft, remarks: Remarks, reading: PositionReading) -> None:
    positions = reading.pair.positions
    for column in [column for column, found in draft.columns.items() if column in AXES or {*found} <= positions]:
        del draft.columns[column]
    if reading.scale is None:
        settle_grid_unit(draft, remarks, reading.pair)
        return
    for name, axis, factor in zip(ANGLES, reading.axes, reading.factors, strict=True):
        if factor != 1:
            values = (values_of(axis.cells) * factor).tolist()
            cells = (cell if value != value else value for cell, value in zip(axis.cells, values, strict=True))
            draft.make(name, axis.heading, cells, *axis.positions)
        elif len(axis.positions) == 1 and len(positions) == 2 and name not in draft.made:
            draft.columns[name] = [*axis.positions]
        else:
            draft.make(name, axis.heading, axis.cells, *axis.positions)


def _labels(draft: Draft, pair: Pair) -> str:
    return " and ".join(map(draft.label, sorted(pair.positions)))


def _notes(draft: Draft, reading: PositionReading, pairs: list[Pair]) -> list[str]:
    """What was supposed that the headings do not say, and which other positions there are."""
    table, pair = draft.table.name, reading.pair
    lat, lon = (draft.label(axis.positions[0]) for axis in reading.axes)
    notes = []
    if reading.is_turned and len(pair.positions) == 1:
        notes.append(f"{lat} was read with the longitude first.")
    elif reading.scale and pair.grounds is Grounds.PLANE:
        notes.append(
            f"{lon} and {lat} were read as longitude and latitude. "
            f"If they are kilometres on a plane, set {table}.x to “{pair.east.heading}”."
        )
    elif pair.grounds is Grounds.NUMBERS:
        notes.append(
            f"{lat} and {lon} were read as latitude and longitude, since that puts the rows among towns. "
            f"If they are not, set {table}.lat to none."
        )
    elif reading.is_turned:
        notes.append(
            f"latitude and longitude look swapped, so {lat} was read as the latitude and {lon} as the longitude. "
            f"To keep them as they are, set {table}.lat to {lon}."
        )
    if reading.scale and reading.scale is not DEGREES:
        notes.append(f"{_labels(draft, pair)} were read as {reading.scale.words}, which puts the rows among towns.")
    for label, sign, side in zip((lat, lon), reading.signs, ("south", "west"), strict=True):
        if sign < 0:
            notes.append(
                f"{label} has no minus signs, and was read as degrees {side}, which puts the rows among towns. "
                f"To keep it as it is, set {table}.lat to {lat}."
            )
    rivals = (other for other in pairs if other.grounds is Grounds.DEGREES and not other.positions & pair.positions)
    if rival := next(rivals, None):
        notes.append(
            f"the positions are from {_labels(draft, pair)}, and not from {_labels(draft, rival)}. "
            f"To change that, set {table}.lat."
        )
    return [f"{table}: {note}" for note in notes]
