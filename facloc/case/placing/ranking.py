"""Of the towns that a name could be, the one that lies among the other rows; and then the largest.

A candidate's merit is a sum of logarithms: of its size, of its country's share of the other rows, and of how much
company it has from those. A difference of 1 is about ten to one.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from facloc.case.globe import EARTH_RADIUS_KM, unit_vectors
from facloc.case.meaning.gazetteer import gazetteer
from facloc.case.placing.areas import areas
from facloc.case.placing.candidates import Namesake

MAIN_NAME, COUNTRY_WEIGHT, COMPANY_WEIGHT = 0.8, 2.0, 1.5
ONE_COUNTRY = 0.8  # of the rows; the further a list is from this, the less its countries say about a row
RARE_SHARE, LITTLE_COMPANY = 0.02, 0.08
LARGE_TOWN = 100_000  # people; a smaller one abroad is often the namesake of a village at home
CLOSE_CALL = 0.5  # in merit
AS_WELL_PLACED = 1.0  # in merit, sizes and names apart
SAME_TOWN_KM, LEAST_SPREAD_KM = 20, 40
MOST_ANCHORS, AT_ONCE = 200, 5000


class Ranked(NamedTuple):
    """What the name of one row comes to."""

    towns: list[int]  # the best first
    rivals: list[int]  # those of the others that it may well be
    is_stray: bool  # the best is in a country that few rows are in, and far from the other rows


def ranked(candidates: Mapping[int, list[Namesake]], known: np.ndarray) -> dict[int, Ranked]:
    """By row. `known` are the latitudes and longitudes of the rows that have their own."""
    rows = [(row, *namesake) for row, namesakes in candidates.items() for namesake in namesakes]
    if not rows:
        return {}
    table = _with_merit(pd.DataFrame(rows, columns=["row", "town", "is_main"]), known)
    table = table.sort_values(["row", "merit"], ascending=[True, False], kind="stable")
    found: dict[int, Ranked] = {}
    columns = table["row"].tolist(), table["town"].tolist(), _are_rivals(table).tolist(), table["is_stray"].tolist()
    for row, town, is_rival, is_stray in zip(*columns, strict=True):
        if row not in found:
            found[row] = Ranked([], [], is_stray)
        found[row].towns.append(town)
        if is_rival:
            found[row].rivals.append(town)
    return found


def _with_merit(table: pd.DataFrame, known: np.ndarray) -> pd.DataFrame:
    world, town = gazetteer(), table["town"].to_numpy()
    size = np.log10(world.population[town] + 500) + MAIN_NAME * table["is_main"].to_numpy()
    share = _share_of_country(table.assign(country=areas().of_town[town, 0], weight=10 ** (0.6 * size)))
    concentration = 0.0 if len(known) else min(share.max() / ONE_COUNTRY, 1)
    by_country = COUNTRY_WEIGHT * concentration * np.log10(share + RARE_SHARE)

    leaders = table.iloc[np.argsort(-size - by_country, kind="stable")].drop_duplicates("row").sort_index()
    anchors = np.vstack([unit_vectors(*known.T), world.vectors[leaders["town"]]]).astype(np.float32)
    owners = np.r_[np.full(len(known), -1), leaders["row"]]
    step = len(anchors) // MOST_ANCHORS + 1
    company = _company(table, anchors[::step], owners[::step])
    placing = by_country + COMPANY_WEIGHT * np.log10(company + 1e-3)
    rare_share = np.where(world.population[town] >= LARGE_TOWN, RARE_SHARE, max(RARE_SHARE, share.max() / 3))
    is_stray = (company < LITTLE_COMPANY) & ((share < rare_share) | bool(len(known))) & (len(anchors) > 3)
    return table.assign(merit=size + placing, placing=placing, is_stray=is_stray)


def _share_of_country(table: pd.DataFrame) -> np.ndarray:
    """For each candidate, its country's share of the votes of the other rows. Each votes for where it could be."""
    chance = table["weight"] / table.groupby("row")["weight"].transform("sum")
    own_vote = chance.groupby([table["row"], table["country"]]).transform("sum")
    votes = chance.groupby(table["country"]).transform("sum")
    return np.maximum((votes - own_vote).to_numpy(), 0) / max(table["row"].nunique() - 1, 1)


def _company(table: pd.DataFrame, anchors: np.ndarray, owners: np.ndarray) -> np.ndarray:
    """For each candidate, from 0 to 1: how near the other rows are, for a list that is as spread out as this one."""
    spread = float(np.median(np.linalg.norm(anchors - np.median(anchors, axis=0), axis=1)))
    spread = max(spread, LEAST_SPREAD_KM / EARTH_RADIUS_KM)
    vectors, rows = gazetteer().vectors[table["town"]], table["row"].to_numpy()
    company = np.zeros(len(table))
    for first in range(0, len(table), AT_ONCE):
        part = slice(first, first + AT_ONCE)
        squared = np.maximum(2 - 2 * vectors[part] @ anchors.T, 0) / spread**2
        others = owners != rows[part, None]
        company[part] = (others / (1 + squared)).sum(axis=1) / np.maximum(others.sum(axis=1), 1)
    return company


def _are_rivals(table: pd.DataFrame) -> np.ndarray:
    """In a table with each row's best first. Size settles nothing against a town as large as others on the list."""
    world = gazetteer()
    best = table.groupby("row")[["town", "merit", "placing"]].transform("first")
    apart_km = np.linalg.norm(world.vectors[table["town"]] - world.vectors[best["town"]], axis=1) * EARTH_RADIUS_KM
    small_for_the_list = np.quantile(world.population[table.drop_duplicates("row")["town"]], 0.1) / 3
    is_plausible = world.population[table["town"]] >= small_for_the_list
    is_close = table["merit"] > best["merit"] - CLOSE_CALL
    is_as_well_placed = table["placing"] > best["placing"] - AS_WELL_PLACED
    return (apart_km > SAME_TOWN_KM) & (is_close | (is_plausible & is_as_well_placed)).to_numpy()
