"""Moves for where capacity binds: plants move and change size, and the flows are repaired."""
