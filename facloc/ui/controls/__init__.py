"""The controls of a scenario."""
