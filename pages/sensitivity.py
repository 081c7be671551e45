"""Sensitivity: how the answer moves with the inputs, and which decisions hold up."""

import streamlit as st

from facloc.errors import InputError
from facloc.ui import sweeping, text
from facloc.ui.frame import open_page

visit, _ = open_page("sensitivity")
views = {
    "Sweep": sweeping.sweep_view,
    "What matters most": sweeping.tornado_view,
    "What holds up": sweeping.futures_view,
}
view = st.segmented_control(
    "View", list(views), default="Sweep", required=True, key="view", bind="query-params", label_visibility="collapsed"
)
try:
    views[view](visit)
except InputError as error:
    st.error(text.bullets(error.faults), icon=":material/error:")
