"""The one way from a user's files to a `Case`, for the page, the command line and Python."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from facloc.case.breakdown.products import pass_over_products, spelled_alike
from facloc.case.breakdown.table import demand_table
from facloc.case.case import Case, Settings
from facloc.case.checks import since_release_two, upgrades
from facloc.case.checks.accounting import account_for
from facloc.case.checks.contradictions import contradictions
from facloc.case.checks.suspicions import suspicions
from facloc.case.frames import completed, with_listed_demand
from facloc.case.meaning import units
from facloc.case.meaning.cells import as_text
from facloc.case.names import Names
from facloc.case.placing.locating import locate
from facloc.case.reading.draft import Draft
from facloc.case.reading.files import File, Grid, Sheet, files_at, read_sheets
from facloc.case.reading.parser import HELPERS, MOST_FAULTS, Parser
from facloc.case.reading.remarks import NOTHING, Question, Remarks
from facloc.case.schema import DEMAND, PLACES, TABLES, Table
from facloc.case.shaping.columns import LISTS
from facloc.case.shaping.repeats import first_rows, places_of_orders, rows_sharing_a_key, with_orders, without_repeats
from facloc.case.shaping.tables import find_tables
from facloc.errors import InputError
from facloc.paths import DATA_FOLDER

Tables = dict[str, pd.DataFrame]


@dataclass(frozen=True)
class Reading:
    """What was made of some sheets. There is a case unless the remarks have faults."""

    drafts: dict[str, Draft]
    remarks: Remarks
    case: Case | None

    def checked(self) -> Case:
        """The case. Raises `InputError` with every fault."""
        if self.case is None:
            faults = self.remarks.faults
            raise InputError(
                *faults[:MOST_FAULTS], *["There may be more faults after these."] * (len(faults) >= MOST_FAULTS)
            )
        return self.case


def load_case(path: str | PathLike[str] | None = None, read: Mapping[str, str] | None = None) -> Case:
    """Read a list of places, a folder of CSV files, a zip of one, or a workbook; by default, the Mexico case.

    Raises `InputError`, with every fault found, if the files are not a valid case. What was understood, skipped,
    converted or looks suspicious is in the case's `notes`. `read` corrects a guess: `{"places.demand": "Sales"}`.
    """
    return case_from_files(files_at(DATA_FOLDER / "mexico" if path is None else Path(path)), read)


@cache
def bundled_case() -> Case:
    """Mexico, read once."""
    return load_case()


def case_from_files(files: list[File], corrections: Mapping[str, str] | None = None) -> Case:
    """From names and contents."""
    notes = list[str]()
    return understand(read_sheets(files, notes), notes, corrections or {}).checked()


def case_from_grids(grids: Mapping[str, Grid]) -> Case:
    """From tables that are already in the schema's own form, so nothing is guessed."""
    return _read({name: Draft.exact(name, grid) for name, grid in grids.items() if name in TABLES}, Remarks()).checked()


def understand(
    sheets: list[Sheet],
    notes: list[str],
    corrections: Mapping[str, str],
    base: Callable[[], Mapping[str, Grid]] | None = None,
) -> Reading:
    """Sheets that have no places take the tables that they lack from `base`.

    If the case is refused, it is read again without any sheet that is a table in name only.
    """
    reading = _as_found(sheets, notes, corrections, base)
    if reading.case is None and (namesakes := upgrades.namesakes(reading.drafts)):
        left_out = {f"sheet:{draft.sheet.name}": NOTHING for draft in namesakes.values()}
        reasons = [
            f"{draft.sheet.label} was not used: it has none of the positions, terms or names of a table of {name}."
            for name, draft in namesakes.items()
        ]
        reading = _as_found(sheets, notes + reasons, left_out | dict(corrections), base)
    faults = reading.remarks.faults
    faults += [*upgrades.ways_round(reading.drafts, faults), *since_release_two.ways_round(reading.drafts, faults)]
    return reading


def _as_found(
    sheets: list[Sheet],
    notes: list[str],
    corrections: Mapping[str, str],
    base: Callable[[], Mapping[str, Grid]] | None,
) -> Reading:
    remarks = Remarks(notes=list(notes))
    remarks.correct(corrections)
    drafts = find_tables(sheets, remarks)
    if base and drafts and "places" not in drafts:
        drafts = {name: Draft.exact(name, grid) for name, grid in base().items()} | drafts
        remarks.notes.append(
            "There is no places table, so the tables that are missing were taken from the case in use."
        )
    return _read(drafts, remarks)


def _read(found: dict[str, Draft], remarks: Remarks) -> Reading:
    pass_over_products(found, remarks)
    drafts = {name: draft for name, draft in found.items() if draft.rows}
    if "places" not in drafts:
        remarks.faults.append(
            "The places table is missing or has no rows. Add a list of places: a name for each is enough."
        )
    parser = Parser(drafts, remarks)
    settings = parser.settings(_settings_in_headings(drafts, remarks))
    tables = _tables(drafts, parser, settings, remarks)
    account_for(drafts, remarks)
    if not remarks.faults:
        _spell_sizes(tables, remarks)
        tables["places"] = _with_demand(tables["places"], tables["demand"], drafts, remarks)
    if not remarks.faults and not drafts["places"].is_exact:
        settings = locate(tables, settings, remarks)
        _follow_those_left_out(tables)
    if remarks.faults:
        return Reading(found, remarks, None)
    given = {name: rows for name, rows in tables.items() if len(rows)}
    case = Case({name: _typed(TABLES[name], rows) for name, rows in given.items()}, settings)
    strides = {name: draft.stride for name, draft in drafts.items()}
    case.row_numbers = {name: (rows.index // strides.get(name, 1)).tolist() for name, rows in given.items()}
    remarks.faults += contradictions(case) or [f"{key} corrects nothing in these files." for key in remarks.unused()]
    if remarks.faults:
        return Reading(found, remarks, None)
    remarks.notes += upgrades.now_counting(drafts, case)
    if not remarks.is_current:
        remarks.notes += since_release_two.now_counting(drafts, case)
    remarks.notes += suspicions(case)
    case.notes = (*remarks.understood, *remarks.notes)
    return Reading(found, remarks, case)


def _tables(drafts: dict[str, Draft], parser: Parser, settings: Settings, remarks: Remarks) -> Tables:
    """Every table but the settings, by row number. One that is absent or cannot be read is empty."""
    tables = {name: completed(table, None).copy(deep=False) for name, table in TABLES.items() if name != "settings"}
    for name in list(tables):
        before = len(remarks.faults)
        if (rows := parser.table(name, settings)) is not None:
            tables[name] = rows
        if rows is not None and len(remarks.faults) == before:
            if name == "places":
                tables |= _places(rows, drafts, parser, settings, remarks)
            else:
                rows = spelled_alike(rows, tables["demand"]) if "product" in rows else rows
                tables[name] = _tidied(rows, drafts[name], remarks)
        has_names = len(tables[name]) and "name" in tables[name]
        parser.names[name] = tables[name]["name"].dropna().tolist() if has_names else []
    return tables


def _places(
    rows: pd.DataFrame, drafts: dict[str, Draft], parser: Parser, settings: Settings, remarks: Remarks
) -> Tables:
    """The places with their orders; and the table `demand`, if either is planned by product or by year."""
    before = len(remarks.faults)
    orders = parser.table("orders", settings)
    if orders is not None and len(remarks.faults) == before:
        rows = with_orders(rows, orders, drafts["orders"], remarks)
    if len(remarks.faults) > before:
        return {"places": rows}
    rows = rows.assign(demand=rows["demand"].astype(float).fillna(0.0))
    places = _tidied(rows, drafts["places"], remarks)
    draft, lines = (drafts["places"], rows) if orders is None else (drafts["orders"], orders)
    if draft.breakdown is None or len(remarks.faults) > before:
        return {"places": places}
    place = first_rows(rows, drafts["places"]).map(places["name"])
    if orders is not None:
        place = places_of_orders(rows, orders).map(place)
    amount = draft.breakdown.amount
    if draft.breakdown.parts:
        amounts = parser.parts[draft.table.name, amount]
    else:
        amounts = [lines[amount] if draft.has(amount) else pd.Series(1.0, lines.index)]
    demand = demand_table(draft, amounts, place, remarks)
    remarks.faults += _too_long(DEMAND, demand)
    return {"places": places, "demand": demand}


def _with_demand(
    places: pd.DataFrame, demand: pd.DataFrame, drafts: dict[str, Draft], remarks: Remarks
) -> pd.DataFrame:
    """With the demand that counts, and a candidate wherever there is demand unless the row says."""
    if demand.empty:
        return places.assign(candidate=places["candidate"].astype("boolean").fillna(places["demand"] > 0))
    listed = with_listed_demand(places, demand)
    own = drafts["places"]
    if "demand" in drafts and own.has("demand") and not own.is_exact:
        is_the_same = np.allclose(listed["demand"], places["demand"], rtol=1e-9)
        if not is_the_same:
            remarks.notes.append(
                f"The demand is that of {drafts['demand'].sheet.label}, so “{own.heading('demand')}” in places was "
                f"not used. To use that instead, set sheet:{drafts['demand'].sheet.name} to none."
            )
    return listed


def _follow_those_left_out(tables: Tables) -> None:
    """A place, site or source that could not be found takes its demand and its products with it."""
    names = {name: {*tables[name]["name"]} for name in ("places", "sites", "sources")}
    suppliers = names["sources"] | (names["sites"] or names["places"])
    for name, column, kept in (("demand", "place", names["places"]), ("product_supply", "from", suppliers)):
        if len(rows := tables[name]):
            tables[name] = rows[rows[column].isin(kept)]


def _too_long(table: Table, rows: pd.DataFrame) -> list[str]:
    if len(rows) <= table.most_rows:
        return []
    return [f"{table.name} has {len(rows):,} rows; the limit is {table.most_rows:,}."]


def _settings_in_headings(drafts: dict[str, Draft], remarks: Remarks) -> dict[str, Any]:
    """A list that is in pallets a year is shown so. Where there are plant types, only the settings say that."""
    if "plant_types" in drafts or "places" not in drafts or drafts["places"].is_exact:
        return {}
    rates = [
        (name, column, draft.heading(column))
        for name, draft in drafts.items()
        for column in units.RATES
        if draft.has(column) and (column != "min_throughput" or units.period_of(draft.heading(column)))
    ]
    periods = {
        units.period_of(remarks.said(f"{name}.{column}.unit")) or units.period_of(heading)
        for name, column, heading in rates
    }
    unit = next(filter(None, (units.counted_in(heading) for _, _, heading in rates)), "")
    in_miles = any(units.is_in_miles(draft.heading("km")) for draft in drafts.values())
    own = {"period": periods.pop()} if periods in ({"month"}, {"year"}) else {}
    return own | ({"unit": unit} if unit else {}) | ({"distance_unit": "miles"} if in_miles else {})


def _tidied(rows: pd.DataFrame, draft: Draft, remarks: Remarks) -> pd.DataFrame:
    """With one row for each key."""
    table = draft.table
    if not draft.is_exact and table in LISTS:
        rows = without_repeats(rows, draft, remarks)
    remarks.faults += _too_long(table, rows)
    repeats = rows_sharing_a_key(rows, table.key)
    may_sum = table is PLACES and not draft.is_exact
    if may_sum and repeats:
        remarks.questions["places.repeats"] = Question("Some places are there twice.", {"sum": "Add up their demand"})
    for numbers in repeats[:MOST_FAULTS]:
        where = " and ".join(str(number // draft.stride) for number in numbers[:10])
        name = _key_in_words(rows.loc[numbers[0], list(table.key)])
        remedy = ", or give each its own name" if table.key == ("name",) else ""
        remarks.faults.append(
            f"{table.name}, rows {where}, column {table.key[0]}: “{name}” is there more than once; "
            f"keep one row{remedy}." + " To add them up, set places.repeats to sum." * may_sum
        )
    return rows


def _key_in_words(key: pd.Series) -> str:
    """Such as "Lyon to Paris, Beer" or "Paris, Beer, 2027"."""
    words = {column: as_text(value) for column, value in key.dropna().items()}
    if "to" in words:
        words["from"] += f" to {words.pop('to')}"
    return ", ".join(filter(None, words.values()))


def _spell_sizes(tables: dict[str, pd.DataFrame], remarks: Remarks) -> None:
    """Write the sizes of existing plants as the plant types and sites do."""
    sizes, existing = (
        Names({*tables["plant_types"]["name"], *tables["sites"]["size"]} - {""}, "plant type"),
        tables["existing"],
    )
    for number, size in existing["type"].items():
        try:
            existing.loc[number, "type"] = sizes.find(size)
        except InputError as error:
            remarks.faults.append(f"existing, row {number}, column type: {error}")


def _typed(table: Table, rows: pd.DataFrame) -> pd.DataFrame:
    dtypes = {column.name: column.dtype for column in table.columns}
    items = [name for name in rows.columns if name not in dtypes and name not in HELPERS]
    dtypes |= dict.fromkeys(items, "float64")
    mistyped = [name for name, dtype in rows.dtypes.items() if name in dtypes and dtype != dtypes[name]]
    return rows.assign(**{name: rows[name].astype(dtypes[name]) for name in mistyped})[list(dtypes)]
