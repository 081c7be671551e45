"""From what rows say of where they are to their positions.

A row stands at its town. Failing that it stands at its postal code, at a village of its name, at a town of its name
just outside its region, or roughly in the middle of that region. Whatever could be wrong has its reason.
"""

from collections import Counter
from collections.abc import Sequence
from enum import Enum, auto
from functools import cached_property
from typing import NamedTuple

import numpy as np

from facloc.case.globe import distance_km, unit_vectors
from facloc.case.meaning.gazetteer import Town, gazetteer
from facloc.case.placing.areas import COUNTRY, areas
from facloc.case.placing.candidates import Asked, Candidates
from facloc.case.placing.code_spots import Whereabouts, code_spots
from facloc.case.placing.postal_codes import Spot, cleaned, villages
from facloc.case.placing.ranking import LARGE_TOWN, SAME_TOWN_KM, ranked
from facloc.case.placing.spelling import names_a_county, postal_code_in
from facloc.case.reading.remarks import Remarks

AGREES_KM, ROUGHLY_AGREES_KM = 25, 50  # between a town and its code; the second for a large town or a rough code
NEXT_DOOR_KM, FORMER_REGION_KM = 30, 300  # from a region to a town that may still be the one meant, if small or large
MAIN_COUNTRY = 0.05  # of the rows
FEWEST_TO_TELL = 0.3  # of the rows must have a town for their countries to be those of the postal codes
MANY_VILLAGES = 0.01  # of the rows; a list with more is one in which a town's name may well mean a village
MANY_UNKNOWN = 0.15  # of the rows; with more, that village may not be known either
SMALL_TOWN, COMMON = 20_000, 3  # people, and towns of one name
MOST_SUGGESTED, MOST_OTHERS, WELL_KNOWN = 60, 3, 3000


class How(Enum):
    """What a position rests on."""

    GIVEN = auto()  # by a correction
    TOWN = auto()
    CODE = auto()
    CLOSE_CALL = auto()  # other towns fit about as well
    COMMON_NAME = auto()  # so that a village which is not known may have it too
    STRAY = auto()  # far from the other rows
    DISAGREES = auto()  # the code is not where the town or the region is
    CODE_ALONE = auto()  # the town is not known
    NEAR_CODE = auto()  # the code is not known, but others that begin like it are
    WIDE_CODE = auto()  # the code covers much ground
    VILLAGE = auto()
    NEXT_DOOR = auto()  # outside the region that was given
    FOR_AN_AREA = auto()  # the row is a region that is not known, and stands at a town of its name
    AREA = auto()  # the middle of its region or country
    NOWHERE = auto()


class Placed(NamedTuple):
    """A position, unless it is `NOWHERE`, and what else the row could be."""

    how: How
    town: Town | None = None
    others: Sequence[Town] = ()


class Search:
    """Rows go by their numbers among those that were asked."""

    def __init__(self, asked: Sequence[Asked], known: np.ndarray, remarks: Remarks) -> None:
        """`known` are the latitudes and longitudes of the rows that have their own."""
        self._asked, self._known, self._world, self._areas = asked, known, gazetteer(), areas()
        self.candidates = Candidates(asked)
        self._ranked = ranked({row: self.candidates.within(row) for row in range(len(asked))}, known)
        self._codes = {row: code for row, one in enumerate(asked) if (code := cleaned(_code_of(one)))}
        has_towns = len(self._ranked) + len(known) >= FEWEST_TO_TELL * len(asked)
        of_the_list = self._areas.code[self._main_countries].tolist() if has_towns and self._codes else []
        self._spots = code_spots(
            self._codes, {row: self._whereabouts(row) for row in self._codes}, of_the_list, remarks
        )

    def placed(self) -> list[Placed]:
        """For each row."""
        placed = [self._place(row) for row in range(len(self._asked))]
        counts = Counter(one.how for one in placed)
        unknown = counts[How.AREA] + counts[How.NOWHERE]
        if counts[How.VILLAGE] + unknown > MANY_VILLAGES * len(placed):
            many_are_unknown = unknown > max(MANY_UNKNOWN * len(placed), COMMON)
            placed = [self._or_a_village(row, one, many_are_unknown) for row, one in enumerate(placed)]
        lost = [row for row, one in enumerate(placed) if one.how in (How.STRAY, How.AREA, How.NOWHERE)]
        for row in [row for row in lost if self._asked[row].text][:MOST_SUGGESTED]:
            placed[row] = placed[row]._replace(others=self._suggestions(row, placed[row].town))
        return placed

    def _area(self, row: int) -> int | None:
        """The smallest that the row is said to be in. Words in a town's cell count only in the list's countries."""
        area = self.candidates.smallest_area(row)
        if area is None or self.candidates.limits(row) or self._areas.kind[area] == COUNTRY:
            return area
        return area if self._areas.country[area] in self._main_countries else None

    def _whereabouts(self, row: int) -> Whereabouts:
        if (area := self._area(row)) is not None:
            return Whereabouts(self._areas.code[area], [])
        towns = self._ranked[row].towns if row in self._ranked else []
        return Whereabouts("", self._areas.code[self._areas.of_town[towns, 0]].tolist())

    def _place(self, row: int) -> Placed:
        if row in self._spots:
            return self._with_a_code(row)
        if (by_name := self._ranked.get(row)) is None:
            return self._without_a_town(row)
        best, *rivals = self._world.many([by_name.towns[0], *by_name.rivals[:MOST_OTHERS]])
        if self._is_an_unknown_area(row):
            return Placed(How.FOR_AN_AREA, best, rivals)
        if by_name.is_stray and (village := self._villages(row)):
            return Placed(How.VILLAGE, village[0], [best, *village[1:MOST_OTHERS]])
        return Placed(How.CLOSE_CALL if rivals else How.STRAY if by_name.is_stray else How.TOWN, best, rivals)

    def _is_an_unknown_area(self, row: int) -> bool:
        """As a county of the United States is, whose namesake may be at the other end of its state."""
        text, areas, _ = self._asked[row]
        is_an_area = text in areas or names_a_county(text)
        return is_an_area and self._areas.called(text).isdisjoint(self._areas.holding(self._ranked[row].towns[0]))

    def _with_a_code(self, row: int) -> Placed:
        """The code settles which town is meant. Where they disagree, a large town is less likely to be the slip."""
        towns = self._ranked[row].towns if row in self._ranked else []
        for spot in self._spots[row] if towns else ():
            km = distance_km(spot.lat, spot.lon, self._world.lat[towns], self._world.lon[towns])
            is_wide = (self._world.population[towns] >= LARGE_TOWN) | (not spot.is_exact or spot.is_wide)
            if (agrees := km <= np.where(is_wide, ROUGHLY_AGREES_KM, AGREES_KM)).any():
                nearest = int(np.where(agrees, np.maximum(km, SAME_TOWN_KM), np.inf).argmin())
                says_more = towns[nearest] == self._home_town or km[nearest] > AGREES_KM
                if says_more and spot.is_exact and not spot.is_wide:
                    return Placed(How.CODE, self._at_code(row, spot))
                return Placed(How.TOWN, self._world.town(towns[nearest]))
        spot = self._spots[row][0]
        at_code = self._at_code(row, spot)
        if village := self._village_at(row, spot):
            return Placed(How.CODE, village._replace(label=at_code.label))
        if towns:
            town = self._world.town(towns[0])
            is_large = self._world.population[towns[0]] >= LARGE_TOWN
            is_town_surer = (is_large or not spot.is_exact) and not self._ranked[row].is_stray
            return Placed(How.DISAGREES, town, [at_code]) if is_town_surer else Placed(How.DISAGREES, at_code, [town])
        if not self._is_within(row, at_code):
            area = self._area(row)
            return Placed(How.DISAGREES, at_code, [] if area is None else [self._areas.centre(area)])
        if not spot.is_exact:
            return Placed(How.NEAR_CODE, at_code)
        if spot.is_wide:
            return Placed(How.WIDE_CODE, at_code)
        return Placed(How.CODE_ALONE if self._asked[row].text else How.CODE, at_code)

    def _village_at(self, row: int, spot: Spot) -> Town | None:
        """The only village of the row's name that its code could belong to."""
        most_km = 2 * ROUGHLY_AGREES_KM if spot.is_wide else AGREES_KM
        near = [one for one in self._villages(row) if distance_km(spot.lat, spot.lon, one.lat, one.lon) <= most_km]
        return near[0] if len(near) == 1 else None

    @cached_property
    def _home_town(self) -> int | None:
        """The town of most rows, if there is one. The list is then a study of that town, where codes say more."""
        counts = Counter(by_name.towns[0] for by_name in self._ranked.values()).most_common(1)
        return counts[0][0] if counts and counts[0][1] > max(len(self._asked) / 2, 2) else None

    def _at_code(self, row: int, spot: Spot) -> Town:
        country = self._areas.name[self._areas.country_coded[spot.country]]
        return Town(f"{_code_of(self._asked[row])}, {country}", spot.lat, spot.lon)

    def _is_within(self, row: int, spot: Town) -> bool:
        """Whether a spot is in or beside every area that the row names."""
        if not (limits := self.candidates.limits(row)):
            return True
        if self.candidates.is_within(int(self._world.nearest([spot.lat], [spot.lon])[0]), limits):
            return True
        vector = unit_vectors([spot.lat], [spot.lon])[0]
        return all(self._areas.km_from(meant, vector) <= NEXT_DOOR_KM for meant in limits)

    def _without_a_town(self, row: int) -> Placed:
        area = self._area(row)
        next_door = self._next_door(row, area) if area is not None else []
        is_large = bool(next_door) and self._world.population[next_door[0]] >= LARGE_TOWN
        if not is_large and (village := self._villages(row)):
            return Placed(How.VILLAGE, village[0], village[1 : MOST_OTHERS + 1])
        if next_door:
            return Placed(How.NEXT_DOOR, self._world.town(next_door[0]))
        one = self._asked[row]
        if area is None or (self._areas.kind[area] == COUNTRY and (one.text or one.code)):
            return Placed(How.NOWHERE)
        return Placed(How.AREA, self._areas.centre(area))

    def _namesakes(self, row: int) -> list[int]:
        """The towns of the row's name, wherever they are."""
        return next(([town for town, _ in found] for _, found in self.candidates.ways(row) if found), [])

    def _next_door(self, row: int, area: int) -> list[int]:
        """Its namesakes for which the region may be a former or a neighbouring one, or a company's own, like West."""
        country = self._areas.country[area]
        is_foreign = country != area and country not in self._main_countries
        near = []
        for town in self._namesakes(row):
            is_large = self._world.population[town] >= LARGE_TOWN
            if self._areas.of_town[town, 0] == country:
                km = self._areas.km_from([area], self._world.vectors[town])
                is_meant = km <= (FORMER_REGION_KM if is_large else NEXT_DOOR_KM)
            else:
                is_meant = is_large and is_foreign and self._areas.of_town[town, 0] in self._main_countries
            if is_meant:
                near.append(town)
        return near

    @cached_property
    def _main_countries(self) -> list[int]:
        """Those that hold more than a few of the rows, as areas."""
        towns = [by_name.towns[0] for by_name in self._ranked.values()]
        towns += self._world.nearest(*self._known.T).tolist() if len(self._known) else []
        counts = Counter(self._areas.of_town[towns, 0].tolist())
        return [country for country, count in counts.most_common() if count >= MAIN_COUNTRY * len(towns)]

    @cached_property
    def _villages_by_key(self) -> dict[str, list[tuple[Town, int]]]:
        """Those that some row may mean, each with the town that it is nearest to."""
        keys = {spelling.town for row in range(len(self._asked)) for spelling, _ in self.candidates.ways(row)}
        by_code = {spots[0].country for spots in self._spots.values()}
        table = villages(frozenset({*self._areas.code[self._main_countries], *by_code}))
        table = table[table["key"].isin(keys)]
        nearest = self._world.nearest(table["lat"], table["lon"])
        found: dict[str, list[tuple[Town, int]]] = {}
        rows = zip(table[["key", "lat", "lon"]].to_numpy(), nearest.tolist(), self._world.many(nearest), strict=True)
        for (key, lat, lon), number, town in rows:
            found.setdefault(key, []).append((Town(f"a village near {town.label}", lat, lon), number))
        return found

    def _villages(self, row: int) -> list[Town]:
        """Those of its name where it is said to be."""
        for spelling, _ in self.candidates.ways(row):
            named = self._villages_by_key.get(spelling.town, [])
            limits = self.candidates.limits(row, spelling) if named else []
            if inside := [village for village, town in named if self.candidates.is_within(town, limits)]:
                return inside
        return []

    def _or_a_village(self, row: int, placed: Placed, many_are_unknown: bool) -> Placed:
        """A small town that has a village of its name elsewhere is a close call."""
        if placed.how is not How.TOWN or row in self._spots or placed.town is None:
            return placed
        if self._world.population[self._ranked[row].towns[0]] >= SMALL_TOWN:
            return placed
        _, lat, lon = placed.town
        others = [one for one in self._villages(row) if distance_km(lat, lon, one.lat, one.lon) > SAME_TOWN_KM]
        if others:
            return Placed(How.CLOSE_CALL, placed.town, others[:MOST_OTHERS])
        return (
            placed._replace(how=How.COMMON_NAME) if many_are_unknown and len(self._namesakes(row)) >= COMMON else placed
        )

    def _suggestions(self, row: int, taken: Town | None) -> list[Town]:
        """Towns spelled like it in its own region; then its namesakes and the like in its country; then any."""
        area, name = self._area(row), self._asked[row].text.split(",")[0]
        countries = self._main_countries if area is None else [self._areas.country[area]]
        namesakes = self._namesakes(row)
        alike = [] if area is None else self._world.like(name, self._areas.towns_in([area]))
        alike += [town for town in namesakes if self._areas.of_town[town, 0] in countries]
        alike += self._world.like(name, self._areas.towns_in(countries)) + namesakes
        alike = alike or self._world.like(name, np.arange(WELL_KNOWN))
        return [town for town in self._world.many(list(dict.fromkeys(alike))) if town != taken][:MOST_OTHERS]


def _code_of(asked: Asked) -> str:
    return asked.code or postal_code_in(asked.text)
