"""The Compare page, and the board."""
