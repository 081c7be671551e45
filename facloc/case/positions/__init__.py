"""Reading the coordinates of a list, and judging them by where they lie."""
