"""What every page starts with."""

from pathlib import Path

import streamlit as st

from facloc.ui import navigation
from facloc.ui.screen import measure_screen
from facloc.ui.services import services
from facloc.ui.sidebar import sidebar
from facloc.ui.text import bullets
from facloc.ui.visit import Visit, read_address

_STYLE = Path(__file__).with_name("style.css")
_ICON = Path(__file__).with_name("icon.svg").read_text()  # a Material icon here would be fetched from Google


def open_page(name: str) -> Visit:
    """Draw the menu and the sidebar, and return what the address asks for.

    A just-started server runs a deep link's page without `app.py`, so nothing may be left to that.
    """
    st.set_page_config(f"{navigation.PAGES[name].title} · facloc", _ICON, layout="wide")
    st.html(_STYLE)
    measure_screen()
    visit = read_address()
    with st.container(key="top"):
        navigation.menu(name, visit.query())
    sidebar(visit)
    if trouble := services().database.trouble:
        st.sidebar.warning(f"Saving is off: {trouble}.", icon=":material/save_as:")
    if visit.faults:
        st.error(
            f"Part of this link cannot be used and is left out.\n\n{bullets(visit.faults)}", icon=":material/link_off:"
        )
    return visit
