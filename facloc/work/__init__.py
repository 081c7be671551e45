"""Running solves for many people at once."""
