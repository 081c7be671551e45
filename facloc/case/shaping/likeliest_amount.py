"""Of the columns of numbers in a sheet, the one that is likeliest to be the demand, or those that add up to it.

A heading and the values below it each may rule a column out. The rest are narrowed step by step: to the likeliest kind
of amount, to the latest time, and to a total or else the parts of one.
"""

import math
from collections.abc import Callable, Sequence
from itertools import combinations
from statistics import median
from typing import Any, NamedTuple

from facloc.case.meaning import amount_values
from facloc.case.meaning.amount_headings import AmountHeading, Kind, amount_heading
from facloc.case.meaning.numbers import mostly_numbers, readings
from facloc.case.reading.draft import Draft

_IN_A_YEAR = {"month": 12, "quarter": 4}
_NEARLY = 0.2  # two columns that differ by less than this share in every row are versions of one figure
_FEWEST_TO_COMPARE = 5  # rows
_SAME_SCALE = 10  # the most that the typical values of unnamed products differ by, as a factor


class Amount(NamedTuple):
    """A column that could be the demand."""

    position: int
    heading: AmountHeading
    values: list[float]  # of a sample of the rows


class Choice(NamedTuple):
    """The columns that are the demand, and the other amounts."""

    taken: list[Amount]
    others: list[Amount]
    period: str = ""  # what they cover together, if they are the parts of one


def amounts_in(draft: Draft, positions: list[int], by_heading: bool = True) -> list[Amount]:
    """Those of the positions whose heading and values allow an amount; or, not `by_heading`, whose values do."""
    found = []
    for position in positions:
        heading = amount_heading(draft.headings[position])
        cells = amount_values.without_common_unit(draft.sample(position))
        if (by_heading and heading.is_ruled_out) or not (mostly_numbers(cells) and any(map(readings, cells))):
            continue
        if heading.is_known or _values_allow(draft, position, cells):
            found.append(Amount(position, heading, amount_values.values_of(cells)))
    return found


def _values_allow(draft: Draft, position: int, cells: list[Any]) -> bool:
    first = draft.first(position)
    if amount_values.counts_rows(first) or not amount_values.look_like_amounts(cells):
        return False
    if any(draft.headings) and amount_values.could_be_ids(first, is_first=position == 0):
        return False
    beside = [at for at in (position - 1, position + 1) if at >= 0 and at not in draft.used]
    return not (_could_be_degrees(draft, position) and any(_could_be_degrees(draft, at) for at in beside))


def _could_be_degrees(draft: Draft, position: int) -> bool:
    return amount_values.have_decimals_of_degrees(draft.sample(position), least=2)


def likeliest(amounts: list[Amount], usual: Sequence[int] = ()) -> Choice:
    """The choice among one or more amounts. A plain count that alone has a `usual` heading goes before any weight."""
    plain = [amount for amount in amounts if [amount.position] == list(usual) and _is_plain_count(amount.heading)]
    if plain and not any(amount.heading.is_demand for amount in amounts):
        return Choice(plain, [amount for amount in amounts if amount not in plain])
    filled = [amount for amount in amounts if any(amount.values)] or amounts
    best = _least(filled, lambda heading: not heading.is_demand)
    best = _least(best, _rank)
    period = ""
    if len(series := _parts_of_a_year(best)) > 1:
        taken = series
        part = "month" if series[0].heading.month else "quarter"
        period = "year" if len(set(map(_time, series))) == _IN_A_YEAR[part] else ""
    else:
        if len({amount.heading.year for amount in best} - {0}) > 1:  # a total over years is for no one year
            best = [amount for amount in best if amount.heading.year or not _sums_the_others(amount, best)]
        latest = _least(best, lambda heading: -(heading.year or math.inf))
        taken = _whole_or_parts(latest)
    return Choice(taken, [amount for amount in amounts if amount not in taken], period)


def _is_plain_count(heading: AmountHeading) -> bool:
    return heading.kind == Kind.COUNT and not (heading.subject or heading.year or heading.quarter or heading.month)


def _least(amounts: list[Amount], key: Callable[[AmountHeading], Any]) -> list[Amount]:
    least = min(key(amount.heading) for amount in amounts)
    return [amount for amount in amounts if key(amount.heading) == least]


def _rank(heading: AmountHeading) -> tuple[Kind, bool]:
    """A demand that names no kind is as good as a weight."""
    is_plain_demand = heading.is_demand and heading.kind in (Kind.DATED, Kind.UNKNOWN)
    return Kind.WEIGHT if is_plain_demand else heading.kind, heading.is_version


def _time(amount: Amount) -> tuple[int, int, int]:
    return amount.heading.year, amount.heading.quarter, amount.heading.month


def _parts_of_a_year(amounts: list[Amount]) -> list[Amount]:
    """The latest months, or else quarters, up to a year of them."""
    months = [amount for amount in amounts if amount.heading.month]
    parts = months or [amount for amount in amounts if amount.heading.quarter]
    parts = [amount for amount in parts if amount.heading.stem == parts[0].heading.stem]
    latest = sorted(set(map(_time, parts)))[-_IN_A_YEAR["month" if months else "quarter"] :]
    return [amount for amount in parts if _time(amount) in latest]


def _whole_or_parts(amounts: list[Amount]) -> list[Amount]:
    """A column that is a total by its heading or by its values; else products; else the most plainly named."""
    totals = [amount for amount in amounts if amount.heading.is_total or _sums_the_others(amount, amounts)]
    plainest = min(amounts, key=lambda amount: len(amount.heading.subject))
    if totals and (plainest.heading.subject or plainest.heading.stem == totals[0].heading.stem):
        return totals[:1]
    if not plainest.heading.is_product:
        return [plainest]
    products = [a for a in amounts if a.heading.is_product and a.heading.stem == plainest.heading.stem]
    return products if _add_up(products) else [plainest]


def _sums_the_others(whole: Amount, amounts: list[Amount]) -> bool:
    others = [amount.values for amount in amounts if amount is not whole]
    sums = map(sum, zip(*others, strict=False))
    pairs = zip(whole.values, sums, strict=False)
    return len(others) > 1 and all(math.isclose(value, total, rel_tol=1e-3) for value, total in pairs)


def _add_up(products: list[Amount]) -> bool:
    """Headings that share no word for an amount may be of anything, so their values must be of one scale."""
    if any(_nearly_equal(one, other) for one, other in combinations(products[:3], 2)):
        return False
    headings = [amount.heading for amount in products]
    if headings[0].stem or frozenset.intersection(*(heading.subject for heading in headings)):
        return True
    typical = [median([value for value in amount.values if value] or [0]) for amount in products]
    are_whole = {all(value.is_integer() for value in amount.values) for amount in products}
    return len(are_whole) == 1 and max(typical) <= _SAME_SCALE * min(typical)


def _nearly_equal(one: Amount, other: Amount) -> bool:
    if min(len(set(one.values)), len(set(other.values))) < _FEWEST_TO_COMPARE or max(one.values) < 2 * min(one.values):
        return False
    return all(math.isclose(a, b, rel_tol=_NEARLY) for a, b in zip(one.values, other.values, strict=False))
