"""Filling in the positions that distances are needed from, and leaving out the few rows that have none."""

import re
from collections import defaultdict
from dataclasses import replace

import numpy as np
import pandas as pd

from facloc.case.case import Settings
from facloc.case.meaning.gazetteer import Town
from facloc.case.placing.candidates import Asked
from facloc.case.placing.reporting import is_an_area, not_understood, report, suggestion
from facloc.case.placing.search import How, Placed, Search
from facloc.case.reading.claims import plain_name
from facloc.case.reading.remarks import NOTHING, Remarks, some

LISTS = ("places", "sites", "sources")
LITTLE_DEMAND = 0.02  # of all; rows with no place that have less are left out unasked
FEWEST_TOWNS = 0.4  # of the names; with fewer, they are no names of towns
MOST_FAULTS = 200
SKIP = "places.unplaced"
_POSITION = re.compile(r"(-?\d+(?:\.\d+)?)[,; ]+(-?\d+(?:\.\d+)?)")
_NAMING_PLACES = ("lanes", "routes", "links", "mills", "existing")

Tables = dict[str, pd.DataFrame]


def locate(tables: Tables, settings: Settings, remarks: Remarks) -> Settings:
    """Afterwards every row that needs a position has one, or there are faults. The settings say what was left out."""
    may_skip = remarks.said(SKIP).lower() == "skip"
    lacking = {name: rows for name in LISTS if len(rows := _lacking(tables, name))}
    asked = {name: pd.Series(_asked_of(tables[name].loc[rows]), rows, object) for name, rows in lacking.items()}
    names: dict[Asked, list[str]] = defaultdict(list)
    for name, rows in asked.items():
        for one, called in zip(rows, tables[name]["name"][rows.index].tolist(), strict=True):
            names[one].append(called)
    if not names:
        return settings
    placed = _placed(list(names), tables, remarks)
    if remarks.faults:
        return settings
    unwanted = {one for one in names if _correction(one, remarks).lower() == NOTHING}
    report({one: found for one, found in placed.items() if one not in unwanted}, names, remarks)
    for name, rows in asked.items():
        towns = (placed[one].town or Town("", np.nan, np.nan) for one in rows)
        tables[name].loc[rows.index, ["lat", "lon"]] = np.array([town[1:] for town in towns])
    if (places := asked.get("places")) is not None:
        rough = [placed[one].how is How.AREA and not is_an_area(one, names[one]) for one in places]
        tables["places"].loc[places.index[rough], "rough"] = True

    lost = {name: rows[[placed[one].town is None for one in rows]] for name, rows in asked.items()}
    if not any(map(len, lost.values())):
        return settings
    if _may_leave_out(tables, lost, unwanted, may_skip, remarks):
        return _leave_out(tables, lost, settings, remarks)
    if len(lost.get("places", ())) == len(tables["places"]) > 2:
        remarks.faults.append(_without_positions(lost["places"].tolist(), tables["lanes"]))
    else:
        _refuse(tables, lost, unwanted, remarks)
    return settings


def _asked_of(table: pd.DataFrame) -> list[Asked]:
    """A row's name stands for its town, unless the table has a column of towns that is empty throughout."""
    blank = pd.Series("", table.index)
    town, address, code = (table.get(column, blank).fillna("") for column in ("town", "address", "postal_code"))
    text = town.where(town != "", address)
    if "town" not in table or (town != "").any():
        text = text.where((text != "") | ((code != "") & ("town" in table)), table["name"])
    areas = [table.get(area, blank).fillna("").tolist() for area in ("district", "region", "country")]
    rows = zip(text.tolist(), code.tolist(), *areas, strict=True)
    return [Asked(text, tuple(areas), code) for text, code, *areas in rows]


def _correction(asked: Asked, remarks: Remarks) -> str:
    if not remarks.corrections:
        return ""
    return remarks.said(*(f"town:{name}" for name in (asked.label, asked._replace(code="").label, asked.text)))


def _placed(asked: list[Asked], tables: Tables, remarks: Remarks) -> dict[Asked, Placed]:
    """A correction is a position, or a town that is looked up in place of all that the row says."""
    placed, searched = dict[Asked, Placed](), dict[Asked, Asked]()
    for one in asked:
        said = _correction(one, remarks)
        if (position := _POSITION.fullmatch(said)) and abs(float(position[1])) <= 90 and abs(float(position[2])) <= 180:
            placed[one] = Placed(How.GIVEN, Town(said, float(position[1]), float(position[2])))
        elif said.lower() == NOTHING:
            placed[one] = Placed(How.NOWHERE)
        else:
            searched[one] = Asked(said) if said else one
    if not searched:
        return placed
    known = np.vstack([tables[name][["lat", "lon"]].dropna().to_numpy(float) for name in LISTS])
    search = Search(list(searched.values()), known, remarks)
    for (one, instead), found in zip(searched.items(), search.placed(), strict=True):
        if found.how is How.AREA and not remarks.is_own_list:
            found = Placed(How.NOWHERE, None, found.others)
        placed[one] = found._replace(how=How.TOWN) if found.town and instead != one else found
    found_share = sum(one.town is not None for one in placed.values()) / len(placed)
    if found_share < FEWEST_TOWNS and not len(known) and len(searched) > 2 and not remarks.faults:
        remarks.faults.append(_without_positions(asked, tables["lanes"]))
    remarks.notes += not_understood(list(searched.values()), search.candidates.columns)
    return placed


def _may_leave_out(
    tables: Tables, lost: dict[str, pd.Series], unwanted: set[Asked], may_skip: bool, remarks: Remarks
) -> bool:
    """Never where other tables may speak of the rows. Unasked, only a few places of someone's own list."""
    if any(len(tables[name]) for name in _NAMING_PLACES) or len(lost.get("places", ())) == len(tables["places"]):
        return False
    unasked = {name: rows.index[[one not in unwanted for one in rows]] for name, rows in lost.items()}
    if may_skip or not any(map(len, unasked.values())):
        return True
    demand = tables["places"]["demand"]
    only_places = not any(len(rows) for name, rows in unasked.items() if name != "places")
    return remarks.is_own_list and only_places and demand[unasked["places"]].sum() < LITTLE_DEMAND * demand.sum()


def _leave_out(tables: Tables, lost: dict[str, pd.Series], settings: Settings, remarks: Remarks) -> Settings:
    """A site or source that was to stand at such a place goes with it."""
    places = tables["places"]
    gone = places.loc[lost["places"].index] if "places" in lost else places[:0]
    for name in LISTS:
        table = tables[name]
        is_gone = table["lat"].isna() & table["name"].map(plain_name).isin(gone["name"].map(plain_name))
        is_gone |= table.index.isin(lost[name].index if name in lost else [])
        if is_gone.any():
            share = f", {gone['demand'].sum() / (places['demand'].sum() or 1):.1%} of demand" if table is places else ""
            names = "; ".join(table["name"][is_gone].unique())
            remarks.notes.append(f"{name}: left out, having no position{share}: {names}.")
            tables[name] = table[~is_gone]
    rows, demand = settings.left_out_rows + len(gone), settings.left_out_demand + float(gone["demand"].sum())
    return replace(settings, left_out_rows=float(rows), left_out_demand=float(f"{demand:.12g}"))


def _refuse(tables: Tables, lost: dict[str, pd.Series], unwanted: set[Asked], remarks: Remarks) -> None:
    doubts = {doubt.name: doubt for doubt in remarks.doubts}
    faults = [
        f"{name}, row {number}: “{one.label or tables[name]['name'][number]}” has no position and is not a known town."
        f"{suggestion(doubts[one.label]) if one.label in doubts else ''} "
        f"Correct it, or set town:{one.label} to a town, to its latitude and longitude, or to none."
        for name, rows in lost.items()
        for number, one in rows[:MOST_FAULTS].items()
    ]
    if any(len(tables[name]) for name in _NAMING_PLACES):
        remarks.faults += faults + ["Rows cannot be left out, since other tables speak of them."] * bool(unwanted)
    else:
        count = sum(map(len, lost.values()))
        remarks.faults += [f"To go on without the {count:,} not found, set {SKIP} to skip.", *faults]


def _lacking(tables: dict[str, pd.DataFrame], name: str) -> pd.Index:
    """The rows of a list that need a position and have none, nor a place's."""
    table, lanes, inbound = tables[name], tables["lanes"], tables["inbound"]
    if table.empty or not (blank := table["lat"].isna() & table["lon"].isna()).any():
        return table.index[:0]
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
    if not needed[name]:
        return table.index[:0]
    names = table["name"].map(plain_name)
    blank &= ~names.isin(names[~blank])
    if name != "places" and (needed["places"] or tables["places"]["lat"].notna().all()):
        blank &= ~names.isin(tables["places"]["name"].map(plain_name))
    return table.index[blank]


def _is_timed(lanes: pd.DataFrame) -> bool:
    """Whether every pair has minutes, in one of its rows."""
    if lanes["minutes"].isna().all():
        return False
    return bool(lanes.groupby(["from", "to"])["minutes"].count().all())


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
