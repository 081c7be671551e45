"""Getting a problem ready for a search: what is worth considering, and how much of it to hold at once."""
