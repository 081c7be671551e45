"""Putting figures on a page."""

import base64
import os
from collections.abc import Callable, Sequence
from typing import Any

import streamlit as st

from facloc.export.csv_file import to_csv
from facloc.figures.charts.bars import Bars
from facloc.figures.charts.plotly_chart import Chart, bar_chart
from facloc.figures.maps import live_map
from facloc.figures.maps.scene import Frame, Scene, crowded_part
from facloc.figures.maps.svg_map import map_svg
from facloc.figures.maps.symbols import legend_html
from facloc.figures.words.sheets import Sheet
from facloc.figures.words.story import Figure
from facloc.ui.assets import script
from facloc.ui.downloads import download
from facloc.ui.frame.screen import screen
from facloc.ui.text import heading, plain
from facloc.ui.waiting.page_cache import once

_FORMATS = {
    "whole": "%,.0f",
    "decimal": "%,.2f",
    "share": "percent",
    "number": "plain",
    "change": "%+,.0f",
    "fine change": "%+,.2f",
}
WHOLE, CENTRE = "Whole map", "Crowded centre"


def figures(numbers: Sequence[Figure]) -> None:
    """A row of headline numbers."""
    with st.container(horizontal=True):
        for label, value, note in numbers:
            st.metric(plain(label), plain(value), delta_description=plain(note))


def chart(figure: Chart, title: str, **options: Any) -> Any:
    """A chart under its finding."""
    if title:
        heading(title)
    return st.plotly_chart(figure, config={"displayModeBar": False}, alt=title or "Chart", **options)


def bars(chart_bars: Bars) -> None:
    """A bar chart under its finding."""
    chart(bar_chart(chart_bars), chart_bars.title)


def table(sheet: Sheet, savable: bool = True) -> None:
    """A table, and a button that saves it."""
    formats = {
        name: st.column_config.NumberColumn(format=_FORMATS[kind])
        for name, kind in sheet.kinds.items()
        if kind != "text"
    }
    st.dataframe(sheet.table, hide_index=True, placeholder="–", column_config=formats, alt=f"Table of {sheet.name}")
    if savable:
        download(f"Download {sheet.name} (CSV)", f"{sheet.name.replace(' ', '-')}.csv", lambda: to_csv(sheet.table))


def map_with_controls(
    scene: Scene, key: str, on_click: Callable[[str], None] | None = None, share: float = 1.0, above: int = 340
) -> None:
    """A map that fills the window below the page's headline, with its legend and a choice of view."""
    room = screen()
    width = room.width * (share if room.width > 640 else 1)
    height = int(min(max(room.height - above, 380), max(width * 0.8, 320)))
    if scene.ground != "globe":
        plain_map(scene, scene.frame(width, min(height, 520) if scene.ground == "diagram" else height), key, on_click)
        return
    slot = st.container()
    with st.container(horizontal=True, vertical_alignment="center"):
        view = st.segmented_control(
            "View", [WHOLE, CENTRE], default=WHOLE, required=True, key=f"{key}_view", label_visibility="collapsed"
        )
        about = f"Loads map tiles from {'the host’s map service' if _street_style() else 'Carto'}, over the network."
        streets = _street_style() != "off" and st.toggle("Street map", key=f"{key}_streets", help=about)
    frame = Frame.around(crowded_part(scene.spots) if view == CENTRE else scene.spots, width, height)
    with slot:
        plain_map(scene, frame, key, on_click, streets)


def _street_style() -> str | None:
    return os.environ.get("FACLOC_STREET_MAP") or None


def plain_map(
    scene: Scene, frame: Frame, key: str, on_click: Callable[[str], None] | None = None, streets: bool = False
) -> None:
    """A map under its legend. `on_click` is given the name of the place that was clicked."""

    def clicked() -> None:
        st.session_state["clicks"] = st.session_state.get("clicks", 0) + 1
        for objects in st.session_state[key]["selection"]["objects"].values():
            if on_click and objects and "place" in objects[0]:
                on_click(objects[0]["place"])

    with st.container(gap="xsmall"):
        st.html(legend_html(scene.legend))
        drawn = once(live_map.draw, scene, frame, screen().theme, streets, _street_style())
        with st.container(key=f"map_{key}", gap=None):
            st.html(f'<div class="still" style="height:{int(frame.height)}px">{map_image(scene, frame)}</div>')
            st.pydeck_chart(
                drawn, height=int(frame.height), key=key, on_select=clicked if on_click else "ignore", alt="Map"
            )
        if on_click and "clicks" in st.session_state:
            script("unselect")(key="unselect", data=st.session_state["clicks"])


def map_image(scene: Scene, frame: Frame, label_size: float = 13) -> str:
    """A still map, as HTML."""
    source = base64.b64encode(once(map_svg, scene, frame, screen().theme, label_size).encode()).decode()
    return f'<img alt="Map" style="width:100%;border-radius:.4rem" src="data:image/svg+xml;base64,{source}">'


def picture(scene: Scene, frame: Frame) -> None:
    """A still map over its legend."""
    st.html(map_image(scene, frame, 11) + legend_html(scene.legend))
