"""Widgets that show the address bar and write to it. They keep nothing themselves."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from facloc.model.scenario import CHOICES
from facloc.ui.visit import change


def bound(field: str, shown: Any, stored: Callable[[Any], Any] = lambda value: value, key: str = "") -> dict[str, Any]:
    """The arguments that tie a widget to a field: it shows `shown`, and a change is `stored`."""
    key = key or field
    st.session_state[key] = shown
    return {
        "key": key,
        "on_change": lambda: change(**{field: stored(st.session_state[key])}),
        "help": CHOICES[field].help,
    }
