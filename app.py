"""The dashboard: `streamlit run app.py`. Each page calls `open_page` for what they all share."""

from facloc.ui.frame.navigation import run_current_page

run_current_page()
