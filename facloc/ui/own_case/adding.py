"""The steps from a bare list to a costed study: transport, then the sites, and those in use today."""

from collections.abc import Callable

import streamlit as st

from facloc.analysis.relevance import applicable, has_money
from facloc.case import additions
from facloc.case.case import Case
from facloc.case.sites import sites_of
from facloc.errors import InputError
from facloc.figures.words.formats import Units
from facloc.ui.frame.link_state import LinkState
from facloc.ui.own_case.storing import adopt_edit
from facloc.ui.text import bullets, caption, plain


def steps(state: LinkState) -> None:
    """A button for each that the case still lacks."""
    case, is_plain = state.case, additions.has_plain_sites(state.case)
    if not has_money(case):
        _step(state, "Add the cost of transport", _transport)
    if is_plain and not {"plant_cost", "max_use"} <= applicable(case):
        _step(state, "Add the cost and capacity of a site", _terms)
    if is_plain and not sites_of(case).existing.any():
        _step(state, "Add today’s sites", _today)


def _step(state: LinkState, title: str, ask: Callable[[Case], Callable[[], Case]]) -> None:
    with st.popover(title, icon=":material/add:"), st.form(title, border=False):
        make = ask(state.case)
        if st.form_submit_button("Add it and plan again", type="primary", key=f"add{ask.__name__}"):
            try:
                case = make()
            except InputError as error:
                st.error(bullets(error.faults), icon=":material/error:")
            else:
                adopt_edit(state, case)


def _transport(case: Case) -> Callable[[], Case]:
    units = Units.of(case)
    currency = st.text_input("Currency", placeholder="EUR", max_chars=20, key="add_currency").strip()
    label = f"Cost of carrying one {units.unit} one {units.freight.one}"
    rate = st.number_input(plain(label), 0.0, 1e9, None, 0.01, "%g", key="add_rate")

    def make() -> Case:
        if not (currency and rate):
            raise InputError("Give both a currency and a cost above zero.")
        return additions.with_settings(case, currency=currency, freight=rate / units.freight.size)

    return make


def _terms(case: Case) -> Callable[[], Case]:
    units = Units.of(case)
    label = f"Cost of a site ({units.yearly})" if units.has_money else "Cost of a site: add that of transport first"
    cost = st.number_input(plain(label), 0.0, 1e15, None, 1000.0, "%g", key="add_cost", disabled=not units.has_money)
    capacity = st.number_input(plain(f"Its capacity ({units.rate})"), 0.0, 1e15, None, 1.0, "%g", key="add_capacity")
    caption("Every site gets these. Afterwards each can be changed in the table of sites.")

    def make() -> Case:
        if cost is None and capacity is None:
            raise InputError("Give a cost, a capacity or both.")
        return additions.with_site_terms(case, cost, capacity)

    return make


def _today(case: Case) -> Callable[[], Case]:
    names = st.multiselect("Sites in use today", sorted(sites_of(case).names), key="add_sites", select_all=False)
    may_close = st.checkbox("They may be closed", True, key="add_may_close")

    def make() -> Case:
        if not names:
            raise InputError("Choose at least one site.")
        return additions.with_todays_sites(case, names, may_close)

    return make
