"""Distances over the bundled network of roads and sea crossings."""
