"""The Export menu."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import pandas as pd
import streamlit as st

from facloc.analysis.curves import are_quick, curves_of
from facloc.analysis.futures import site_odds
from facloc.errors import InputError
from facloc.export.formats import FORMATS
from facloc.figures.slides.briefing import Briefing
from facloc.model.links import Query
from facloc.store.database import StoreError
from facloc.store.results import Results
from facloc.ui.downloads import download
from facloc.ui.frame.link_state import LinkState, full_link
from facloc.ui.frame.services import services
from facloc.ui.sensitivity.sweeping import chosen_futures
from facloc.work.batch import known_batch, settled_batch


def shareable_link(state: LinkState, page: str, extra: Query | None = None) -> str:
    """Files get passed around, so their link never allows changes to a board."""
    view_only = {"board": [state.board.view_link]} if state.board else {}
    return full_link(page, state.query() | view_only | (extra or {}))


def computed_odds(state: LinkState, results: Results) -> tuple[pd.DataFrame, int] | None:
    """What holds up, if the futures in the link have all been solved."""
    try:
        solved = known_batch(results, state.case, chosen_futures(state).scenarios(state.case, state.scenario))
    except InputError:
        return None
    plans = sum(result.cost is not None for result in solved)
    return (site_odds(solved), plans) if plans else None


def export_menu(state: LinkState, briefing: Briefing) -> None:
    """Nothing is built until a button is pressed."""
    shared, stem = services(), "comparison" if briefing.compared else "plan"
    results = shared.results

    def made(make: Callable[[Briefing], bytes], with_slides: bool) -> bytes:
        try:
            whole = replace(briefing, link=shared.long_links.shortened(briefing.link))
        except (StoreError, InputError):  # the page says that saving is off
            whole = replace(briefing, link="")
        if briefing.study.case == state.case and state.query(briefing.study.scenario) == state.query():
            solve = settled_batch if with_slides and are_quick(state.case) else known_batch
            curves = curves_of(briefing.study, partial(solve, results, state.case))
            whole = replace(whole, odds=computed_odds(state, results), curves=curves)
        return make(whole)

    with st.popover("Export", icon=":material/download:"):
        for suffix, (label, make) in FORMATS.items():
            file = partial(made, make, suffix in (".pptx", ".html"))
            download(label, f"facloc-{stem}{suffix}", file, type="tertiary")
