"""What the address bar says: the case, the board and the scenario. It is the only place where they are kept."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any
from urllib.parse import parse_qs, urlencode, urlsplit

import streamlit as st

from facloc.analysis.what_if.baselines import opening_scenario
from facloc.case.case import Case
from facloc.case.read import bundled_case
from facloc.errors import InputError
from facloc.figures.words.formats import Units
from facloc.figures.words.inputs import suggested_name
from facloc.model.fitting import aim_faults, fitted, needs_a_limit
from facloc.model.links import Query, from_query, to_query
from facloc.model.scenario import CHOICES, Scenario, public_name
from facloc.store.boards import Board, Saved
from facloc.store.database import StoreError
from facloc.ui.frame import address_bar
from facloc.ui.frame.services import services
from facloc.ui.messages import in_page_words
from facloc.ui.text import plain

# Their faults say what to add or drop, which is done with the controls.
_NEEDING_OTHERS = ("aim", "co2-rate", "carbon-price", "anywhere", "growth", "capture-end")


@dataclass(frozen=True)
class LinkState:
    """What one viewer is looking at, and what was wrong with their link."""

    case: Case
    scenario: Scenario
    context: Query
    board: Board | None = None
    opened: Saved | None = None  # the saved scenario that the viewer set out from
    original: Case | None = None  # what the case is an edit of
    faults: tuple[str, ...] = ()

    @cached_property
    def units(self) -> Units:
        """The case's currency and unit. A list of places asks for them once for each name."""
        return Units.of(self.case, self.scenario)

    def query(self, scenario: Scenario | None = None) -> Query:
        """The query string of a link to this scenario, or to another of the same case."""
        return to_query(scenario or self.scenario, self.case.settings) | self.context

    @property
    def baseline(self) -> Scenario | None:
        """What changes are measured against: the scenario shown before, or one that was pinned."""
        with suppress(InputError, KeyError):
            before = fitted(from_query(parse_qs(self.context["before"][-1])), self.case)
            return None if self.query(before) == self.query() or needs_a_limit(self.case, before) else before
        return None

    def query_for(self, saved: Saved) -> Query:
        """The query string that opens a scenario of this board with the plan that was saved."""
        context = {name: values for name, values in self.context.items() if name not in ("case", "before", "pinned")}
        return to_query(saved.study.scenario, saved.study.case.settings) | context | {"saved": [saved.id]}

    @property
    def name(self) -> str:
        """What to call the scenario."""
        return self.namesake.name if self.namesake else suggested_name(self.case, self.scenario)

    @property
    def namesake(self) -> Saved | None:
        """The saved plan, or else the board's latest scenario with the very same inputs."""
        saved = self.board.saved[::-1] if self.board else ()
        of_the_case = (one for one in saved if one.study.case.as_listed == self.case)
        same = (one for one in of_the_case if self.query(one.study.scenario) == self.query())
        return self.saved_plan or next(same, None)

    @property
    def saved_plan(self) -> Saved | None:
        """The saved scenario, for as long as the viewer has changed nothing in it."""
        return self.opened if self.opened and self.query(self.opened.study.scenario) == self.query() else None


def read_address() -> LinkState:
    """A value that cannot be used is reported and left out; the rest of the link still counts.

    Only a case that cannot be opened raises an error, since nothing else makes sense without it.
    """
    address_bar.spell_out_link()
    _lead_to_opening_case()
    _renew_discount()
    given = address_bar.read()
    context = {name: values for name, values in given.items() if name in address_bar.CONTEXT}
    faults: list[str] = []
    case, original = services().kept(context["case"][-1]) if "case" in context else (bundled_case(), None)
    board, opened = None, None
    if "board" in context:
        try:
            board = services().boards.open(context["board"][-1])
        except (InputError, StoreError) as error:
            faults.append(sentence(error))
            del context["board"]
    if board and "saved" in context:
        opened = next((saved for saved in board.saved if saved.id == context["saved"][-1]), None)
        faults += [] if opened else ["That saved scenario has been deleted from the board."]
    if opened:
        case = opened.study.case.as_listed
    else:
        context.pop("saved", None)
    scenario, accepted = Scenario(), Query()
    fields = sorted(CHOICES, key=lambda field: field == "aim")  # last, since it may need any of the others
    for name in (name for field in fields for name in dict.fromkeys((field, public_name(field))) if name in given):
        trial = accepted | {name: given[name]}
        try:
            scenario, accepted = fitted(from_query(trial), case), trial
        except InputError as error:
            if name in _NEEDING_OTHERS:
                faults += [in_page_words(Units.of(case), fault) for fault in error.faults]
            else:
                faults += error.faults
    if needs_a_limit(case, scenario):
        scenario = scenario.but(max_sites=opening_scenario(case).max_sites)
    return LinkState(case, scenario, context, board, opened, original, tuple(faults))


def _lead_to_opening_case() -> None:
    """An address that names no case means the one that the server was started on, if there is one."""
    opening = services().opening
    given = set(address_bar.read())
    if opening is None or given & {"case", "board"}:
        return
    link, case = opening
    scenario = Scenario() if given & address_bar.SCENARIO else opening_scenario(case)
    address_bar.update(to_query(scenario, case.settings) | {"case": [link]})


def _renew_discount() -> None:
    """Older links give the discount rate as `discount`, in percent."""
    if (percent := address_bar.take("discount")) is None:
        return
    with suppress(ValueError):
        if "discount-rate" not in address_bar.read():
            address_bar.update({"discount-rate": [f"{float(percent) / 100:.10g}"]})


def as_baseline(state: LinkState, scenario: Scenario) -> Query:
    """The parameter that holds it. A dash is the case's own scenario."""
    return {"before": [urlencode(to_query(scenario, state.case.settings), doseq=True) or "-"]}


def go_to(scenario: Scenario) -> None:
    """Put a scenario in the address bar, with the last plan that was shown as its baseline unless one is pinned."""
    state = read_address()
    query = to_query(scenario, state.case.settings)
    if "pinned" not in state.context:
        query |= as_baseline(state, st.session_state.get("last_good", {}).get(state.case.digest, state.scenario))
    cleared: Query = {name: [] for name in address_bar.SCENARIO}
    address_bar.update(cleared | query)


def change(**changes: Any) -> None:
    """Change some fields of the scenario in the address bar, unless its aim would then make no sense."""
    with reporting_faults():
        state = read_address()
        scenario = state.scenario.but(**changes)
        if faults := aim_faults(scenario):
            # A box above the map would resize it, and be gone with the run that this sets off.
            st.toast(plain(in_page_words(state.units, " ".join(faults))), icon=":material/block:", duration="long")
        else:
            go_to(scenario)


def full_link(page: str, query: Query) -> str:
    """A whole address on this server, as the viewer reaches it."""
    here, base = urlsplit(st.context.url or "http://localhost:8501"), st.get_option("server.baseUrlPath").strip("/")
    path = "/".join(filter(None, [base, page])) + "/" * bool(base and not page)
    return here._replace(path=f"/{path}", query=urlencode(query, doseq=True), fragment="").geturl()


def sentence(error: InputError | StoreError) -> str:
    """An error in words for a visitor."""
    return f"Nothing can be saved or opened just now: {error}." if isinstance(error, StoreError) else str(error)


@contextmanager
def reporting_faults() -> Iterator[None]:
    """For callbacks: what goes wrong is shown on the next page, and nothing is confirmed."""
    try:
        yield
    except (InputError, StoreError) as error:
        st.session_state["mishap"] = sentence(error)
