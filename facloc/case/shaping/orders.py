"""A sheet of orders beside a list of places: which of its columns names the place, and which is the amount."""

from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from facloc.case.meaning.amount_headings import amount_heading
from facloc.case.meaning.headings import called
from facloc.case.meaning.sides import sided
from facloc.case.reading.claims import plain_name
from facloc.case.reading.draft import Draft
from facloc.case.reading.remarks import Remarks
from facloc.case.shaping.amounts import take
from facloc.case.shaping.likeliest_amount import Amount, amounts_in, likeliest
from facloc.case.shaping.shipments import ORIGIN

_KEYS = ("id", "name", "town", "postal_code")  # what orders may call a place by
_LOOKED_AT = 300  # rows of the orders
_LEAST_FIT = 0.6
_SAME_HEADING, _CUSTOMER_HEADING, _COVERS_ALL = 0.2, 0.1, 0.3  # what each adds to the share of rows that match


class Join(NamedTuple):
    """A column of the orders and one of the places that hold the same customers."""

    fit: float
    customer: int
    key: int
    covered: float  # the share of the places that have orders, or of as many as the rows looked at could name


class Likeness(NamedTuple):
    """How much a sheet looks like orders, with what counts most first."""

    names_amount: bool
    has_lines: bool
    year: int  # in the sheet's name
    covered: float


def best_join(orders: Draft, places: Draft) -> Join | None:
    """None unless most of the orders are for places in the list."""
    positions = {*(places.columns.get(column, [0])[0] for column in _KEYS), *places.spare(numbers=False)}
    positions |= set(called("id", places.headings, loosely=True))
    keys = {position: set(map(plain_name, set(places.at(position)))) - {""} for position in sorted(positions)}
    sample = replace(orders, rows=dict(islice(orders.rows.items(), _LOOKED_AT)))
    others = {*orders.columns.get("quantity", ()), *orders.columns.get(ORIGIN, ())}
    joins = []
    for at in (at for at in range(len(orders.headings)) if at not in others and sample.rows):
        cells = list(map(plain_name, sample.at(at)))
        names_customer = at in orders.columns.get("customer", ()) or sided(orders.headings[at]).side == "to"
        for key, names in keys.items():
            fit = sum(cell in names for cell in cells) / len(cells)
            fit += _SAME_HEADING * (plain_name(orders.headings[at]) == plain_name(places.headings[key]))
            fit += _CUSTOMER_HEADING * names_customer
            covered = len(names.intersection(cells)) / min(len(places.rows), _LOOKED_AT / 10 + len(set(cells)))
            if fit >= _LEAST_FIT:
                joins.append(Join(fit + _COVERS_ALL * covered, at, key, covered))
    return max(joins, key=lambda join: join.fit, default=None)


def _amounts(orders: Draft, join: Join) -> list[Amount]:
    positions = {*orders.columns.get("quantity", ()), *orders.spare(numbers=True)} - {join.customer}
    return amounts_in(orders, sorted(positions))


def likeness(orders: Draft, places: Draft) -> Likeness | None:
    """How much a sheet of any name looks like orders, to compare it with others. None if it does not.

    Its heading names an amount, or it is about most places and has amounts or several rows for each.
    """
    if not places.rows or (join := best_join(orders, places)) is None:
        return None
    amounts = _amounts(orders, join)
    is_named = any(amount.heading.is_known for amount in amounts)
    customers = orders.first(join.customer)
    has_lines = len(set(customers)) < len(customers) or bool(called("line", orders.headings))
    if not (is_named or (join.covered >= 0.5 and (amounts or has_lines))):
        return None
    return Likeness(is_named, has_lines, amount_heading(orders.sheet.name).year, round(join.covered, 1))


def join_to(orders: Draft, places: Draft, remarks: Remarks) -> bool:
    """Give the orders their customer and their quantity, and the places their key. False if they do not fit."""
    if not places.rows or (join := best_join(orders, places)) is None:
        return False
    orders.columns["customer"] = [join.customer]
    places.columns["key"] = [join.key]
    amounts = _amounts(orders, join)
    if amounts and remarks.is_own_list and not remarks.said("orders.quantity"):
        take(orders, "quantity", likeliest(amounts, orders.positions("quantity")), remarks)
    elif amounts and not orders.has("quantity"):
        orders.columns["quantity"] = [amount.position for amount in amounts]
    return True
