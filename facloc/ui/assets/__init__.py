"""The styles, scripts and icon that pages load."""

from functools import cache
from pathlib import Path
from typing import Any

import streamlit as st

FOLDER = Path(__file__).parent


@cache
def _source(name: str) -> str:
    return (FOLDER / name).read_text(encoding="utf-8")


def script(name: str) -> Any:
    """The component that runs `<name>.js`. Call it to put it on the page."""
    return st.components.v2.component(name, js=_source(f"{name}.js"))


def widget(name: str) -> Any:
    """The component that is made of `<name>.html`, `<name>.css` and `<name>.js`. Call it to put it on the page."""
    parts = {kind: _source(f"{name}.{kind}") for kind in ("html", "css", "js")}
    return st.components.v2.component(name, html=parts["html"], css=parts["css"], js=parts["js"])
