"""Getting results without doing anything twice, and showing progress meanwhile."""
