"""Asking the host's router for a case's kilometres and minutes."""

import os
from functools import partial
from typing import Any

import streamlit as st

from facloc.errors import InputError
from facloc.figures.words.formats import counted
from facloc.router import findings
from facloc.router.osrm import Router
from facloc.router.request import Request, request_for
from facloc.router.routing import Routed, routed
from facloc.ui.frame.link_state import LinkState
from facloc.ui.own_case.storing import adopt_edit, show_notes
from facloc.ui.text import caption, plain
from facloc.ui.waiting import background
from facloc.work.job_queue import Job

ASK = "Get distances from the router"


def offer(state: LinkState) -> None:
    """The button, the progress or the outcome, where the host has named a router. No link or case can name one."""
    address = os.environ.get("FACLOC_ROUTER")
    if not address:
        return
    try:
        router = Router(address)
        request = request_for(state.case)
    except InputError as error:
        caption(f"Distances from the router are not on offer. {error}")
        return
    pairs = len(request.start)
    if not pairs:
        return
    key = f"router {state.case.digest}"
    job = _remembered(key)
    with st.container(border=True):
        if job and job.outcome:
            _outcome(state, request, job.outcome)
        elif job and job.finished.is_set() and job.error:
            st.error(plain(f"{job.error} Nothing was changed."), icon=":material/error:")
            _button(request, router, key)
        elif not background.follow(key, lambda _: f"Asking the router for {counted(pairs, 'pair')}…"):
            if job and job.outcome:  # it ended a moment ago
                st.rerun()
            _button(request, router, key)


def _remembered(key: str) -> Job[Any] | None:
    """The queue forgets a job when it ends, so a viewer who only joined it, as after a reload, holds on to it here."""
    if job := background.last_job(key):
        st.session_state["router_job"] = {key: job}
    return st.session_state.get("router_job", {}).get(key)


def _button(request: Request, router: Router, key: str) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.button(
            ASK,
            icon=":material/route:",
            help="Street-level kilometres and minutes for every lane, as a new case.",
            on_click=background.start,
            args=(request.case, key, partial(routed, request, router)),
        )
        caption(findings.what_is_sent(request, router))


def _outcome(state: LinkState, request: Request, outcome: Routed) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        is_accepted = st.button("Use them, as a new case", type="primary", icon=":material/check:")
        st.markdown(f"The router gave kilometres and minutes for {counted(outcome.pairs, 'pair')}.")
    show_notes(outcome.notes)
    if expected := findings.what_to_expect(request):
        caption(" ".join(expected))
    if is_accepted:
        adopt_edit(state, outcome.case, original=state.original or state.case)
