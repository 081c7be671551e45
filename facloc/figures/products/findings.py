"""What is said and drawn about the products of a plan."""

from facloc.analysis.products import serving
from facloc.analysis.study import Study
from facloc.figures import palette
from facloc.figures.charts.bars import MOST_BARS, Bars
from facloc.figures.words.formats import Units, capitalised, counted, joined, percent, short

FULL = 0.9995  # of a capacity; it is shown as 100.0%


def cost_title(study: Study) -> str:
    """The dearest product and the cheapest."""
    units = Units.of(study)
    table = serving.cost_to_serve(study)
    dearest, cheapest = table.iloc[0], table.iloc[-1]
    most, least = units.unit_cost(dearest["per_unit"]), units.unit_cost(cheapest["per_unit"])
    if most == least:
        return f"Every product costs {most} to serve"
    least = short(cheapest["per_unit"], 4)
    return capitalised(f"{dearest['product']} costs most to serve: {most}, against {least} for {cheapest['product']}")


def cost_chart(study: Study, most: int = MOST_BARS) -> Bars:
    """The products that are dearest to serve, against the average."""
    year = study.in_year(-1)
    table = serving.cost_to_serve(year)[: most - 1]
    labels = [*table["product"], "Average of all products"]
    colours = [palette.PLANTS] * len(table) + [palette.GREY]
    return Bars(
        "With fixed costs split by the amounts handled",
        Units.of(study).per_unit,
        labels,
        [*table["per_unit"], year.cost_per_unit],
        colours,
    )


def origin_chart(study: Study, most: int = MOST_BARS) -> Bars:
    """The largest amounts that one origin sends of one product."""
    table = serving.origins(study).query("amount > 0").nlargest(most, "amount")
    usual = palette.SOURCE if study.instance.sources else palette.PLANTS
    is_full = table["used"] >= FULL
    labels = (table["origin"] + ": " + table["product"] + is_full.map({True: " (full)", False: ""})).tolist()
    colours = [palette.ORANGE if full else usual for full in is_full]
    return Bars(origin_title(study), Units.of(study).rate, labels, table["amount"].tolist(), colours)


def origin_title(study: Study) -> str:
    """Which origins are at their limit for a product, or else which is nearest to it, or else which sends most."""
    table = serving.origins(study)
    if not table["amount"].any():
        return "Nothing is delivered"
    full = table[table["used"] >= FULL]
    if full["origin"].nunique() > 1:
        origins = counted(full["origin"].nunique(), "source" if study.instance.sources else "site")
        return f"{origins} are at their limit for a product"
    if len(full):
        return f"{full['origin'].iloc[0]} is at its limit for {joined(full['product'], 3)}"
    if (table["used"] > 0).any():
        top = table.nlargest(1, "used").iloc[0]
        return f"{top['origin']} is nearest to a limit, at {percent(top['used'])} of its capacity for {top['product']}"
    top = table.nlargest(1, "amount").iloc[0]
    return f"{top['origin']} supplies {percent(top['share'])} of the demand for {top['product']}"


def allocation(study: Study) -> str:
    """How the costs that products share are split."""
    words = (
        "Each product pays its own freight and unit costs. The fixed costs of a site, source or lane are split by the "
        "amounts that pass through it, and those of closed or idle sites by all that is delivered."
    )
    invests = study.whole is not None and any(year.investment for year in study.whole.result.years)
    return f"{words} Investment is left out." if invests else words


def in_brief(product: Study) -> str:
    """One product's demand, and how many supply it, above the notes on the whole plan."""
    units, every = Units.of(product), product.all_products
    sites = counted(product.deliveries["site"].nunique(), "site")
    share = percent(product.demand / every.demand)
    facts = f"{capitalised(product.product)} alone: {units.amount(product.demand)}, {share} of demand, from {sites}."
    return f"{facts} The notes below are about all products."
