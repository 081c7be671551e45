"""The Export menu."""

from collections.abc import Callable
from dataclasses import replace

import pandas as pd
import streamlit as st

from facloc.analysis.futures import site_odds
from facloc.errors import InputError
from facloc.export.formats import FORMATS
from facloc.figures.slides import Briefing
from facloc.model.links import Query
from facloc.store.results import Results
from facloc.ui import show
from facloc.ui.services import services
from facloc.ui.sweeping import chosen_futures
from facloc.ui.visit import Visit, full_link
from facloc.work.batch import known_batch


def shareable_link(visit: Visit, page: str, extra: Query | None = None) -> str:
    """Files get passed around, so their link never allows changes to a board."""
    view_only = {"board": [visit.board.view_link]} if visit.board else {}
    return full_link(page, visit.query() | view_only | (extra or {}))


def computed_odds(visit: Visit, results: Results) -> tuple[pd.DataFrame, int] | None:
    """What holds up, if the futures in the link have all been solved."""
    try:
        solved = known_batch(results, visit.case, chosen_futures(visit).scenarios(visit.case, visit.scenario))
    except InputError:
        return None
    plans = sum(result.cost is not None for result in solved)
    return (site_odds(solved), plans) if plans else None


def export_menu(visit: Visit, briefing: Briefing) -> None:
    """Nothing is built until a button is pressed."""
    results, stem = services().results, "comparison" if briefing.compared else "plan"

    def maker(make: Callable[[Briefing], bytes]) -> Callable[[], bytes]:
        is_this_scenario = briefing.study.case == visit.case and visit.query(briefing.study.scenario) == visit.query()
        return lambda: make(replace(briefing, odds=computed_odds(visit, results)) if is_this_scenario else briefing)

    with st.popover("Export", icon=":material/download:"):
        for suffix, (label, make) in FORMATS.items():
            show.download(label, f"facloc-{stem}{suffix}", maker(make), type="tertiary")
