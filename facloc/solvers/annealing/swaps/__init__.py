"""Moves for where no capacity binds: one site takes the place of another."""
