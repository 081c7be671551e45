"""`solve`, and the methods behind it. Each folder has one job; docs/methods.md says how they work together."""
