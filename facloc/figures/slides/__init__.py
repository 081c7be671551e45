"""A meeting's story."""
