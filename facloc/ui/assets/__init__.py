"""The styles, scripts and icon that pages load."""

from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any

import streamlit as st

FOLDER = Path(__file__).parent


@cache
def _source(name: str) -> str:
    return (FOLDER / name).read_text(encoding="utf-8")


def _program(name: str, uses: Sequence[str]) -> str:
    """A component's script cannot import a file, so those that it uses are put before it."""
    return "".join(_source(f"{part}.js") for part in (*uses, name))


def script(name: str, uses: Sequence[str] = ()) -> Any:
    """The component that runs `<name>.js`. Call it to put it on the page."""
    return st.components.v2.component(name, js=_program(name, uses))


def widget(name: str, uses: Sequence[str] = ()) -> Any:
    """The component that is made of `<name>.html`, `<name>.css` and `<name>.js`. Call it to put it on the page."""
    html, css = _source(f"{name}.html"), _source(f"{name}.css")
    return st.components.v2.component(name, html=html, css=css, js=_program(name, uses))
