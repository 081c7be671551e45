"""The size and theme of the viewer's window, which Streamlit does not tell the server."""

from typing import NamedTuple

import streamlit as st

from facloc.figures.palette import DARK, LIGHT, Theme

_SCRIPT = """
export default function ({ data, parentElement, setStateValue }) {
  const page = document.querySelector('[data-testid="stMainBlockContainer"]')
  const probe = parentElement.host ?? parentElement
  let timer
  const report = () => {
    const padding = parseFloat(getComputedStyle(page).paddingLeft)
    const ink = getComputedStyle(probe).color.match(/\\d+/g)
    const now = [page.clientWidth - 2 * padding, window.innerHeight, Number(ink[1] > 128)]
    const moved = (i) => Math.abs(now[i] - data[i]) > 0.08 * data[i]
    if (moved(0) || moved(1) || now[2] !== data[2]) setStateValue("size", now)
  }
  window.faclocScreen?.disconnect()
  window.faclocScreen = new ResizeObserver(() => { clearTimeout(timer); timer = setTimeout(report, 250) })
  window.faclocScreen.observe(page)
  report()
}
"""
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
    st.components.v2.component("screen", js=_SCRIPT)(key=_KEY, data=list(screen()), on_size_change=lambda: None)
