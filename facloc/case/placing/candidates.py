"""The towns that each row could be, by its name and by the areas that it is said to be in."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from facloc.case.meaning.gazetteer import gazetteer
from facloc.case.placing.areas import AreaColumn, AreaSet, areas
from facloc.case.placing.spelling import Spelling, spellings

LEAST_FIT = 0.5  # of the rows; a column of areas that fits fewer must hold a company's own regions


class Asked(NamedTuple):
    """What a row says of where it is. Any of it may be empty."""

    text: str  # a town or an address
    areas: tuple[str, ...] = ("", "", "")  # its district, region and country
    code: str = ""

    @property
    def label(self) -> str:
        """What a correction calls it."""
        areas = self.areas[1:] if self.areas[0] == self.text else self.areas
        return ", ".join(filter(None, (self.text, *areas, self.code)))


class Namesake(NamedTuple):
    """A town with the name that was asked for."""

    town: int
    is_main: bool  # that is its main name, and not another spelling


Way = tuple[Spelling, list[Namesake]]


def ways_of(texts: Iterable[str]) -> dict[str, list[Way]]:
    """For each text, its spellings with the towns that are called so, if any."""
    spelled = {text: spellings(text, areas().called) for text in texts}
    called = gazetteer().called([spelling.town for some in spelled.values() for spelling in some])
    by_key: dict[str, list[Namesake]] = {}
    for key, town, is_main in zip(*(called[column].tolist() for column in ("key", "town", "main")), strict=True):
        by_key.setdefault(key, []).append(Namesake(town, is_main))
    return {text: [(one, by_key.get(one.town, [])) for one in some] for text, some in spelled.items()}


def holding(ways: Iterable[Way]) -> AreaSet:
    """The areas that hold any of the towns."""
    known = areas()
    return frozenset(area for _, namesakes in ways for town, _ in namesakes for area in known.holding(town))


class Candidates:
    """Rows go by their numbers among those that were asked."""

    def __init__(self, asked: Sequence[Asked]) -> None:
        self._asked, self._areas = asked, areas()
        self._ways = ways_of({one.text for one in asked})
        self._in_cells = AreaColumn(filter(None, map(self._area_in_cell, self._ways.values())))
        with_areas = [(one.areas, holding(self._ways[one.text])) for one in asked if any(one.areas)]
        self.columns = [AreaColumn((cells[at], held) for cells, held in with_areas) for at in range(3)]

    @staticmethod
    def _area_in_cell(ways: list[Way]) -> tuple[str, AreaSet] | None:
        return next(((way[0].areas[0], holding([way])) for way in ways if way[0].areas and way[1]), None)

    def ways(self, row: int) -> list[Way]:
        """The row's spellings, the likeliest first."""
        return self._ways[self._asked[row].text]

    def limits(self, row: int, spelling: Spelling | None = None) -> list[AreaSet]:
        """For each thing said of the row's area that was understood, the areas that it may mean."""
        cells = zip(self.columns, self._asked[row].areas, strict=True)
        named = [column[cell] for column, cell in cells if cell and column.fit > LEAST_FIT]
        named += [self._in_cells[text] for text in spelling.areas] if spelling else []
        owners = {self._areas.owner.get(area) for meant in named if len(meant) == 1 for area in meant}
        return [meant for meant in named if meant and meant.isdisjoint(owners)]  # Puerto Rico, US is Puerto Rico

    def within(self, row: int) -> list[Namesake]:
        """The towns of the first spelling that has any where the row is said to be."""
        for spelling, namesakes in self.ways(row):
            limits = self.limits(row, spelling) if namesakes else []
            if inside := [one for one in namesakes if self.is_within(one.town, limits)]:
                return inside
        return []

    def is_within(self, town: int, limits: list[AreaSet]) -> bool:
        """Whether a town lies in one area of each."""
        return not limits or not any(map(self._areas.holding(town).isdisjoint, limits))

    def smallest_area(self, row: int) -> int | None:
        """The most exact thing that is known of where the row is, apart from its town."""
        spelled = (one for one, _ in self.ways(row) if one.areas and all(map(self._areas.called, one.areas)))
        meant = self._in_one_country(self.limits(row, next(spelled, None))) or self._in_one_country(self.limits(row))
        return min((max(some, key=self._likelihood) for some in meant), key=self._size, default=None)

    def _likelihood(self, area: int) -> tuple[int, int, int]:
        """Orders the areas of one name: by the country of most rows, by their kind, and then by size."""
        readers = [*self.columns, self._in_cells]
        return (
            sum(one.votes(area) for one in readers),
            sum(one.votes_for_kind(area) for one in readers),
            self._size(area),
        )

    def _size(self, area: int) -> int:
        return len(self._areas.towns_in([area]))

    def _in_one_country(self, limits: list[AreaSet]) -> list[list[int]]:
        """Of each, the areas in a country that all of them have; nothing if there is none."""
        countries = [{self._areas.country[area] for area in meant} for meant in limits]
        if not countries or not (shared := set.intersection(*countries)):
            return []
        return [[area for area in meant if self._areas.country[area] in shared] for meant in limits]
