"""One list that holds more than places: rows that are sites or sources, or the terms of a site beside the demand."""

import re
from collections import Counter
from functools import lru_cache
from typing import Any

from facloc.case.meaning.amount_values import values_of
from facloc.case.meaning.cells import is_blank
from facloc.case.meaning.headings import bare, called, match_columns, meaning
from facloc.case.meaning.numbers import is_missing, readings
from facloc.case.meaning.vocabulary import ROLE_WORDS, TABLE_WORDS, VALUE_WORDS, WORDS
from facloc.case.reading.draft import WHEREABOUTS, Draft
from facloc.case.reading.remarks import Question, Remarks, some
from facloc.case.schema import TABLES
from facloc.case.shaping.shipments import ORIGIN

_POSITION = ("name", "lat", "lon", "x", "y", *WHEREABOUTS)
_ROLES = {
    "places": WORDS["customer"] + ROLE_WORDS["places"],
    "sites": WORDS["site"] + ROLE_WORDS["sites"],
    "sources": WORDS["source"] + ROLE_WORDS["sources"],
}
_MOST_ROLE_WORDS = 12  # different ones in a column
_LEAST_KNOWN = 0.75  # of the rows, where none is marked as supply
_OF_DELIVERIES = re.compile("shipping|freight|transport|deliver|fracht|versand|envio|flete|frete|livraison")


@lru_cache(maxsize=256)
def role_of(cell: Any) -> str | None:
    """The table that a row belongs to if it is marked with this word."""
    words = re.sub(r" (?:point|node|location|site|centre|center)s?$", "", bare(str(cell)))
    role = meaning(str(cell), _ROLES) or meaning(str(cell), TABLE_WORDS) or meaning(words, _ROLES)
    return role if role in _ROLES else None


def find_roles(places: Draft) -> None:
    """Find the column, if any, that says whether each row is a customer, a warehouse or a factory.

    Rows with another mark or none, such as a total, stay among the places.
    """
    announced = called("role", places.headings, loosely=True)
    for position in range(len(places.headings)):
        if len(set(places.sample(position))) > _MOST_ROLE_WORDS:
            continue
        marks = Counter(places.at(position))
        roles = {mark: role for mark in marks if len(marks) <= _MOST_ROLE_WORDS and (role := role_of(mark))}
        has_both = "places" in roles.values() and len(set(roles.values())) > 1
        has_supply = len(marks) > 1 and any(map(_is_supply, roles))
        are_known = sum(marks[mark] for mark in roles) >= _LEAST_KNOWN * marks.total()
        if (has_supply and (has_both or position in announced)) or (has_both and are_known and position in announced):
            places.release({position})
            places.columns["role"] = [position]
            return


def _is_supply(cell: Any) -> bool:
    return bare(str(cell)).partition(" ")[0] in WORDS["supply"]


def split_by_role(drafts: dict[str, Draft], remarks: Remarks) -> None:
    """Move the rows that are no places to tables of their own, or leave them out where there is such a table."""
    places = drafts["places"]
    if not places.has("role"):
        return
    cells = places.cells("role")
    roles = {cell: role_of(cell) or "places" for cell in set(cells)}
    every = places.rows
    for table in ("sites", "sources", "places"):
        rows = {number: row for (number, row), cell in zip(every.items(), cells, strict=True) if roles[cell] == table}
        marks = some(sorted(f"“{cell}”" for cell, role in roles.items() if role == table))
        if table == "places":
            places.rows = rows
        elif rows and table in drafts:
            remarks.notes.append(f"places: the rows marked {marks} were left out, since there is a table of {table}.")
        elif rows:
            drafts[table] = _part_of(places, table, rows)
            what = "sources of supply" if table == "sources" else table
            names = some(drafts[table].cells("name"))
            remarks.notes.append(f"places: the rows marked {marks} are {what}, and not demand: {names}.")


def limit_supply(drafts: dict[str, Draft], remarks: Remarks) -> None:
    """In a row that is marked as supply, the amount is the most that it ships, if together they meet the demand."""
    places, sources = drafts["places"], drafts.get("sources")
    if not (sources and sources.headings is places.headings and places.has("role")) or sources.has("capacity"):
        return
    positions = places.positions("demand")
    if len(positions) != 1 or not any(map(_is_supply, sources.at(places.columns["role"][0]))):
        return
    cells = sources.at(positions[0])
    if not all(value > 0 for value in values_of(cells)):
        return
    if sum(values_of(cells)) >= sum(values_of(places.cells("demand"))):
        sources.columns["capacity"] = positions
    else:
        remarks.notes.append(
            f"sources: the supply in {places.label(positions[0])} is less than the demand, so it was not used as a "
            "limit. To use it, move it to a column called capacity."
        )


def _part_of(places: Draft, table_name: str, rows: dict[int, list[Any]]) -> Draft:
    """Some rows of the places' sheet as another table, with the columns that only that table has."""
    table = TABLES[table_name]
    taken = places.used - set(places.columns.get("cost_factor", ()))
    own = match_columns(table, ["" if at in taken else heading for at, heading in enumerate(places.headings)])
    own = {name: at for name, at in own.items() if name not in (*_POSITION, "size", "max_count")}
    shared = {name: at for name, at in places.columns.items() if name in _POSITION}
    made = {name: column for name, column in places.made.items() if name in _POSITION}
    return Draft(table, places.sheet, places.headings, shared | own, rows, made=made)


def sites_beside_places(drafts: dict[str, Draft], remarks: Remarks) -> None:
    """A capacity or a cost beside the demand makes that row a site too. The costs of an order line do not."""
    places = drafts["places"]
    said = remarks.said("places.sites").lower()
    if {"sites", "plant_types"} & drafts.keys() or said == "no":
        return
    sites = _part_of(places, "sites", places.rows)
    if remarks.is_own_list and said != "yes" and not _has_terms_of_sites(places, sites):
        return
    terms = [name for name in sites.columns if name not in _POSITION]
    if not any(name in ("capacity", "existing") or "cost" in name for name in terms) or terms == ["cost_total"]:
        return
    priced = [sites.cells(name) for name in terms if name not in ("existing", "may_close")] or [[1] * len(sites.rows)]
    is_empty = is_missing if remarks.is_own_list else is_blank
    kept = (
        not all(map(is_empty, cells))
        and meaning(str(candidate), VALUE_WORDS) != "no"
        and set(readings(capacity).values()) != {0}
        for candidate, capacity, *cells in zip(places.cells("candidate"), sites.cells("capacity"), *priced, strict=True)
    )
    sites.rows = {number: cells for (number, cells), keep in zip(places.rows.items(), kept, strict=True) if keep}
    if sites.rows:
        drafts["sites"] = sites
        remarks.questions["places.sites"] = Question(
            "Are the capacities and costs beside the places those of sites?", {"yes": "Yes", "no": "No, leave them out"}
        )
        which = "Each row" if len(sites.rows) == len(places.rows) else f"Each of the {len(sites.rows):,} rows with one"
        remarks.notes.append(
            f"places has {some(f'“{sites.heading(name)}”' for name in terms)}. {which} is a site as well as a place; "
            "if not, set places.sites to no."
        )


def _has_terms_of_sites(places: Draft, sites: Draft) -> bool:
    """Whether the rows are no order lines or shipments, and their costs are more than those of delivering there."""
    if sites.has("fixed_cost"):
        return True
    if places.has("line") or places.has(ORIGIN):
        return False
    terms = [name for name in sites.columns if name not in _POSITION]
    return not all(_OF_DELIVERIES.search(bare(sites.heading(name))) for name in terms)
