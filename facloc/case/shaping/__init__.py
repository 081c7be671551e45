"""From tables as people keep them to the tables of the schema."""
