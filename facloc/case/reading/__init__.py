"""From bytes to grids, from grids to tables, and from their cells to values."""
