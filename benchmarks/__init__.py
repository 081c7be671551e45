"""Measurements of quality, speed and memory. `make bench` runs them; docs/measurements.md records them."""
