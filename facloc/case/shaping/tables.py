"""From sheets to drafts of the schema's tables, whatever shape the sheets have."""

import difflib
from collections import Counter
from dataclasses import replace

from facloc.case.meaning.cells import as_text, is_blank
from facloc.case.meaning.headings import called, match_columns, meaning
from facloc.case.meaning.numbers import readings
from facloc.case.meaning.times import speaks_of_time
from facloc.case.meaning.vocabulary import TABLE_WORDS, VALUE_WORDS, WORDS
from facloc.case.reading import claims
from facloc.case.reading.claims import READABLE, Claim, names_in, plain_name
from facloc.case.reading.draft import WHEREABOUTS, Draft, filled
from facloc.case.reading.files import Sheet
from facloc.case.reading.layout import glance, lay_out
from facloc.case.reading.remarks import NOTHING, Question, Remarks, is_correction, some
from facloc.case.schema import INBOUND, LANES, ORDERS, PLACES, SITES, TABLES
from facloc.case.shaping.amounts import count_each_once
from facloc.case.shaping.columns import settle_columns
from facloc.case.shaping.matrix import Matrix
from facloc.case.shaping.travel_times import add_times, has_only_times, untitled_ends

_ROLES = {"places": WORDS["customer"], "sites": WORDS["site"], "sources": WORDS["source"]}
_POSITION = ("name", "lat", "lon", "x", "y", *WHEREABOUTS)
_KEYS = ("id", "name", "town", "postal_code")  # what orders may call a place by
_LISTS = ("places", "sites", "sources")
_TALLEST_MATRIX = 5000  # rows, for one that has to name the places too


def find_tables(sheets: list[Sheet], remarks: Remarks) -> dict[str, Draft]:
    """Lists come first, since the other sheets are told by whose names they hold."""
    found, is_older = claims.claimed([_without_corrections(sheet, remarks) for sheet in sheets], remarks)
    remarks.is_own_list = not claims.is_full_case(found)
    finder = _Finder(remarks, is_older)
    for claim in sorted(found, key=_turn):
        finder.take(claim)
    drafts = finder.drafts
    if (places := drafts.get("places")) and not is_older:
        _split_by_role(drafts, places, remarks)
        _sites_beside_places(drafts, places, remarks)
        _sites_of_lanes(drafts, remarks)
    if places and places.has("name") and not (places.has("demand") or "orders" in drafts):
        count_each_once(places, remarks)
    return drafts


def _turn(claim: Claim) -> tuple[bool, bool, int, bool]:
    """Travel times come after distances and costs, whose lanes they may be for."""
    return claim.table != "places", claim.table not in _LISTS, claim.rank, speaks_of_time(claim.sheet.name)


def _without_corrections(sheet: Sheet, remarks: Remarks) -> Sheet:
    """Rows of the settings may be corrections. They are taken in, and left empty."""
    if meaning(claims.words_of(sheet), TABLE_WORDS) != "settings":
        return sheet
    pairs = [[*map(as_text, filled(cells)), "", ""][:2] for cells in sheet.grid]
    remarks.correct({key: value for key, value in pairs if is_correction(key)})
    return sheet._replace(
        grid=[[] if is_correction(key) else cells for (key, _), cells in zip(pairs, sheet.grid, strict=True)]
    )


class _Finder:
    def __init__(self, remarks: Remarks, is_older: bool) -> None:
        self.drafts: dict[str, Draft] = {}
        self._remarks, self._is_older, self._ranks = remarks, is_older, dict[str, int]()

    def take(self, claim: Claim) -> None:
        """Make it a draft, or say why not."""
        rank, name, sheet = claim
        if name != NOTHING and self._as_matrix(claim):
            return
        if not self._is_older and rank > claims.CHOSEN and "places" in self.drafts:
            name = self._by_content(claim)
        if name in READABLE and name not in self.drafts and (draft := self._laid_out(name, sheet)):
            self.drafts[name], self._ranks[name] = draft, rank
        elif name in self.drafts and self._ranks.get(name) == rank:
            self._remarks.faults.append(
                f"Both {self.drafts[name].sheet.label} and {sheet.label} look like the {name} table; "
                "remove or rename one."
            )
        elif name != NOTHING:
            self._remarks.notes.append(
                f"{sheet.label} was not used. To use it, call it after a table ({', '.join(READABLE)}), "
                f"or set sheet:{sheet.name} to one."
            )

    def _laid_out(self, name: str, sheet: Sheet) -> Draft | None:
        top = self._remarks.said(*(f"headings:{label}" for label in (sheet.label, sheet.name))).lower()
        if top and top != NOTHING and not top.isdecimal():
            self._remarks.faults.append(f"headings:{sheet.name} cannot be “{top}”: give the number of a row, or none.")
        draft = lay_out(READABLE[name], sheet, int(top) if top.isdecimal() else 0 if top else None)
        if name == "settings":
            return draft
        if name == "orders" and not self._join(draft):
            return None
        if name == "lanes":
            draft.columns |= untitled_ends(draft, self._names("places"))
        settle_columns(draft, self._remarks)
        return draft

    def _names(self, table: str) -> set[str]:
        return names_in(self.drafts[table], "name") if table in self.drafts else set()

    def _as_matrix(self, claim: Claim) -> bool:
        rank, name, sheet = claim
        may_be = name in ("", "lanes", "inbound", "links", "routes") or (name == "places" and rank == claims.GUESS)
        if not may_be or glance(LANES, sheet).has("from", "to") or (self._is_older and not name):
            return False
        is_list = "places" not in self.drafts and len(sheet.grid) > _TALLEST_MATRIX
        if is_list or (matrix := Matrix.of(sheet)) is None:
            return False
        starts, ends = matrix.sides
        if "places" not in self.drafts:
            if not (matrix.has_demand or len(starts & ends) > max(len(ends) / 2, 1)):
                return False
            table = LANES
        elif name != "inbound" and self._as_times_of_lanes(matrix):
            return True
        elif name == "inbound" or (
            "lanes" in self.drafts
            or (
                (starts | ends) & self._names("sources")
                and not (starts | ends) & self._names("places") - self._names("sites")
            )
        ):
            if "inbound" in self.drafts or not matrix.faces(self._names("sites")):
                return False
            table = INBOUND
        elif matrix.faces(self._names("places")):
            table = LANES
        else:
            return False
        made = matrix.drafts(table, self._remarks)
        if "places" not in self.drafts | made:
            names = {number: [name] for number, name in enumerate(filled(matrix.grid[0][1:]), 1)}
            made["places"] = Draft(PLACES, made["lanes"].sheet, ["name"], {"name": [0]}, names)
        self.drafts = made | self.drafts
        return True

    def _as_times_of_lanes(self, matrix: Matrix) -> bool:
        lanes = self.drafts.get("lanes")
        if lanes is None or lanes.has("minutes") or matrix.said_to_hold != "minutes":
            return False
        if set.union(*matrix.sides) & self._names("sources") - names_in(lanes, "from"):
            return False
        if is_for_lanes := matrix.faces(self._names("places")):
            add_times(lanes, matrix.drafts(LANES, Remarks())["lanes"], self._remarks)
        return is_for_lanes

    def _by_content(self, claim: Claim) -> str:
        """What a sheet is, given the lists."""
        rank, name, sheet = claim
        if (name in ("links", "routes") and rank > claims.OWN_NAME) or not name:
            pairs = glance(LANES, sheet)
            if pairs.has("from", "to"):
                pairs = lay_out(LANES, sheet)
                starts, ends = names_in(pairs, "from"), names_in(pairs, "to")
                if starts <= self._names("sources") and ends <= self._names("sites"):
                    return "inbound"
                is_timed = "lanes" not in self.drafts and has_only_times(pairs)
                is_priced = pairs.has("unit_cost") or not name or is_timed
                return "lanes" if is_priced or len(starts - self._names("places")) > len(starts) / 2 else name
        if name:
            return name
        if "lanes" not in self.drafts and untitled_ends(glance(LANES, sheet), self._names("places")):
            return "lanes"
        if self._join(glance(ORDERS, sheet)):
            return "orders"
        listed = glance(SITES, sheet)
        located = (
            listed.has("lat")
            or listed.has("x", "y")
            or any(called(entry, listed.headings) for entry in ("town", "position"))
        )
        return "sites" * bool(
            called("site", listed.headings) or (located and (listed.has("capacity") or listed.has("fixed_cost")))
        )

    def _join(self, orders: Draft) -> bool:
        """Find the column of the orders and that of the places which hold the same customers."""
        places = self.drafts.get("places")
        if places is None or (
            places.has("demand")
            and "places.demand" not in self._remarks.corrections
            and not self._remarks.said(f"sheet:{orders.sheet.name}", f"sheet:{orders.sheet.label}")
        ):
            return False
        keys = {
            at: set(map(plain_name, places.at(at)))
            for at in (*(places.columns.get(c, [0])[0] for c in _KEYS), *places.spare(False))
        }
        amounts = set(orders.columns.get("quantity", ()))
        sample = replace(orders, rows=dict(list(orders.rows.items())[:300]))
        shares = {
            (at, key): sum(plain_name(cell) in names for cell in sample.at(at)) / max(len(sample.rows), 1)
            + 0.2 * (plain_name(orders.headings[at]) == plain_name(places.headings[key]))
            + 0.1 * (at in orders.columns.get("customer", ()))
            for at in range(len(orders.headings))
            for key, names in keys.items()
            if at not in amounts
        }
        if not shares or max(shares.values()) < 0.6:
            return False
        at, key = max(shares, key=shares.__getitem__)
        orders.columns["customer"], places.columns["key"] = [at], [key]
        if not amounts:
            spare = [
                n
                for n in orders.spare(numbers=True)
                if not any(n in called(entry, orders.headings, True) for entry in ("id", "line"))
            ]
            orders.columns |= {"quantity": spare} if spare else {}
        return True


def _part_of(places: Draft, table_name: str, rows: dict[int, list[object]]) -> Draft:
    """Some rows of the places' sheet as another table, with the columns that only that table has."""
    table, taken = TABLES[table_name], places.used - set(places.columns.get("cost_factor", ()))
    own = match_columns(table, ["" if at in taken else heading for at, heading in enumerate(places.headings)])
    own = {name: at for name, at in own.items() if name not in (*_POSITION, "size", "max_count")}
    shared = {name: at for name, at in places.columns.items() if name in _POSITION}
    made = {name: column for name, column in places.made.items() if name in _POSITION}
    return Draft(table, places.sheet, places.headings, shared | own, rows, made=made)


def _split_by_role(drafts: dict[str, Draft], places: Draft, remarks: Remarks) -> None:
    """One list in which a column says whether each row is a customer, a warehouse or a factory."""
    for position in called("role", places.headings):
        words = {
            cell: meaning(str(cell), _ROLES) or meaning(str(cell), TABLE_WORDS) for cell in set(places.at(position))
        }
        roles = [words[cell] for cell in places.at(position)]
        if (
            set(roles) - set(_ROLES)
            or "places" not in roles
            or {"sites", "sources"} & drafts.keys()
            or len(set(roles)) < 2
        ):
            continue
        every, places.columns["role"] = places.rows, [position]
        for table in (table for table in ("sites", "sources", "places") if table in roles):
            rows = {number: cells for (number, cells), role in zip(every.items(), roles, strict=True) if role == table}
            drafts[table] = places if table == "places" else _part_of(places, table, rows)
            drafts[table].rows = rows
        remarks.notes = [
            note for note in remarks.notes if "demand is empty" not in note or "" in places.cells("demand")
        ]
        return


def _sites_beside_places(drafts: dict[str, Draft], places: Draft, remarks: Remarks) -> None:
    """A capacity or a cost beside the demand makes that row a site too."""
    if {"sites", "plant_types"} & drafts.keys() or remarks.said("places.sites").lower() == "no":
        return
    sites = _part_of(places, "sites", places.rows)
    terms = [name for name in sites.columns if name not in _POSITION]
    if not any(name in ("capacity", "existing") or "cost" in name for name in terms) or terms == ["cost_total"]:
        return
    priced = [sites.cells(name) for name in terms if name not in ("existing", "may_close")] or [[1] * len(sites.rows)]
    kept = (
        not all(map(is_blank, cells))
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


def _sites_of_lanes(drafts: dict[str, Draft], remarks: Remarks) -> None:
    """With no list of sites, lanes that start elsewhere than at places name them. A slip of spelling does not."""
    if "sites" in drafts or not (lanes := drafts.get("lanes")) or not lanes.has("from"):
        return
    places, sources = (
        names_in(drafts["places"], "name"),
        names_in(drafts["sources"], "name") if "sources" in drafts else set(),
    )
    starts = {
        plain_name(cell): (number, cell)
        for number, cell in reversed(list(zip(lanes.rows, lanes.cells("from"), strict=True)))
    }
    starts = {name: first for name, first in reversed(starts.items()) if name and name not in sources}
    unknown, counts = starts.keys() - places, Counter(map(plain_name, lanes.cells("from")))
    if len(unknown) <= len(starts) / 2 and (
        not unknown
        or any(counts[name] < 2 or difflib.get_close_matches(name, places, 1, 0.85) for name in list(unknown)[:20])
    ):
        return
    rows = {number: [cell] for number, cell in sorted(starts.values())}
    drafts["sites"] = Draft(SITES, lanes.sheet._replace(grid=[]), ["name"], {"name": [0]}, rows, stride=lanes.stride)
    remarks.notes.append(
        f"There is no list of sites, so they are where lanes start: {some(row[0] for row in rows.values())}."
    )
