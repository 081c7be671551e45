"""Where the places, sites and sources of a case are, and what tells how far apart."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any, Literal

import numpy as np

from facloc.case.case import Case, NewSite
from facloc.case.lanes import lane_terms
from facloc.case.names import fold
from facloc.case.sites import Array, place_rows, site_numbers, sites_of

Surface = Literal["globe", "plane"]


@dataclass(frozen=True, eq=False)
class Points:
    """The places come first. A site or source with the name of one, and no position of its own, is that place."""

    names: Array
    spots: Array  # longitude and latitude, or x and y; NaN where it is not known
    surface: Surface
    of_site: Array
    of_source: Array

    @cached_property
    def is_placed(self) -> Array:
        """By point: whether it has a position."""
        return np.isfinite(self.spots.sum(axis=1))

    @cached_property
    def _first_by_name(self) -> dict[str, int]:
        return {fold(name): point for point, name in reversed(list(enumerate(self.names)))}

    def nodes(self, names: Any) -> Array:
        """Links join names, so all points of one name are the first of them there."""
        return np.array([self._first_by_name[fold(name)] for name in names], np.int64)


@lru_cache(maxsize=16)
def points_of(case: Case) -> Points:
    """On the globe if anything has a latitude, and otherwise on a plane."""
    if case.new_sites:
        return _with_new(points_of(case.as_listed), case.new_sites)
    is_on_globe = any(np.isfinite(case.column(table, "lat")).any() for table in ("places", "sites", "sources"))
    surface: Surface = "globe" if is_on_globe else "plane"
    axes = ("lon", "lat") if is_on_globe else ("x", "y")
    site_names, site_spots = _listed_sites(case, axes)
    other_names = np.r_[site_names, case.column("sources", "name")]
    other_spots = np.vstack([site_spots, _spots(case, "sources", axes)])
    point = place_rows(case, other_names)
    is_own = (point < 0) | np.isfinite(other_spots).all(axis=1)
    point[is_own] = case.rows("places") + np.arange(is_own.sum())
    return Points(
        names=np.r_[case.column("places", "name"), other_names[is_own]],
        spots=np.vstack([_spots(case, "places", axes), other_spots[is_own]]),
        surface=surface,
        of_site=point[: len(site_names)] if len(site_names) else sites_of(case).place,
        of_source=point[len(site_names) :],
    )


def _spots(case: Case, table: str, axes: tuple[str, str]) -> Array:
    return np.column_stack([case.column(table, axis) for axis in axes]).astype(float)


def _listed_sites(case: Case, axes: tuple[str, str]) -> tuple[Array, Array]:
    """The name and position of each site in the table. Of its several rows, the first that gives a value counts."""
    site = site_numbers(case)
    given = _spots(case, "sites", axes)
    first_rows = np.unique(site, return_index=True)[1]
    spots = np.full((len(first_rows), 2), np.nan)
    for row, axis in np.argwhere(np.isfinite(given))[::-1].tolist():
        spots[site[row], axis] = given[row, axis]
    return case.column("sites", "name")[first_rows], spots


def _with_new(listed: Points, new: Sequence[NewSite]) -> Points:
    return replace(
        listed,
        names=np.r_[listed.names, np.array([site.name for site in new], object)],
        spots=np.vstack([listed.spots, [site.spot for site in new]]),
        of_site=np.r_[listed.of_site, len(listed.names) + np.arange(len(new))],
    )


def lane_ends(case: Case, table: str) -> tuple[Array, Array]:
    """For each row of `lanes`, `routes` or `inbound`, the number of its start and of its end; -1 if it is no site.

    Starts are the sites and then the sources. Ends are places, or in `inbound` sites.
    """
    sites, sources = sites_of(case).names, case.column("sources", "name")
    by_site = {name: number for number, name in enumerate(sites)}
    by_source = {name: len(sites) + number for number, name in enumerate(sources)}
    starts = by_source if table == "inbound" else by_source | by_site
    ends = by_site if table == "inbound" else {name: row for row, name in enumerate(case.column("places", "name"))}
    start, end = (
        np.array([numbers.get(name, -1) for name in case.column(table, side)], np.int64)
        for numbers, side in ((starts, "from"), (ends, "to"))
    )
    return start, end


def lane_points(case: Case, table: str) -> tuple[Array, Array]:
    """The same as points. Those of a row that is about no site mean nothing."""
    points, (start, end) = points_of(case), lane_ends(case, table)
    return np.r_[points.of_site, points.of_source][start], points.of_site[end] if table == "inbound" else end


@lru_cache(maxsize=16)
def is_linked(case: Case) -> Array:
    """By point: whether any link ends at its name."""
    points = points_of(case)
    ends = points.nodes({*case.column("links", "from"), *case.column("links", "to")})
    return np.isin(points.nodes(points.names), ends) if len(ends) else np.zeros(len(points.names), np.bool_)


@lru_cache(maxsize=16)
def is_measured_in_minutes(case: Case) -> bool:
    """Whether every lane has minutes and none has a length or a cost, so that the freight rate is per minute."""
    terms = lane_terms(case, "lanes")
    given = {column: np.isfinite(terms[column]) for column in ("minutes", "km", "unit_cost")}
    return bool(case.rows("lanes") and given["minutes"].all() and not (given["km"] | given["unit_cost"]).any())


def has_distance(case: Case, start: Array, end: Array) -> Array:
    """For pairs of points: whether links or positions can tell how far apart they are."""
    linked, placed = is_linked(case), points_of(case).is_placed
    return (linked[start] & linked[end]) | (placed[start] & placed[end])
