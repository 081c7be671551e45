"""Cost to serve, origins and flows by product, as tables."""

from facloc.analysis.products import serving
from facloc.analysis.study import Study
from facloc.figures.words import sheets
from facloc.figures.words.formats import Units, capitalised
from facloc.figures.words.sheets import Dress, Sheet

# The reader skips a workbook's sheets of results by their names, without what is in brackets.
COSTS = "costs (by product)"
ORIGINS = "supply (by product)"
FLOWS = "flows (by product)"
_PRODUCT: Dress = "Product", "text"


def cost_sheet(study: Study) -> Sheet:
    """What each product costs to serve. Its parts are listed if there are several."""
    units = Units.of(study)
    table = serving.cost_to_serve(study)
    names = {"plants": capitalised(units.plants), "supply": "Supply", "freight": "Freight", "lost": "Lost sales"}
    parts = {part: sheets.annual(study, name) for part, name in names.items() if table[part].round(6).any()}
    return Sheet.of(
        COSTS,
        table,
        product=_PRODUCT,
        demand=sheets.amount(study, "Demand"),
        **(parts if len(parts) > 1 else {}),
        cost=sheets.annual(study, "Cost"),
        per_unit=(f"{units.priced('Cost')} ({units.per_unit})", "decimal"),
    )


def origin_sheet(study: Study) -> Sheet:
    """What each source, or with one tier each site, sends of each product."""
    table = serving.origins(study)
    is_limited = table["capacity"].notna().any()
    return Sheet.of(
        ORIGINS,
        table,
        origin=("Source" if study.instance.sources else "Site", "text"),
        product=_PRODUCT,
        amount=sheets.amount(study, "Amount"),
        share=("Share of its demand", "share"),
        capacity=sheets.amount(study, "Capacity for it") if is_limited else None,
        used=("Capacity used", "share") if is_limited else None,
    )


def flow_sheet(study: Study) -> Sheet:
    """Every delivery of each product."""
    stacked = Sheet.stacked([(name, sheets.flows(own)) for name, own in study.each_product.items()], _PRODUCT)
    return Sheet(FLOWS, stacked.table, stacked.kinds)
