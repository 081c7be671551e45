"""Giving positions to rows that have only the name of a town."""

import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from facloc.case.globe import EARTH_RADIUS_KM, unit_vectors
from facloc.case.meaning.gazetteer import Town, gazetteer, key
from facloc.case.reading.claims import plain_name
from facloc.case.reading.remarks import NOTHING, Doubt, Remarks, some

CLOSE_CALL = 0.5  # in merit, which is mostly the logarithm of a population
SAME_TOWN_KM, MOST_ANCHORS, MOST_SUGGESTED, MOST_LISTED = 20, 200, 60, 12
_POSITION = re.compile(r"(-?\d+(?:\.\d+)?)[,; ]+(-?\d+(?:\.\d+)?)")


class Asked(NamedTuple):
    """A name as it was given, and what other columns say of its region and country."""

    text: str
    areas: tuple[str, ...]

    @property
    def label(self) -> str:
        """What a correction calls it."""
        return ", ".join(filter(None, (self.text, *self.areas)))


def locate(tables: dict[str, pd.DataFrame], remarks: Remarks) -> None:
    """Fill in the positions that distances are needed from. A name that is not found exactly is a fault."""
    _leave_out(tables, remarks)
    lacking = {name: rows for name in ("places", "sites", "sources") if len(rows := _lacking(tables, name))}
    asked = {
        name: [Asked(row[0], tuple(row[1:])) for row in _whereabouts(tables[name].loc[rows])]
        for name, rows in lacking.items()
    }
    if not (unique := list(dict.fromkeys(one for some_asked in asked.values() for one in some_asked))):
        return
    known = np.vstack(
        [tables[name][["lat", "lon"]].dropna().to_numpy(float) for name in ("places", "sites", "sources")]
    )
    towns = _Search(unique, known, remarks).towns()
    if sum(town is not None for town in towns.values()) < 0.4 * len(unique) and not len(known) and len(unique) > 2:
        remarks.doubts.clear()
        remarks.faults.append(_without_positions(unique, tables["lanes"]))
        return
    doubts, listed = {doubt.name: doubt for doubt in remarks.doubts}, 0
    for name, rows in lacking.items():
        found = [towns[one] or Town("", np.nan, np.nan) for one in asked[name]]
        tables[name].loc[rows, ["lat", "lon"]] = [town[1:] for town in found]
        for number, one in zip(rows, asked[name], strict=True):
            if towns[one] is None and (listed := listed + 1) <= 200:
                remarks.faults.append(f"{name}, row {number}: {_not_found(doubts[one.label])}")
    _report([town for town in towns.values() if town and not _POSITION.fullmatch(town.label)], remarks)


def _leave_out(tables: dict[str, pd.DataFrame], remarks: Remarks) -> None:
    """The places whose town the user has set to none, unless other tables may speak of them."""
    if not remarks.corrections or any(len(tables[name]) for name in ("lanes", "routes", "links", "mills", "existing")):
        return
    places = tables["places"]
    asked = (Asked(row[0], tuple(row[1:])) for row in _whereabouts(places))
    gone = np.array([remarks.said(f"town:{one.label}", f"town:{one.text}").lower() == NOTHING for one in asked])
    if gone.any():
        remarks.notes.append(f"places: left out, as asked: {some(places['name'][gone], 30)}.")
        tables["places"] = places[~gone]


def _lacking(tables: dict[str, pd.DataFrame], name: str) -> pd.Index:
    """The rows of a list that need a position and have none, nor a place's."""
    table, lanes, inbound = tables[name], tables["lanes"], tables["inbound"]
    if len(tables["links"]) or any(tables[other]["x"].notna().any() for other in ("places", "sites", "sources")):
        return table.index[:0]
    for_deliveries, for_supply = (
        not len(pairs) or pairs[["unit_cost", "km"]].isna().all(axis=None) for pairs in (lanes, inbound)
    )
    if for_deliveries and _is_timed(lanes):
        for_deliveries = False
        for_supply = for_supply and not _is_timed(inbound)
    for_supply = (
        for_supply
        and len(tables["sources"]) > 0
        and (for_deliveries or tables["sources"]["lat"].notna().any() or not len(inbound))
    )
    needed = {
        "places": for_deliveries or (for_supply and not len(tables["sites"])),
        "sites": for_deliveries or for_supply,
        "sources": for_supply,
    }
    if not (needed[name] and (blank := table["lat"].isna() & table["lon"].isna()).any()):
        return table.index[:0]
    names = table["name"].map(plain_name)
    blank &= ~names.isin(names[~blank])
    if name != "places" and (needed["places"] or tables["places"]["lat"].notna().all()):
        blank &= ~names.isin(tables["places"]["name"].map(plain_name))
    return table.index[blank]


def _is_timed(lanes: pd.DataFrame) -> bool:
    return len(lanes) > 0 and bool(lanes["minutes"].notna().all())


def _without_positions(asked: list[Asked], lanes: pd.DataFrame) -> str:
    """Where most lanes have minutes, positions were only wanted for those that have none."""
    untimed = lanes[lanes["minutes"].isna()]
    if 0 < len(untimed) < len(lanes) / 2:
        pairs = some(untimed["from"] + " to " + untimed["to"])
        return f"lanes, column minutes: there is no time for {pairs}. Fill it in, or remove the row."
    return (
        f"places has no column lat, lon, and its names ({some((one.text for one in asked), 3)}) are not towns. "
        "Add positions or a column of towns, or a table of lanes with a unit_cost, km or minutes for each."
    )


def _whereabouts(table: pd.DataFrame) -> list[tuple[str, ...]]:
    towns = table["town"].where(table["town"] != "", table["name"]) if "town" in table else table["name"]
    return list(zip(towns, *(table[area] for area in ("region", "country") if area in table), strict=True))


def _not_found(doubt: Doubt) -> str:
    hint = f" Did you mean {' or '.join(town.label for town in doubt.candidates)}?" if doubt.candidates else ""
    return (
        f"“{doubt.name}” has no position and is not a known town.{hint} "
        f"Correct it, or set town:{doubt.name} to a town, to its latitude and longitude, or to none."
    )


def _report(towns: list[Town], remarks: Remarks) -> None:
    countries = pd.Series([town.label.rpartition(", ")[2] for town in towns], dtype="str").value_counts().index
    remarks.notes += [f"{len(towns):,} positions were looked up by name in GeoNames, in {some(countries)}."] * bool(
        towns
    )
    unsure = [doubt for doubt in remarks.doubts if doubt.taken]
    for name, taken, others, *_ in unsure[:MOST_LISTED]:
        assert taken is not None
        could = f", but could be {' or '.join(town.label for town in others)}" if others else ", far from the others"
        remarks.notes.append(f"“{name}” was taken for {taken.label}{could}. To change it, set town:{name}.")
    if len(unsure) > MOST_LISTED:
        remarks.notes.append(
            f"These could be other towns too: {some((doubt.name for doubt in unsure[MOST_LISTED:]), 300)}."
        )


def _readings(text: str) -> list[tuple[str, list[str]]]:
    """The ways to take a cell for a town and the areas that it is in, the whole of it first."""
    text = re.sub(r"\b\d{4,6}(-\d{3,4})?\b", " ", text) if re.search(r"[^\W\d]{3}", text) else text  # a postcode
    parts = [part for part in re.split(r"\s*(?:[,;/()]| - | – )\s*", text.strip()) if part]
    words = text.split()
    readings = [
        (text, list[str]()),
        *((part, parts[n + 1 :]) for n, part in enumerate(parts[: max(len(parts) - 1, 0)][:3])),
    ]
    return readings + [
        (" ".join(words[:-n]), [" ".join(words[-n:])]) for n in (1, 2, 3) if len(words) > n and len(parts) == 1
    ]


class _Search:
    """Of the towns that a name could be, it takes the one that lies among the others; and then the largest."""

    def __init__(self, asked: list[Asked], known: np.ndarray, remarks: Remarks) -> None:
        self._asked, self._known, self._remarks, self._world = asked, known, remarks, gazetteer()
        self._given: dict[Asked, Town] = {}
        self._elsewhere: dict[int, list[int]] = {}  # towns of that name outside the area that was given

    def towns(self) -> dict[Asked, Town | None]:
        """With a doubt for each that is None or not sure."""
        world, table = self._world, self._candidates()
        found: dict[Asked, Town | None] = dict.fromkeys(self._asked) | self._given
        unsure: dict[int, list[int]] = {}
        countries: list[int] = []
        if len(table):
            table = self._ranked(table)
            best = table.drop_duplicates("row").set_index("row")
            found |= {self._asked[row]: town for row, town in zip(best.index, world.many(best["town"]), strict=True)}
            first = best.loc[table["row"]]
            apart = (
                np.linalg.norm(world.vectors[table["town"]] - world.vectors[first["town"]], axis=1) * EARTH_RADIUS_KM
            )
            rivals = table[
                (apart > SAME_TOWN_KM) & (table["merit"].to_numpy() > first["merit"].to_numpy() - CLOSE_CALL)
            ]
            unsure = {row: [] for row in best.index[best["stray"]]} | rivals.groupby("row")["town"].agg(list).to_dict()
            countries = best["country"].value_counts().index[:8].tolist()
        missing = [row for row, one in enumerate(self._asked) if found[one] is None]
        spelled = [*missing, *(row for row in unsure if not unsure[row])][:MOST_SUGGESTED]
        like = dict(
            zip(
                spelled,
                world.like([self._asked[row].text.split(",")[0] for row in spelled], countries) if spelled else [],
                strict=True,
            )
        )
        for row in sorted({*missing, *unsure}):
            one = self._asked[row]
            if found[one] is None or not self._remarks.said(f"town:{one.label}"):
                others = world.many((unsure.get(row) or self._elsewhere.get(row) or like.get(row, []))[:3])
                self._remarks.doubts.append(
                    Doubt(one.label, found[one], [town for town in others if town != found[one]])
                )
        return found

    def _candidates(self) -> pd.DataFrame:
        """row, town and main, for each town that is called exactly so and lies where it is said to."""
        world, readings = self._world, dict[int, list[tuple[str, list[str]]]]()
        for row, one in enumerate(self._asked):
            said = self._remarks.said(f"town:{one.label}", f"town:{one.text}")
            if (
                (position := _POSITION.fullmatch(said))
                and abs(float(position[1])) <= 90
                and abs(float(position[2])) <= 180
            ):
                self._given[one] = Town(said, float(position[1]), float(position[2]))
            else:
                readings[row] = [(key(town), areas) for town, areas in _readings(said or one.text)]
        named = world.called([name for ways in readings.values() for name, _ in ways])
        towns, main, by_key = named["town"].to_numpy(), named["main"].to_numpy(), named.groupby("key").indices
        regions, rows = world.region[towns], dict[int, np.ndarray]()
        for row, ways in readings.items():
            for name, areas in (way for way in ways if way[0] in by_key):
                known = [found for area in areas if (found := world.regions_called(area))]
                if areas and not known and "," not in self._asked[row].text and "(" not in self._asked[row].text:
                    continue  # its last words are part of some other name
                if len(fitting := [at for at in by_key[name] if all(regions[at] in area for area in known)]):
                    rows[row] = np.array(fitting)
                    break
                self._elsewhere[row] = towns[by_key[name]].tolist()
        for column in range(max(len(one.areas) for one in self._asked)):
            self._narrow(rows, regions, towns, column)
        at = np.concatenate([np.zeros(0, np.int64), *rows.values()])
        return pd.DataFrame(
            {
                "row": np.repeat(list(rows), list(map(len, rows.values()))).astype(int),
                "town": towns[at],
                "main": main[at],
            }
        )

    def _narrow(self, rows: dict[int, np.ndarray], regions: np.ndarray, towns: np.ndarray, column: int) -> None:
        """By a column of areas, unless it fits so few rows that it must be a company's own regions."""
        within = {}
        for row, found in rows.items():
            one = self._asked[row]
            if (
                column < len(one.areas)
                and (area := self._world.regions_called(one.areas[column]))
                and not self._remarks.said(f"town:{one.label}", f"town:{one.text}")
            ):
                within[row] = found[[region in area for region in regions[found]]]
        if sum(map(bool, map(len, within.values()))) > len(within) / 2:
            for row, found in within.items():
                self._elsewhere[row] = towns[rows.pop(row)].tolist()
                rows |= {row: found} if len(found) else {}

    def _ranked(self, table: pd.DataFrame) -> pd.DataFrame:
        """With each candidate's `merit`, best first, and whether it is a `stray`: alone in its country and far off."""
        world, town = self._world, table["town"].to_numpy()
        size = np.log10(world.towns["population"].to_numpy()[town] + 500) + 0.8 * table["main"].to_numpy()
        table = table.assign(country=world.country[town], weight=10 ** (0.6 * size))
        # Each name votes for the countries that it could be in. It counts for the others only.
        votes = (
            (table["weight"] / table.groupby("row")["weight"].transform("sum"))
            .groupby([table["row"], table["country"]])
            .transform("sum")
        )
        total = votes[~table.duplicated(["row", "country"])].groupby(table["country"]).sum()
        share = ((table["country"].map(total) - votes) / max(table["row"].nunique() - 1, 1)).to_numpy()
        merit = size + 2 * np.log10(share + 0.02) * (not len(self._known))
        chosen = (
            table.assign(merit=merit)
            .sort_values("merit", ascending=False, kind="stable")
            .drop_duplicates("row")
            .sort_index()
        )
        anchors = np.vstack([unit_vectors(*self._known.T), world.vectors[chosen["town"]]]).astype(np.float32)
        owners = np.r_[np.full(len(self._known), -1), chosen["row"]]
        anchors, owners = (values[:: len(anchors) // MOST_ANCHORS + 1] for values in (anchors, owners))
        spread = max(
            float(np.median(np.linalg.norm(anchors - np.median(anchors, axis=0), axis=1))), 40 / EARTH_RADIUS_KM
        )
        company = np.zeros(len(table))
        for first in range(0, len(table), 5000):
            part = slice(first, first + 5000)
            squared = np.maximum(2 - 2 * world.vectors[town[part]] @ anchors.T, 0) / spread**2
            others = owners != table["row"].to_numpy()[part, None]
            company[part] = (others / (1 + squared)).sum(axis=1) / np.maximum(others.sum(axis=1), 1)
        stray = (company < 0.08) & ((share < 0.02) | bool(len(self._known))) & (len(anchors) > 3)
        table = table.assign(merit=merit + 1.5 * np.log10(company + 1e-3), stray=stray)
        return table.sort_values(["row", "merit"], ascending=[True, False], kind="stable")
