"""Builds `data/roads/`."""
