"""What is wrong, or probably a slip, in a case's products, years and least throughputs."""

import difflib
from collections.abc import Iterator

import numpy as np
import pandas as pd

from facloc.case.breakdown.products import NAMING_PRODUCTS
from facloc.case.case import Case
from facloc.case.demand import products_of
from facloc.case.lanes import SHARED, lane_terms
from facloc.case.names import fold
from facloc.case.reading.remarks import some
from facloc.case.schema import DEMAND, MOST_YEARS
from facloc.case.sites import Array, sites_of, takes_types


def too_many_years(case: Case) -> Iterator[str]:
    """Too many years. It needs no table of demand by year, product and place, which could be huge."""
    if not case.rows("demand"):
        return
    years = case["demand"]["year"]
    if years.max() - years.min() >= MOST_YEARS:
        yield (
            f"demand, column year: it runs from {years.min():.0f} ({case.where('demand', years.argmin())}) to "
            f"{years.max():.0f} ({case.where('demand', years.argmax())}); the limit is {MOST_YEARS} years."
        )


def unlabelled_demand(case: Case) -> Iterator[str]:
    """A row with no product, or a second one for the first year, may be a total and count twice."""
    if not case.rows("demand"):
        return
    demand = case["demand"]
    is_nameless = demand["product"] == ""
    for row in np.flatnonzero(is_nameless & ~is_nameless.all()):
        yield (
            f"{case.where('demand', row)}, column product: the cell is empty, though other rows name a product. "
            "Fill it in, or remove the row if it is a total."
        )
    first = demand["year"].min()
    is_repeated = demand.fillna({"year": first}).duplicated(list(DEMAND.key), keep=False)
    for row in np.flatnonzero(is_repeated & demand["year"].isna()):
        yield (
            f"{case.where('demand', row)}, column year: an empty cell means the first year, but "
            f"{demand['place'][row]} has a row for {first:.0f} too. Fill it in, or remove the row if it is a total."
        )


def disagreeing_lanes(case: Case) -> Iterator[str]:
    """The rows of one pair that give different values for a term that all products share."""
    for table, term, is_given in _shared_terms_given(case):
        own = case.column(table, term)
        shared = lane_terms(case, table)[term]
        for row in np.flatnonzero(is_given & (own != shared)):
            start, end = (case.column(table, side)[row] for side in ("from", "to"))
            yield (
                f"{case.where(table, row)}, column {term}: it is {own[row]:g}, but another row from {start} to {end} "
                f"has {shared[row]:g}. A lane has one {term} for all products; give it in one row, with no product."
            )


def _shared_terms_given(case: Case) -> Iterator[tuple[str, str, Array]]:
    """For each table of lanes and each term that products share, the rows with a product that give it."""
    for table in ("lanes", "inbound"):
        has_product = case.column(table, "product") != ""
        for term, unset in SHARED.items() if has_product.any() else ():
            values = case.column(table, term)
            yield table, term, has_product & np.isfinite(values) & (values != unset)


def unreachable_throughputs(case: Case) -> Iterator[str]:
    """Plants that would have to handle more than they can. A row that takes the plant types has the largest one's."""
    types = case.column("plant_types", "capacity")
    by_size = dict(zip(map(fold, case.column("plant_types", "name")), types, strict=True))
    of_types = [by_size.get(fold(size), types.max(initial=0)) for size in case.column("sites", "size")]
    of_sites = np.where(takes_types(case), of_types, case.column("sites", "capacity"))
    for table, capacity in (("sites", of_sites), ("plant_types", types)):
        least = case.column(table, "min_throughput")
        for row in np.flatnonzero(least > capacity):
            yield (
                f"{case.where(table, row)}, column min_throughput: {least[row]:,.12g} is more than the capacity of "
                f"{capacity[row]:,.12g}, so no such plant could work. Lower it, or check what both are per."
            )


def doubtful_products(case: Case) -> Iterator[str]:
    """A note for each product with no demand or no source, and for what may not count as it was meant."""
    products = products_of(case)
    spellings = {fold(product): product for product in products}
    for table in filter(case.rows, NAMING_PRODUCTS):
        named = case[table]["product"].drop_duplicates()
        for row, product in named[~named.isin([*products, ""])].items():
            close = difflib.get_close_matches(fold(product), spellings, n=1)
            hint = f"Did you mean {spellings[close[0]]}?" if close else f"The products are {some(products)}."
            yield f"{case.where(table, row)}, column product: “{product}” has no demand, so none of it moves. {hint}"
    if not case.rows("product_supply"):
        return
    sources = {*case.column("sources", "name")}
    supply = case["product_supply"]
    of_sources = supply[supply["from"].isin(sources)]
    all_have_rows = bool(sources) and sources == {*of_sources["from"]}
    if all_have_rows and (lacking := [product for product in products if product not in {*of_sources["product"]}]):
        yield f"product_supply: no source handles {some(lacking)}, so that demand cannot be met. Add a row for one."
    if both := sorted({*case.column("product_supply", "from")} & sources & {*sites_of(case).names}):
        yield (
            f"product_supply: {some(both)} is both a source and a site, and its rows count for the source. "
            "For the site, give the two different names."
        )


def terms_of_whole_lanes(case: Case) -> Iterator[str]:
    """A capacity or a fixed cost beside a product looks like that product's own."""
    for table, term, is_given in _shared_terms_given(case):
        if term in ("capacity", "fixed_cost") and is_given.any():
            yield (
                f"{case.where(table, is_given.argmax())} and any like it: a {term} on a product’s row counts once "
                "for the whole lane, which all products share."
            )


def gaps_in_years(case: Case) -> Iterator[str]:
    """Rows with no year among others, and places that are missing in some of the listed years."""
    if pd.isna(case.column("demand", "year")).all():
        return
    demand = case["demand"]
    years = demand["year"].dropna().unique()
    if (undated := demand["year"].isna()).any():
        yield (
            f"{case.where('demand', undated.argmax())} and any like it have no year, "
            f"so they count in the first, {years.min():.0f}."
        )
    listed = demand.fillna({"year": years.min()}).groupby(["place", "product"], sort=False)["year"]
    counts = listed.nunique()
    if len(short := counts.index[counts < len(years)]):
        names = (f"{place} ({product})" if product else place for place, product in short)
        lacking = min({*years} - {*listed.get_group(short[0])})
        yield (
            f"demand has no row in some of its years for {some(names)}; the first lacks {lacking:.0f}. "
            "The demand counts as zero in such a year."
        )
