"""Lower bounds, and what they rule out."""
