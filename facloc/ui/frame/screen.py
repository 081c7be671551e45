"""The size and theme of the viewer's window, which Streamlit does not tell the server."""

from typing import NamedTuple

import streamlit as st

from facloc.figures.palette import DARK, LIGHT, Theme
from facloc.ui.assets import script

_KEY = "screen"


class Screen(NamedTuple):
    """The room that a page has, in pixels."""

    width: int = 1000
    height: int = 768
    dark: int = 0

    @property
    def theme(self) -> Theme:
        """The colours for maps."""
        return DARK if self.dark else LIGHT


def screen() -> Screen:
    """As last reported; a laptop until then."""
    try:
        width, height, dark = map(int, st.session_state[_KEY]["size"])
    except (KeyError, TypeError, ValueError):
        return Screen()
    return Screen(min(max(width, 240), 4000), min(max(height, 300), 2400), dark)


def measure_screen() -> None:
    """Have the browser report whenever `screen` is out of date."""
    script("screen", uses=["when_idle"])(key=_KEY, data=list(screen()), on_size_change=lambda: None)
