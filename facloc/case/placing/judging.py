"""Which columns of a list tell where its rows are, judged by their values as much as by their headings.

A column of towns is one whose names are towns that lie together. A column of regions or countries is one that those
towns lie in, and a column of postal codes one whose codes are where they are.
"""

import re
from collections import Counter
from dataclasses import replace
from functools import cached_property

from facloc.case.globe import distance_km
from facloc.case.meaning.cells import as_text
from facloc.case.meaning.gazetteer import gazetteer
from facloc.case.meaning.headings import called
from facloc.case.meaning.numbers import mostly_numbers
from facloc.case.meaning.vocabulary import WORDS
from facloc.case.placing.areas import AreaColumn, areas
from facloc.case.placing.candidates import LEAST_FIT, Way, holding, ways_of
from facloc.case.placing.postal_codes import cleaned, likeliest_systems, system_of
from facloc.case.placing.spelling import postal_code_in
from facloc.case.reading.draft import WHEREABOUTS, Draft
from facloc.case.reading.remarks import Remarks

SAMPLE, MOST_COLUMNS = 120, 60
HEADING, FIRST_HEADING, NAME = 0.5, 0.1, 0.1  # what each adds to the share of a column's values that fit
FEWEST_TOWNS, FEWEST_AREAS, NEARLY_ALL = 0.4, 0.7, 0.9  # shares of its values, for a column that no heading tells of
VARIED = 8  # different values; fewer that come again and again are categories, even if they are towns' names too
WELL_KNOWN = 50_000  # people; such a town counts in whichever country it is
SHORTEST_CODE = 4  # characters, where no heading tells of codes; shorter numbers are amounts
NEAR_KM = 40  # between a code and its town
_LIKE_A_CODE = re.compile(r"(?=.*\d)[A-Z\d]{3,9}")


def judge_whereabouts(draft: Draft, remarks: Remarks, chosen: dict[str, str]) -> None:
    """Replace what its headings alone suggested by the best reading. What is `chosen` stays."""
    by_headings = {field: draft.columns[field][0] for field in WHEREABOUTS if field in draft.columns}
    fixed = {field: at for field, at in by_headings.items() if field in chosen}
    found = _Judge(draft, by_headings, fixed, chosen).reading()
    for field in ("region", "country"):
        if (at := by_headings.get(field)) is None or at in found.values():
            continue
        if field in found:
            remarks.notes.append(
                f"{draft.table.name}: the towns lie in the areas of {draft.label(found[field])}, "
                f"so {draft.label(at)} was not used for their {field}."
            )
        elif found:
            found[field] = at  # the search says that it is not understood
    if not found:
        return
    town = found.get("town")
    if town is not None and town in called("region", draft.headings) and not {"town", "district"} & chosen.keys():
        found.setdefault("district", town)  # so that the search lists rows which are regions that it does not know
    others = {field: at for field, at in draft.columns.items() if field not in WHEREABOUTS}
    if others.get("id", [None])[0] in found.values():
        del others["id"]
    draft.columns = others | {field: [at] for field, at in found.items()}
    if "postal_code" in found:
        remarks.postal_heading = draft.heading("postal_code")
    if not (draft.has("town") or "town" in chosen):
        draft.make("town", "", [""] * len(draft.rows))  # so its names are not taken for towns


def complete_zip_prefixes(draft: Draft, remarks: Remarks) -> None:
    """American studies go by a ZIP code's first three digits. The code that ends in 01 is in their main town."""
    if not draft.has("postal_code") or "zip" not in (heading := draft.heading("postal_code")).lower():
        return
    codes = [cleaned(as_text(cell)) for cell in draft.cells("postal_code")]
    if all(re.fullmatch(r"\d{0,3}", code) for code in codes):
        completed = [code and f"{code:0>3}01" for code in codes]
        draft.make("postal_code", heading, completed, *draft.columns["postal_code"])
        remarks.notes.append(
            f"{draft.table.name}: “{heading}” was read as the first three digits of ZIP codes, "
            "and each row stands at the main town of its area."
        )


def is_lone_heading(cells: list[str]) -> bool:
    """Whether the first cell of a list with one column is its heading: a word for one, or alone in being no place."""
    if any(called(field, cells[:1]) for field in WHEREABOUTS if field in WORDS):
        return True
    ways = ways_of(cells)
    is_a_place = [bool(holding(ways[cell]) or areas().called(cell) or re.search(r"\d", cell)) for cell in cells]
    return len(cells) > 2 and not is_a_place[0] and all(is_a_place[1:])


class _Judge:
    """Looks at a sample of the rows."""

    def __init__(
        self, draft: Draft, by_headings: dict[str, int], fixed: dict[str, int], chosen: dict[str, str]
    ) -> None:
        self._headings, self._by_headings, self._fixed, self._chosen = draft.headings, by_headings, fixed, chosen
        self._name = draft.columns.get("name", [None])[0]
        sample = replace(draft, rows=dict(list(draft.rows.items())[:: len(draft.rows) // SAMPLE + 1]))
        may_be = {at for field in ("name", "id", *WHEREABOUTS) for at in draft.columns.get(field, ())}
        free = [at for at in range(len(draft.headings)) if at in may_be or at not in draft.used][:MOST_COLUMNS]
        cells = {at: [as_text(cell)[:200] for cell in sample.at(at)] for at in free}
        self._cells = {at: texts for at, texts in cells.items() if any(texts)}
        self._texts = [at for at, texts in self._cells.items() if not mostly_numbers(list(filter(None, texts)))]

    def reading(self) -> dict[str, int]:
        """The position of each field that the list has."""
        found = dict(self._fixed)
        town = found.get("town", found.get("address"))
        if town is None and "town" not in self._chosen and (town := self._town()) is not None:
            found["address" if self._is_address(town) else "town"] = town
        code = None if "postal_code" in self._chosen else self._postal_code(town, set(found.values()))
        if code is not None:
            found["postal_code"] = code
        by_value = self._areas(town, set(found.values()))
        return {field: at for field, at in by_value.items() if field not in self._chosen} | found

    def _is_headed(self, at: int, *entries: str) -> bool:
        return any(at in called(entry, self._headings, loosely=True) for entry in entries)

    def _distinct(self, at: int) -> list[str]:
        return list(dict.fromkeys(filter(None, self._cells[at])))

    @cached_property
    def _ways(self) -> dict[str, list[Way]]:
        columns = {*self._texts, *self._fixed.values()} & self._cells.keys()
        return ways_of({text for at in columns for text in self._cells[at]})

    def _namesakes(self, text: str) -> list[int]:
        return next(([town for town, _ in found] for _, found in self._ways[text] if found), [])

    def _town(self) -> int | None:
        """The column that reads best as towns or addresses, and better so than as regions."""
        merits = {at: self._as_towns(at) for at in self._texts if not self._is_headed(at, "postal_code")}
        able = [at for at, merit in merits.items() if merit >= FEWEST_TOWNS and not self._holds_areas(at, merit)]
        return max(able, key=merits.__getitem__, default=None)

    def _holds_areas(self, at: int, as_towns: float) -> bool:
        """Names may be both. Madrid and Toledo lie in the provinces of their names; the towns Ohio and Texas do not."""
        as_areas = self._as_areas(at)
        texts = self._distinct(at)
        are_capitals = sum(map(self._is_a_capital, texts)) > len(texts) / 2
        is_plain = as_areas >= NEARLY_ALL and len(texts) > 2 and not are_capitals and not self._is_headed(at, "town")
        return as_areas > as_towns or is_plain

    def _is_a_capital(self, text: str) -> bool:
        large = (town for town in self._namesakes(text) if gazetteer().population[town] >= WELL_KNOWN)
        return any(areas().holding(town) & areas().called(text) for town in large)

    def _as_towns(self, at: int) -> float:
        texts, world = self._distinct(at), gazetteer()
        towns = [self._namesakes(text) for text in texts]
        countries = [set(areas().of_town[own, 0].tolist()) for own in towns]
        main = {country for country, _ in Counter(one for own in countries for one in own).most_common(2)}
        fitting = sum(
            bool(own_countries & main or (world.population[own] >= WELL_KNOWN).any() or postal_code_in(text))
            for text, own, own_countries in zip(texts, towns, countries, strict=True)
        )
        variety = min(len(texts) / min(VARIED, sum(map(bool, self._cells[at]))), 1)
        merit = variety * fitting / len(texts) + NAME * (at == self._name)
        if self._is_headed(at, "town") or (self._is_headed(at, "address") and fitting > len(texts) / 2):
            merit += HEADING + FIRST_HEADING * (at == self._by_headings.get("town"))
        elif self._is_headed(at, "line", "role", "id"):
            merit -= HEADING
        elif self._is_headed(at, "region", "country") and self._as_areas(at) >= HEADING + FEWEST_TOWNS:
            merit -= HEADING  # regions that are not known, such as counties, may still be found by their towns
        return merit

    def _as_areas(self, at: int) -> float:
        """How well a column reads as the regions of one country or as countries, with no towns to go by."""
        texts = self._distinct(at)
        column = AreaColumn((text, frozenset()) for text in texts)
        most = max((column.votes(area) for text in texts for area in column[text]), default=0)
        is_headed = self._is_headed(at, "region", "country") and not self._is_headed(at, "town")
        return most / len(texts) + HEADING * is_headed

    def _is_address(self, at: int) -> bool:
        texts = self._distinct(at)
        return not self._is_headed(at, "town") and sum(bool(re.search(r"\d", text)) for text in texts) > len(texts) / 2

    def _areas(self, town: int | None, taken: set[int]) -> dict[str, int]:
        """Of the columns that fit, the best of countries, the best of regions, and the next best of those."""
        towns = self._cells.get(town, []) if town is not None else []
        held = [holding(self._ways[text]) for text in towns]
        merits, of_countries = {}, set()
        for at in self._cells.keys() - taken:
            is_headed = self._is_headed(at, "region", "country")
            if not (at in self._texts or (is_headed and any(held))):
                continue
            column = AreaColumn(zip(self._cells[at], held or [frozenset()] * len(self._cells[at]), strict=True))
            if any(held):
                repeats_the_town = sum(map(str.__eq__, self._cells[at], towns)) > len(towns) / 2
                fits = column.fit > LEAST_FIT and (is_headed or not repeats_the_town)
            else:
                fits = self._as_areas(at) >= 1 if is_headed else not taken and self._are_plainly_areas(at)
            if fits:
                merits[at] = column.fit + HEADING * is_headed + HEADING * (at in self._by_headings.values())
                of_countries |= {at} if column.holds_countries else set()
        best = sorted(merits, key=lambda at: (-merits[at], at))
        regions = dict(zip(("region", "district"), (at for at in best if at not in of_countries), strict=False))
        return regions | dict(zip(("country",), (at for at in best if at in of_countries), strict=False))

    def _are_plainly_areas(self, at: int) -> bool:
        """With no heading to say so. Single letters are the codes of some regions, but more often of anything else."""
        texts = self._distinct(at)
        is_varied = at == self._name or len(texts) >= VARIED / 2
        return is_varied and min(map(len, texts)) > 1 and self._as_areas(at) >= FEWEST_AREAS

    def _postal_code(self, town: int | None, taken: set[int]) -> int | None:
        codes = {at: list(map(cleaned, texts)) for at, texts in self._cells.items() if at not in taken}
        for at in called("postal_code", self._headings, loosely=True):
            if at in codes and sum(map(bool, codes[at])) / 2 < sum(
                code.isalnum() and len(code) < 10 for code in codes[at]
            ):
                return at
        alike = [at for at, own in codes.items() if all(map(_LIKE_A_CODE.fullmatch, filter(None, own))) and any(own)]
        alike = [at for at in alike if not self._is_headed(at, "demand", "quantity", "population")]
        if town is None:
            return next((at for at in alike if _are_codes(list(filter(None, codes[at])))), None)
        return next((at for at in alike if self._share_at_their_towns(codes[at], town) >= FEWEST_AREAS), None)

    def _share_at_their_towns(self, codes: list[str], town: int) -> float:
        world, known = gazetteer(), areas()

        def is_at(code: str, number: int) -> bool:
            system = system_of(known.code[known.of_town[number, 0]])
            spot = system.spots([code])[code] if system and system.has(code) else None
            return bool(spot and distance_km(spot.lat, spot.lon, world.lat[number], world.lon[number]) <= NEAR_KM)

        pairs = [(code, self._namesakes(text)) for code, text in zip(codes, self._cells[town], strict=True) if code]
        return sum(any(is_at(code, number) for number in towns) for code, towns in pairs) / len(pairs)


def _are_codes(codes: list[str]) -> bool:
    """Whether nearly all are codes of one country, and of more than one corner of it, as serial numbers would be."""
    distinct = set(codes)
    if sum(len(code) >= SHORTEST_CODE for code in distinct) < VARIED or len({one[:2] for one in distinct}) < VARIED / 2:
        return False
    return any(sum(map(one.has, distinct)) >= NEARLY_ALL * len(distinct) for one in likeliest_systems(codes))
