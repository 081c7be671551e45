"""The dashboard: the only part of facloc that imports Streamlit."""
