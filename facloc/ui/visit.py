"""What the address bar says: the case and the scenario. It is the only place where they are kept."""

from dataclasses import dataclass
from typing import Any

import streamlit as st

from facloc.case.case import Case
from facloc.case.read import bundled_case
from facloc.errors import InputError
from facloc.figures.formats import Units
from facloc.model.fitting import fitted
from facloc.model.links import Query, from_query, to_query
from facloc.model.scenario import CHOICES, Scenario, public_name
from facloc.ui.text import plain


@dataclass(frozen=True)
class Visit:
    """One viewer's case and scenario, and what was wrong with their link."""

    case: Case
    scenario: Scenario
    faults: tuple[str, ...] = ()

    @property
    def units(self) -> Units:
        """The case's currency and unit."""
        return Units(self.case.settings)

    def query(self, scenario: Scenario | None = None) -> Query:
        """The query string of a link to this scenario, or to another of the same case."""
        return to_query(scenario or self.scenario, self.case.settings)


def read_address() -> Visit:
    """A value that cannot be used is reported and left out; the rest of the link still counts."""
    scenario, faults = Scenario(), list[str]()
    accepted: Query = {}
    for name in st.query_params:
        trial = accepted | {name: st.query_params.get_all(name)}
        try:
            scenario, accepted = fitted(from_query(trial), bundled_case()), trial
        except InputError as error:
            faults += error.faults
    return Visit(bundled_case(), scenario, tuple(faults))


def go_to(scenario: Scenario) -> None:
    """Put a scenario in the address bar, keeping the parameters that are not part of it."""
    ours = {*CHOICES, *map(public_name, CHOICES)}
    others = {name: st.query_params.get_all(name) for name in st.query_params if name not in ours}
    st.query_params.from_dict(others | to_query(scenario, read_address().case.settings))


def change(**changes: Any) -> None:
    """Change some fields of the scenario in the address bar."""
    try:
        go_to(read_address().scenario.but(**changes))
    except InputError as error:
        st.toast(plain(str(error)), icon=":material/error:")
