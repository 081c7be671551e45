"""What is said about the rows that were placed. Every one that could be wrong is named."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

from facloc.case.placing.areas import AreaColumn, areas
from facloc.case.placing.candidates import LEAST_FIT, Asked
from facloc.case.placing.search import How, Placed
from facloc.case.reading.remarks import Doubt, Remarks, some

MOST_IN_FULL = 12  # of a kind; the others are only named
_SURE = (How.GIVEN, How.TOWN, How.CODE)
_BY_CODE = (How.CODE, How.CODE_ALONE, How.NEAR_CODE, How.WIDE_CODE)
# For each kind of doubt: what is said of one row, and of many.
_WORDS = {
    How.CLOSE_CALL: ("was taken for {taken}, but could be {others}", "could be other towns too"),
    How.COMMON_NAME: ("was taken for {taken}, but many villages have that name", "have common names too"),
    How.WIDE_CODE: ("has a postal code that covers much ground, and was put in its middle", "have wide codes too"),
    How.STRAY: ("was taken for {taken}, far from the others", "are far from the others too"),
    How.DISAGREES: (
        "disagrees with its postal code. It was put at {taken}, and not at {others}",
        "disagree with their postal codes too",
    ),
    How.CODE_ALONE: ("is not a known town, and was placed by its postal code", "were placed by their postal codes too"),
    How.NEAR_CODE: ("has a postal code that is not known, and was put near codes like it", "were put near codes too"),
    How.VILLAGE: ("is too small for the list of towns, and was taken for {taken}", "were taken for villages too"),
    How.NEXT_DOOR: (
        "is not in the region given, and was taken for {taken}",
        "were found outside their regions too",
    ),
    How.FOR_AN_AREA: ("is not a known region, and was put at the town {taken}", "were put at towns of their names too"),
    How.AREA: ("was placed roughly, in the middle of {taken}", "were placed roughly too"),
}


def report(placed: Mapping[Asked, Placed], rows: Mapping[Asked, list[str]], remarks: Remarks) -> None:
    """`rows` has the names of the rows that each was asked for."""
    remarks.notes += _sources([one for one in placed.values() if one.town and one.how is not How.GIVEN])
    doubts: dict[str, tuple[How, Doubt]] = {}
    for asked, (how, taken, others) in placed.items():
        if how not in _SURE and not (taken and is_an_area(asked, rows[asked])):
            earlier = doubts[asked.label][1].rows if asked.label in doubts else ()
            doubts[asked.label] = (
                how,
                Doubt(asked.label, taken, list(others), how is How.AREA, (*earlier, *rows[asked])),
            )
    remarks.doubts += [doubt for _, doubt in doubts.values()]
    for how, (of_one, of_many) in _WORDS.items():
        own = [doubt for kind, doubt in doubts.values() if kind is how]
        remarks.notes += [_in_full(doubt, of_one, how) for doubt in own[:MOST_IN_FULL]]
        if rest := own[MOST_IN_FULL:]:
            remarks.notes.append(f"These {len(rest):,} {of_many}: {'; '.join(doubt.name for doubt in rest)}.")
    if whole := [asked for asked, one in placed.items() if one.town and is_an_area(asked, rows[asked])]:
        remarks.notes.append(
            f"{len(whole):,} rows are states, regions or countries, and each stands at its centre of population."
        )


def is_an_area(asked: Asked, names: Sequence[str]) -> bool:
    """Whether the rows are the region or country itself, and not something in it."""
    return not (asked.text or asked.code) and all(name.partition(" (")[0] in asked.areas for name in names)


def _sources(placed: Iterable[Placed]) -> list[str]:
    countries: dict[str, Counter[str]] = {"name": Counter(), "postal code": Counter()}
    for how, town, _ in placed:
        assert town is not None
        countries["postal code" if how in _BY_CODE else "name"][town.label.rpartition(", ")[2]] += 1
    return [
        f"{counts.total():,} {'position was' if counts.total() == 1 else 'positions were'} looked up by {what} "
        f"in GeoNames, in {some(dict(counts.most_common()))}."
        for what, counts in countries.items()
        if counts
    ]


def _in_full(doubt: Doubt, words: str, how: How) -> str:
    assert doubt.taken is not None
    others = " or ".join(town.label for town in doubt.candidates) or "its region"
    hint = suggestion(doubt) if how is How.AREA else ""
    said = words.format(taken=doubt.taken.label, others=others)
    return f"“{doubt.name}” {said}.{hint} To change it, set town:{doubt.name}."


def suggestion(doubt: Doubt) -> str:
    """A sentence, or nothing."""
    return f" Did you mean {' or '.join(town.label for town in doubt.candidates)}?" if doubt.candidates else ""


def not_understood(asked: Sequence[Asked], columns: Sequence[AreaColumn]) -> list[str]:
    """A note for each column of areas with names that are not known, or that the towns do not lie in."""
    notes = []
    for at, column in enumerate(columns):
        cells = dict.fromkeys(one.areas[at] for one in asked if one.areas[at] not in ("", one.text))
        if cells and column.fit <= LEAST_FIT:
            notes.append(f"{some(cells)} are not regions that these towns are known to lie in, and were not used.")
        elif unknown := [cell for cell in cells if not areas().called(cell)]:
            notes.append(f"These are not known as regions or countries, and were not used: {some(unknown, 100)}.")
    return notes
