"""Showing text that may hold users' words."""

import re
from collections.abc import Iterable

import streamlit as st


def plain(text: str) -> str:
    """Text that Streamlit's Markdown shows as it is: no emphasis, mathematics, colours, icons or links."""
    escaped = re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", text)
    # Streamlit finds emoji, icons, addresses and arrows after escapes are gone; a word joiner breaks them up.
    return re.sub(r"(\\[:@]|www|\\[<>-](?=\\[<>=-]))(?=\S)", "\\1\u2060", escaped)


def bullets(lines: Iterable[str], most: int = 30) -> str:
    """A Markdown list, or the line alone if there is only one."""
    items = [plain(line) for line in lines]
    if len(items) > most:
        items[most:] = [f"…and {len(items) - most} more."]
    return items[0] if len(items) == 1 else "\n".join(f"- {item}" for item in items)


def title(text: str) -> None:
    """The sentence that opens a page."""
    st.title(plain(text), anchor=False)


def heading(text: str) -> None:
    """The finding above a chart or a table."""
    st.subheader(plain(text), anchor=False)


def caption(text: str) -> None:
    """A note in small type."""
    st.caption(plain(text))
